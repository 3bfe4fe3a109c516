"""The CSV reader against other writers and readers, and its options."""

import csv
import datetime as dt
import io
import random
from pathlib import Path

import pandas as pd
import pytest

from csv_reading import columns_of
from input_cases import CLEAN, SEMICOLONS, text
from rapidash._errors import OptionError
from rapidash._input import READER_OPTIONS, open_source

DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


def write_rows(folder, rows, ending="", **dialect):
    csv.writer(content := io.StringIO(), **dialect).writerows(rows)
    return text(content.getvalue() + ending)(folder)


@pytest.mark.parametrize("seed", range(40))
def test_awkward_text_comes_back_as_written(seed, tmp_path):
    chance = random.Random(seed)
    delimiter = chance.choice(",;\t|")

    def cell():
        return "a" + "".join(chance.choices('b ,;|\t"\n\r\\é', k=chance.randrange(4))) + "z"

    columns = {name: [cell() for _ in range(12)] for name in ("one", "two", "three")}
    rows = [list(columns), *zip(*columns.values(), strict=True)]
    quoting = chance.choice([csv.QUOTE_MINIMAL, csv.QUOTE_ALL])
    # The line of spaces is too much for Arrow's reader, so both readers see each table.
    for ending in ("", "  \r\n"):
        assert (
            columns_of(write_rows(tmp_path, rows, ending, delimiter=delimiter, quoting=quoting))
            == columns
        )


@pytest.mark.parametrize("spelling", ["%d/%m/%Y %H:%M:%S", "%m-%d-%Y %I:%M:%S %p", "%d %b %y %X"])
def test_times_come_back_as_written(spelling, tmp_path):
    chance = random.Random(2)
    times = [
        dt.datetime(1970, 1, 1) + dt.timedelta(seconds=chance.randrange(3 * 10**9))
        for _ in range(500)
    ]
    path = write_rows(tmp_path, [["at"], *([each.strftime(spelling)] for each in times)])
    assert columns_of(path) == {"at": times}


def test_floats_come_back_as_written(tmp_path):
    chance = random.Random(3)
    floats = [chance.uniform(-1, 1) * 10.0 ** chance.randint(-300, 300) for _ in range(500)]
    path = write_rows(tmp_path, [["x"], *([each] for each in floats)])
    assert columns_of(path) == {"x": floats}


@pytest.mark.parametrize(("last", "kind"), [("007", str), ("0.5", float), ("7", int)])
def test_the_last_row_decides_the_type_of_the_head(last, kind, tmp_path):
    source = open_source(text("a,b\n" + "1,x\n" * 5000 + f"{last},x\n")(tmp_path))
    assert type(source.read(["a"], head=1)[0].array[0].as_py()) is kind


def test_guesses_are_shown_and_can_be_passed_back(tmp_path):
    content = "Orders\n\n" + SEMICOLONS.replace("75001;", "75001;n/a")
    path = text(content.encode("cp1252"))(tmp_path)
    guessed = open_source(path).guessed
    assert guessed == {
        "delimiter": ";",
        "quote": '"',
        "escape": "none",
        "encoding": "cp1252",
        "header": 3,
        "footer": 0,
        "empty_rows": "skip",
        "decimal": ",",
        "dayfirst": None,
        "missing": ["n/a"],
        "types": {"name": "text", "zip": "text", "amount": "number"},
    }
    assert list(guessed) == list(READER_OPTIONS)
    assert columns_of(path, **guessed) == columns_of(path)


@pytest.mark.parametrize(
    ("option", "value"),
    [
        ("delimiter", "::"),
        ("delimiter", '"'),
        ("quote", "''"),
        ("quote", "q"),
        ("escape", 1),
        ("empty_rows", True),
        ("encoding", "klingon"),
        ("encoding", "base64"),
        ("header", -1),
        ("footer", 1.5),
        ("decimal", ";"),
        ("dayfirst", "perhaps"),
        ("missing", [1]),
        ("types", "integer"),
        ("types", {"zip": 3}),
    ],
)
def test_a_bad_value_names_its_option(option, value, tmp_path):
    with pytest.raises(OptionError, match=f"^{option}="):
        open_source(text(CLEAN)(tmp_path), **{option: value})


@pytest.mark.skipif(not DATA.is_dir(), reason="the public tables are absent")
@pytest.mark.parametrize("name", ["tax10k", "adult", "hospital"])
def test_public_tables_read_as_in_pandas(name):
    path, as_text = DATA / f"{name}.csv", name == "hospital"
    frame = pd.read_csv(path, dtype=str if as_text else None)
    expected = frame.astype(object).where(frame.notna(), None).to_dict("list")
    assert columns_of(path, types="text" if as_text else None) == expected
