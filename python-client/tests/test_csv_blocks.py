"""A CSV file of many blocks, whose late rows overturn what its first ones suggest."""

import datetime as dt
import gzip
import math
import random
import struct
from decimal import Decimal

import numpy as np
import pyarrow as pa
import pytest

import rapidash
from csv_reading import columns_of
from rapidash import DataError
from rapidash._input import open_source
from rapidash._input.csv.floats import floats_or_none

pytestmark = pytest.mark.filterwarnings("ignore:.*(compared as text|looks like)")

ROWS = 6000


@pytest.fixture
def long_file(csv_file, small_blocks):
    """Column x has the given first and last cells, and between them many of the usual one."""
    small_blocks(20_000)

    def write(first, usual, last, delimiter=",", encoding="utf-8"):
        cells = [*first, *(usual.format(n) for n in range(ROWS)), *last]
        rows = "".join(f"{number}{delimiter}{cell}\n" for number, cell in enumerate(cells))
        return csv_file(f"id{delimiter}x\n{rows}".encode(encoding))

    return write


@pytest.mark.parametrize(
    ("usual", "last", "values"),
    [
        ("1", "0.5", (1.0, 0.5)),
        ("1", "007", ("1", "007")),
        ("1", "-01", ("1", "-01")),
        ("1", "0x10", ("1", "0x10")),
        ("1", "NA", (1, None)),
        ("1", str(2**63), (1, 2**63)),
        ("1.5", "01.5", ("1.5", "01.5")),
        ("1.5", "NAN(1)", ("1.5", "NAN(1)")),
        ("0.1", "0.10000000000000001", (Decimal("0.1"), Decimal("0.10000000000000001"))),
        ("1.234", "0,5", (1234.0, 0.5)),
        ("1.234", "0.5", (1.234, 0.5)),
        ("", "5", (None, 5)),
        ("NA", "5", (None, 5)),
        ("NULL", "DE", ("NULL", "DE")),
        ("(1)", "5", (-1, 5)),
        ("true", "perhaps", ("true", "perhaps")),
        ("01/02/2024", "01/13/2024", (dt.date(2024, 1, 2), dt.date(2024, 1, 13))),
        ("01/02/2024", "13/01/2024", (dt.date(2024, 2, 1), dt.date(2024, 1, 13))),
        ("2024-01-02", "2024-01-02 12:00", (dt.datetime(2024, 1, 2), dt.datetime(2024, 1, 2, 12))),
        ("2024-01-02", "2024-02-30", ("2024-01-02", "2024-02-30")),
        ('"a\\\\;"', '"b\\""', ("a\\;", 'b"')),
        ('"a"', '5" nail', ("a", '5" nail')),
    ],
)
def test_the_last_cell_decides_how_the_first_is_read(long_file, usual, last, values):
    path = long_file([], usual, [last], ";")
    read = columns_of(path)["x"]
    assert read == [values[0]] * ROWS + [values[1]]
    assert type(read[0]) is type(values[0])
    present = rapidash.count_violations(path, "not(s.x is not null)")
    assert present == sum(value is not None for value in read)


def test_a_late_stray_cell_is_named(long_file):
    path = long_file([], "{}", ["5", "x3", "y"])
    with pytest.warns(match=f"'x' is compared as text, since row {ROWS + 1} holds 'x3'"):
        table = rapidash.load(path)
    assert table._snapshot.why_text("x") == f"row {ROWS + 1} holds 'x3'"
    assert table._snapshot.why_text("id") is None
    with pytest.raises(DataError, match=f"not of type number: row {ROWS + 1} holds 'x3'"):
        rapidash.load(path, types={"x": "number"})


def test_a_unit_must_be_the_same_in_all_blocks(long_file):
    assert columns_of(long_file([], "$5", ["$6"]), types={"x": "number"})["x"][-1] == 6
    for usual, last in (("$5", "€5"), ("$5", "5"), ("5", "$5")):
        with pytest.raises(DataError, match="not of type number"):
            columns_of(long_file([usual] * ROWS, last, []), types={"x": "number"})


def test_a_late_accent_shows_the_encoding(long_file):
    path = long_file([], "a", ["José"], encoding="cp1252")
    assert columns_of(path)["x"][-1] == "José"
    assert rapidash.load(path).guessed["encoding"] == "cp1252"
    with pytest.raises(DataError, match=f"line {ROWS + 2} is not utf-8"):
        rapidash.load(path, encoding="utf-8")


@pytest.mark.parametrize(("last", "fault"), [("a,b", "has 3 cells"), ('"a', "opens a quote")])
def test_a_late_fault_is_found_in_a_column_that_no_rule_names(long_file, last, fault):
    with pytest.raises(DataError, match=f"line {ROWS + 4} {fault}"):
        rapidash.verify(long_file(['"two\nlines"'], "a", [last, "b"]), "not(s.id == t.id)")


def test_a_quote_that_never_closes_does_not_gather_the_whole_file(long_file, monkeypatch):
    monkeypatch.setattr("rapidash._input.csv.dialects._LONGEST_CELL", 30_000)
    assert columns_of(long_file(['"a'], "some words", [], "\t"))["x"][:2] == ['"a', "some words"]
    with pytest.raises(DataError, match="line 2 opens a quote"):
        columns_of(long_file(['"a'], "some words", []))


def test_a_column_with_no_name_counts_from_its_first_value(csv_file, small_blocks):
    small_blocks(2000)
    rows = "a,,\n" + "1,,\n" * 2000
    assert list(columns_of(csv_file(rows + "1,,7\n"))) == ["a", "column3"]


@pytest.mark.parametrize(
    ("first", "last", "rule"),
    [
        (["-1", "-1.0"], "x", "not(s.x == t.x)"),
        (["-1", "-01"], "x", "not(s.x == t.x)"),
        (["10", "9"], "x", "not(s.id == 0 and t.id == 1 and s.x > t.x)"),
        (["NA", "5"], "x", "not(s.x is null)"),
        (["1.000", "5"], "0,5", "not(s.id == 0 and t.id == 1 and s.x < t.x and s.x < 9)"),
    ],
)
def test_an_early_exit_reports_nothing_that_a_late_cell_takes_back(long_file, first, last, rule):
    usual = "{}" if last == "x" else "7"
    assert rapidash.verify(long_file(first, usual, [last], ";"), rule).holds


def test_an_early_exit_does_not_set_a_float_against_an_exact_number(csv_file, small_blocks):
    small_blocks(2000)
    path = csv_file("a,b\n0.10,0.1\n,0.10000000000000001\n" + "1.5,1.5\n" * ROWS)
    assert rapidash.verify(path, "not(s.a != s.b)").holds


def test_a_point_among_commas_yields_to_a_late_decimal_comma(long_file):
    assert columns_of(long_file([], "1.234", ["5"]))["x"][0] == 1.234
    assert columns_of(long_file([], "1.234", ['"0,5"']))["x"][0] == 1234


def test_an_early_exit_does_not_rest_on_a_guess_of_the_dialect(long_file):
    assert rapidash.verify(long_file(['"a"', "a"], "b{}", ['"c'], "\t"), "not(s.x == t.x)").holds


@pytest.mark.parametrize(
    ("first", "rule", "witness"),
    [
        (["-1", "-1.0", "-2", "-2"], "not(s.x == t.x)", {2, 3}),
        (["10", "9", "8"], "not(s.id < t.id and s.x > t.x)", None),
        (["-1"], "not(s.x < 0)", {0}),
    ],
)
def test_an_early_exit_leaves_the_rest_unread(long_file, first, rule, witness):
    path = long_file(first, "{}", ["a row,that is too long"])
    verdict = rapidash.verify(path, rule)
    assert not verdict.holds
    assert witness in (None, set(verdict.witness))
    with pytest.raises(DataError, match="has 3 cells"):
        rapidash.count_violations(path, rule)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_values_are_taken_from_any_block(long_file, csv_file, pack):
    path = csv_file(pack(long_file([], "{}.50", ["NA"]).read_bytes()), "packed")
    rows = np.random.default_rng(1).integers(ROWS, size=50)
    assert open_source(path).take("x", rows).tolist() == (rows + 0.5).tolist()
    written = pa.chunked_array(open_source(path).as_written("x")).to_pylist()
    assert written == [*(f"{n}.50" for n in range(ROWS)), "NA"]


def test_a_verdict_shows_its_values_after_the_file_has_gone(long_file):
    path = long_file(["late"], "w{}", ["late"])
    verdict = rapidash.verify(path, "not(s.x == t.x)")
    path.unlink()
    assert "late" in repr(verdict)


def test_a_file_that_changes_between_passes_is_an_error(long_file):
    source = open_source(path := long_file([], "{}", []))
    path.write_bytes(path.read_bytes() + b"1,2\n")
    with pytest.raises(DataError, match="has changed"):
        source.read(["x"])


def test_a_cell_is_a_float_exactly_if_it_spells_that_float():
    chance = random.Random(5)
    spellings = []
    for _ in range(1500):
        (any_float,) = struct.unpack("d", chance.randbytes(8))
        usual = chance.uniform(-1, 1) * 10.0 ** chance.randint(-6, 18)
        edge = chance.choice([2.0, 10.0]) ** chance.randint(-12, 20)
        number = chance.choice([any_float, usual, usual, usual, edge, math.nextafter(edge, 0)])
        if math.isfinite(number):
            text = chance.choice([repr(number), f"{number:.16g}", f"{number:.17g}"])
            nudged = text if "e" in text else text[:-1] + chance.choice("0123456789")
            spellings += [text, nudged]
    faithful = [text for text in spellings if Decimal(text) == Decimal(repr(float(text)))]
    assert floats_or_none(pa.array(faithful)).to_pylist() == list(map(float, faithful))
    others = {*spellings, "1e-400", "1e400", "4.9e-324"} - {*faithful}
    assert len(others) > 300
    assert [text for text in others if floats_or_none(pa.array(["1.5", text]))] == []
