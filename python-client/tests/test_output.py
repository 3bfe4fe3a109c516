"""Tables come back with their types, whatever is taken from them or put into them."""

import datetime as dt
import io
import uuid
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

from rapidash._input import open_source
from rapidash._output import csv_files, original_of
from rapidash._output.changes import Changes, parse_literals

DAY = 86_400 * 10**9
DAYS = pd.to_datetime(["2024-01-01", None, "2024-01-03", "2024-01-04"])
WORDS = ["a", None, "c", "d"]
NUMBERS = [1, None, 3, 4]
IDS = [uuid.UUID(int=n) for n in range(5)]

# A column, a literal as the engine spells it, and the value that it stands for.
PANDAS = [
    (pd.Series([1, 2, 3, 4], dtype="int8"), "-7", -7),
    (pd.Series([1, 2, 3, 4], dtype="uint64"), str(2**64 - 1), 2**64 - 1),
    (pd.Series([1, None, 3, 2**62 + 1], dtype="Int64"), str(2**62 + 3), 2**62 + 3),
    (pd.Series(NUMBERS, dtype="float32"), "0.1", np.float32(0.1)),
    (pd.Series(NUMBERS, dtype="Float64"), "2.5", 2.5),
    (pd.Series(NUMBERS, dtype="Sparse[float]"), "2.5", 2.5),
    (pd.Series(NUMBERS, dtype="int16[pyarrow]"), "9", 9),
    (pd.Series([1, None, 3, 2**70], dtype=object), str(2**71), 2**71),
    (pd.Series([Decimal("1.50"), None, Decimal(3), Decimal(40)]), "2.25", Decimal("2.25")),
    (pd.Series([True, False, True, True]), "false", False),
    (pd.Series([True, None, True, True], dtype="boolean"), "false", False),
    (pd.Series(WORDS, dtype=object), "é", "é"),
    (pd.Series(WORDS), "é", "é"),
    (pd.Series(WORDS, dtype="string"), "é", "é"),
    (pd.Series(WORDS, dtype=pd.ArrowDtype(pa.string())), "é", "é"),
    (pd.Series(WORDS, dtype="category"), "c", "c"),
    (pd.Series(WORDS, dtype=pd.CategoricalDtype(list("dcba"), ordered=True)), "b", "b"),
    (pd.cut(pd.Series(NUMBERS), [0, 2, 3, 4]), "(2, 3]", pd.Interval(2, 3)),
    (pd.Series(IDS[:4]), str(IDS[4]), IDS[4]),
    (pd.Series(DAYS.as_unit("s")), str(DAY), pd.Timestamp("1970-01-02")),
    (pd.Series(DAYS.tz_localize("Asia/Tokyo")), "0", pd.Timestamp(0, tz="UTC")),
    (pd.Series(DAYS.to_period("D")), str(DAY), pd.Period("1970-01-02")),
    (pd.Series(DAYS.date), str(DAY), dt.date(1970, 1, 2)),
    (pd.Series(DAYS - DAYS[0]), str(DAY), pd.Timedelta(days=1)),
    (pd.Series([dt.time(hour) for hour in range(4)]), str(DAY // 2), dt.time(12)),
]
ARROW = [
    (pa.array(NUMBERS, pa.int8()), "-7", -7),
    (pa.array(NUMBERS, pa.decimal128(5, 2)), "2.5", Decimal("2.50")),
    (pa.array(WORDS, pa.string_view()), "é", "é"),
    (pa.array(WORDS, pa.binary()), "é", "é".encode()),
    (pa.array(WORDS).dictionary_encode(), "é", "é"),
    (pa.array(NUMBERS, pa.date32()), str(DAY), dt.date(1970, 1, 2)),
    (pa.array(NUMBERS, pa.time32("s")), str(DAY // 2), dt.time(12)),
    (pa.array(NUMBERS, pa.timestamp("ms", "Asia/Tokyo")), "0", pd.Timestamp(0, tz="UTC")),
    (pa.array(NUMBERS, pa.duration("us")), str(DAY), dt.timedelta(1)),
]
ONLY_ARROW = [
    (pa.array([each.bytes for each in IDS[:4]], pa.uuid()), str(IDS[4]), IDS[4]),
    (pa.RunEndEncodedArray.from_arrays([1, 2, 3, 4], NUMBERS), "9", 9),
    (pa.array([(0, n, 0) for n in range(4)], pa.month_day_nano_interval()), str(DAY), (0, 1, 0)),
]
IS_BAD = np.array([False, True, False, True])


def changes_in(source, literal):
    """Row 0 gets the value of row 3, and row 1 the literal."""
    literals = parse_literals([literal], source.read(["x"])[0])
    return Changes("x", np.array([0, 1]), np.array([3, ~0]), literals)


def changed(data, literal):
    source = open_source(data)
    result, (made,) = original_of(data, source).changed([changes_in(source, literal)])
    return result, made.rows.tolist()


@pytest.mark.parametrize("place", ["column", "index", "level"])
@pytest.mark.parametrize(
    ("column", "literal", "value"), PANDAS, ids=[str(c[0].dtype) for c in PANDAS]
)
def test_pandas(column, literal, value, place):
    frame = pd.DataFrame({"x": column, 5: range(4)}).set_axis([7, 7, 2, 0])
    if place != "column" and isinstance(column.dtype, pd.SparseDtype):
        frame = frame.astype({"x": float})  # An index is never sparse.
    if place != "column":
        frame = frame.set_index("x", append=place == "level")
    before = frame.copy()

    def values(of):
        return list(open_source(of).take("x", np.arange(4)).array)

    result, made = changed(frame, literal)
    assert made == [0, 1]
    assert values(result) == [values(frame)[3], value, *values(frame)[2:]]
    assert result.dtypes.equals(frame.dtypes)
    assert str(getattr(result.index, "dtypes", result.index.dtype)) == str(
        getattr(frame.index, "dtypes", frame.index.dtype)
    )
    assert result.index.names == frame.index.names
    pd.testing.assert_frame_equal(frame, before)
    source = open_source(frame)
    assert original_of(frame, source).known("x", changes_in(source, literal).literals)[0] == value


@pytest.mark.parametrize(
    ("array", "literal", "value"), ARROW + ONLY_ARROW, ids=lambda a: str(getattr(a, "type", ""))
)
def test_arrow(array, literal, value):
    schema = pa.schema([("x", array.type), ("tags", pa.list_(pa.string_view()))], {"by": "me"})
    batch = pa.record_batch([array, [["a"], [], None, ["b"]]], schema)
    old = array.to_pylist()
    for data in batch, pa.Table.from_batches([batch[:2], batch[2:]]):
        result, _ = changed(data, literal)
        good, bad = original_of(data, open_source(data)).split(IS_BAD)
        assert result["x"].to_pylist() == [old[3], value, *old[2:]]
        assert (good.to_pylist(), bad.to_pylist()) == (
            data.to_pylist()[::2],
            data.to_pylist()[1::2],
        )
        for each in result, good, bad:
            assert type(each) is type(data)
            assert each.schema.equals(schema, check_metadata=True)


@pytest.mark.parametrize(
    ("array", "literal", "value"), ARROW, ids=lambda a: str(getattr(a, "type", ""))
)
def test_polars(array, literal, value):
    frame = pl.DataFrame({"x": pl.Series(array), "^.*$": range(4)})
    old = frame["x"].to_list()
    result, _ = changed(frame, literal)
    assert result["x"].to_list() == [old[3], value, *old[2:]]
    assert (result.schema, frame["x"].to_list()) == (frame.schema, old)


@pytest.mark.parametrize(
    ("data", "literal"),
    [
        (pd.DataFrame({"x": pd.Categorical(WORDS)}), "new"),
        (pd.DataFrame({"x": np.arange(4, dtype="int8")}), "300"),
        (pd.DataFrame({"x": np.arange(4)}), "2.5"),
        (pl.DataFrame({"x": pl.Series(WORDS, dtype=pl.Enum(list("acd")))}), "new"),
        (pa.table({"x": pa.array(pd.Categorical(WORDS, ordered=True))}), "new"),
        (pa.table({"x": pa.array(NUMBERS, pa.date32())}), "1"),
    ],
)
def test_a_value_that_the_type_cannot_hold_is_not_put_in(data, literal):
    result, made = changed(data, literal)
    old, new = (pa.table(each)["x"] for each in (data, result))
    assert made == [0]
    assert (new.type, new.to_pylist()[1:]) == (old.type, old.to_pylist()[1:])


def test_a_named_range_that_only_the_metadata_has_survives_a_split():
    frame = pd.DataFrame({"x": range(4)}, index=pd.RangeIndex(10, 14, name="id"))
    table = pa.Table.from_pandas(frame)
    _, bad = original_of(table, open_source(table)).split(IS_BAD)
    pd.testing.assert_frame_equal(bad.to_pandas(), frame[IS_BAD], check_index_type=False)


def nanoseconds(text):
    return str(pd.Timestamp(text).value)


@pytest.mark.parametrize(
    ("cells", "literal", "written", "options"),
    [
        (["1.50", "NA", "2.25", "3.00"], "7.1", "7.10", {}),
        (["1.5", "", "2.25", "3"], "7.0", "7", {}),
        (["1,50", "-", "1.002,25", "3,00"], "-12345.6", "-12.345,60", {}),
        (["(1.5)", "2.5", "1,000.5", "3.0"], "-2000", "(2,000.0)", {}),
        (["$1.50", "$2.00", "$3.00", "$4.00"], "12", "$12.00", {"types": {"x": "number"}}),
        (["007", "012", "100", "001"], "9", "009", {"types": {"x": "number"}}),
        (["007", "012", "100", "001"], "009", "009", {}),
        (["TRUE", "TRUE", "TRUE", "TRUE"], "false", "FALSE", {}),
        (["a", '"b"', "c", " d "], "e", '"e"', {}),
        (["a", "b", "c", '"d;"'], 'say "x;y"', '"say ""x;y"""', {}),
        (["31/01/2024"] * 4, nanoseconds("2024-03-05"), "05/03/2024", {}),
        (["1/31/24", "2/3/24"] * 2, nanoseconds("2024-03-05"), "3/5/24", {}),
        (["January 2nd, 2024"] * 4, nanoseconds("2024-03-21"), "March 21st, 2024", {}),
        (["05-JAN-2024 1:05 PM"] * 4, nanoseconds("2024-03-05 00:30"), "05-MAR-2024 12:30 AM", {}),
        (["2024-01-31T10:00:00+02:00"] * 4, "0", "1970-01-01T02:00:00+02:00", {}),
        (["10:30", "09:15"] * 2, str(DAY // 24), "01:00", {}),
        (["10:30", "09:15"] * 2, str(10**9), "09:15", {}),
    ],
)
def test_a_new_cell_of_a_csv_file_is_spelled_like_its_column(
    csv_file, cells, literal, written, options
):
    def text(column):
        return "name;x;code\r\n" + "".join(f"é;{cell};007\r\n" for cell in column)

    source, file = open_source(csv_file(text(cells)), **options), io.BytesIO()
    csv_files.write_changed(source, file, [changes_in(source, literal)])
    assert file.getvalue().decode() == text([cells[3].strip(), written, *cells[2:]])


@pytest.mark.filterwarnings("ignore:in '")
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
@pytest.mark.parametrize("block", [16, 1 << 20])
def test_a_csv_file_is_copied_byte_for_byte(csv_file, small_blocks, encoding, block):
    small_blocks(block)
    above = "Sales of a café\n\nname,x,note\n"
    rows = ['"a",1.50,"two\nlines"\n', "b , 2.00 ,NA\n", "c,3.00,\n", 'd,4.00,"é ""q"""\n']

    def text(rows, below):
        return (above + rows[0] + "\n,,\n" + "".join(rows[1:]) + below).encode(encoding)

    for below, footer in ("", 0), ("Printed on Monday\n", 1):
        rows[3] = rows[3].rstrip("\n") + "\n" * footer
        source = open_source(csv_file(text(rows, below)), footer=footer)
        bad, repaired = io.BytesIO(), io.BytesIO()
        csv_files.write_changed(source, repaired, [changes_in(source, "9")])
        csv_files.write_rows(source, bad, IS_BAD)
        new = [rows[0].replace("1.50", "4.00"), "b , 9.00 ,NA\n", *rows[2:]]
        assert repaired.getvalue() == text(new, below)
        assert bad.getvalue() == (above + rows[1] + rows[3]).encode(encoding)
