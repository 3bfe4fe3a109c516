"""Which files of a folder are read, and what their paths add."""

import datetime as dt
import os

import duckdb
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rapidash
from input_cases.builders import parts
from rapidash import DC, count_violations

KEY = "not(s.id == t.id)"
ONE = {"id": [1]}

pytestmark = pytest.mark.filterwarnings("error")


@pytest.fixture
def folder(tmp_path):
    return lambda tables: parts(tables)(tmp_path / "t")


def column(path, name):
    """Every value, as a listing shows it."""
    listed = rapidash.violations(path, f"not(s.{name} is null)", limit=None)
    present = rapidash.violations(path, f"not(s.{name} is not null)", limit=None)
    values = dict.fromkeys(listed.s) | dict(zip(present.s, present[f"s.{name}"], strict=True))
    return [values[row] for row in sorted(values)]


def test_links_to_partitions_and_parts_are_read(folder, tmp_path):
    path = folder({"day=1/a": {"id": [1, 2]}, "../far/a": {"id": [2, 3]}, "../blob": {"id": [4]}})
    (path / "day=2").symlink_to(tmp_path / "far")
    (path / "day=1" / "b.parquet").symlink_to("../../blob")
    (tmp_path / "alias").symlink_to(path)
    for way in (path, tmp_path / "alias"):
        assert count_violations(way, KEY) == 2
        assert column(way, "day") == [1, 1, 1, 2, 2]


def test_links_to_one_file_are_rows_each_time_unless_they_repeat_a_part(folder):
    path = folder({"day=1/a": ONE, "_store/blob": {"id": [2]}})
    (path / "day=2").symlink_to("day=1")
    for name in "bc":
        (path / "day=1" / name).symlink_to("../_store/blob")
    (path / "day=3").mkdir()
    (path / "day=3" / "a").symlink_to("../day=1/a")
    assert column(path, "id") == [1, 2, 2, 1, 2, 2, 1]


def test_a_link_to_the_latest_partition_does_not_double_it(folder):
    path = folder({"day=1/a": ONE, "day=2/a": {"id": [2]}})
    (path / "latest").symlink_to("day=2")
    with pytest.warns(match="latest.a"):
        assert count_violations(path, KEY) == 0


@pytest.mark.parametrize("target", [".", "..", "../..", "../day=1"])
def test_a_loop_is_named_and_not_followed(folder, target):
    path = folder({"day=1/a": ONE, "../beside": ONE})
    (path / "day=1" / "again").symlink_to(target)
    with pytest.warns(match="above themselves.*again"):
        assert count_violations(path, KEY) == 0


@pytest.mark.parametrize(("name", "target"), [("day=2", "gone"), ("b.parquet", "b.parquet")])
def test_a_broken_link_is_an_error(folder, name, target):
    path = folder({"day=1/a": ONE})
    (path / ".lock").symlink_to("gone")
    assert count_violations(path, KEY) == 0
    (path / name).symlink_to(target)
    with pytest.raises(rapidash.DataError, match=f"{name}' is a link to nothing"):
        count_violations(path, KEY)


def test_a_folder_that_may_not_be_listed_is_an_error(folder, monkeypatch):
    path, scandir = folder({"day=1/a": ONE, "day=2/a": ONE}), os.scandir

    def refusing(where):  # Permissions would not stop the root user.
        if str(where).endswith("day=2"):
            raise PermissionError
        return scandir(where)

    monkeypatch.setattr(os, "scandir", refusing)
    with pytest.raises(rapidash.DataError, match="day=2' may not be read"):
        count_violations(path, KEY)


@pytest.mark.parametrize("name", ["day=2/b.csv", "day=2/000000_0", "b.orc", "_b.csv", "b.json.gz"])
def test_a_file_of_another_format_is_named(folder, name):
    path = folder({"day=1/a": ONE})
    (path / name).parent.mkdir(exist_ok=True)
    (path / name).write_text("id\n1\n")
    with pytest.warns(match=f"not Parquet.*{name}"):
        assert count_violations(path, KEY) == 0


@pytest.mark.parametrize("name", ["_b.parquet", ".b", "_temporary/0/b.parquet", "_old/day=1/b"])
def test_rows_under_a_skipped_name_are_named(folder, name):
    with pytest.warns(match=f"start with.*{name}"):
        assert count_violations(folder({"a": ONE, name: ONE}), KEY) == 0


def test_a_linked_folder_under_a_skipped_name_is_named(folder, tmp_path):
    path = folder({"a": ONE, "../far/a": ONE})
    (path / "_archive").symlink_to(tmp_path / "far")
    with pytest.warns(match=r"start with.*_archive"):
        assert count_violations(path, KEY) == 0


def test_what_writers_leave_beside_their_parts_is_passed_in_silence(folder):
    path = folder({"_key=1/a.parquet": ONE, "_key=2/a.parquet": ONE})
    for name in ("_metadata", "_common_metadata"):
        pq.write_metadata(pa.table(ONE).schema, path / name)
    for name in (".a.parquet.crc", "README.md", ".DS_Store", "_committed_1"):
        (path / name).write_text("text")
    (path / "day_$folder$").touch()
    assert column(path, "_key") == [1, 2]


LOGS = {
    "_delta_log/00000000000000000000.json": "Delta",
    "metadata/00001-9c1f.metadata.json": "Iceberg",
    "metadata/v1.metadata.json.gz": "Iceberg",
    ".hoodie/hoodie.properties": "Hudi",
    "_spark_metadata/0": "streaming",
}


@pytest.mark.parametrize(("log", "kind"), LOGS.items())
def test_a_table_with_a_log_is_refused_by_every_way_to_it(folder, tmp_path, log, kind):
    path = folder({"data/day=1/old.parquet": ONE, "data/day=1/new.parquet": ONE})
    (path / log).parent.mkdir()
    (path / log).write_text("{}")
    day, part = path / "data" / "day=1", path / "data" / "day=1" / "old.parquet"
    ways = [tmp_path, path, day, part]
    for number, target in enumerate([day, part]):
        (linking := tmp_path / f"z{number}").mkdir()
        (linking / target.name).symlink_to(target)
        ways += [linking, linking / target.name]
    for way in ways:
        with pytest.raises(rapidash.DataError, match=kind):
            count_violations(way, KEY)


def test_an_ordinary_folder_called_metadata_is_no_log(folder):
    assert count_violations(folder({"metadata/a": ONE, "data/a": ONE}), KEY) == 2


def partitioned(folder, spelled):
    return folder({f"n={n}/k={text}/a.parquet": ONE for n, text in enumerate(spelled)})


@pytest.mark.parametrize(
    ("spelled", "expected"),
    [
        (["1.1", "1.10"], ["1.1", "1.10"]),
        (["1", "1.0"], ["1", "1.0"]),
        (["7", "007"], ["7", "007"]),
        (["0", "-0"], ["0", "-0"]),
        (["1e5", "100"], ["1e5", "100"]),
        (["0.1", "0.10000000000000000001"], ["0.1", "0.10000000000000000001"]),
        (["9" * 20, "9" * 19 + "8"], ["9" * 20, "9" * 19 + "8"]),
        (["%E8", "%E9"], ["\\xe8", "\\xe9"]),
        (["2024-02-30", "2024-02-29"], ["2024-02-30", "2024-02-29"]),
        (["NULL", "__HIVE_DEFAULT_PARTITION__", ""], ["NULL", None, ""]),
        (["NULL", "-3"], [None, -3]),
        (["a b", "a%20b", "a+b", "a%2Fb"], ["a b", "a b", "a+b", "a/b"]),
        (["True", "true", "false"], [True, True, False]),
        (["2.5", "1e-05", "1.0E10", "0.30000000000000004"], [2.5, 1e-5, 1e10, 0.1 + 0.2]),
        (["2024-01-31"], [dt.date(2024, 1, 31)]),
        (["09", "10", "100", "NULL"], ["09", "10", "100", None]),
    ],
)
def test_partition_values_that_differ_stay_different(folder, spelled, expected):
    path = partitioned(folder, spelled)
    equal = sum(expected.count(value) - 1 for value in expected if value is not None)
    for data in (path, rapidash.load(path)):
        assert column(data, "k") == expected
        assert count_violations(data, DC.unique("k", "id")) == equal


def test_a_leading_zero_meets_numbers_and_text(folder):
    tables = {f"month={m:02}/a": {"n": [m], "text": [f"{m:02}"]} for m in (1, 9, 10, 12)}
    path = folder(tables)
    counts = {"> 9": 2, "== 9": 1, "== '09'": 1, "== '9'": 0, "== s.n": 4, "== s.text": 4}
    for data in (path, rapidash.load(path)):
        for test, count in counts.items():
            assert count_violations(data, f"not(s.month {test})") == count, test
        assert count_violations(data, "not(s.month < t.month and s.n > t.n)") == 0


def test_a_key_that_only_some_parts_store_is_taken_from_the_others_folders(folder):
    path = folder({"day=01/a": {"id": [1], "day": [1]}, "day=01/b": ONE, "day=02/a": ONE})
    assert column(path, "day") == [1, 1, 2]


def test_a_key_with_two_values_stops_only_its_rules(folder):
    path = folder({"k=1/k=2/a": ONE, "k=1/k=1/a": ONE})
    assert count_violations(path, KEY) == 2
    with pytest.raises(rapidash.ConstraintError, match="two values"):
        count_violations(path, DC.unique("k"))


@pytest.mark.parametrize("writer", ["pandas", "DuckDB"])
def test_partitions_come_back_as_they_were_written(writer, tmp_path):
    words = ["a b", "a/b", "a=b", "100%", "%41", "é", None]
    frame = pd.DataFrame({"id": range(len(words)), "word": words})
    if writer == "pandas":
        frame.to_parquet(tmp_path / "t", partition_cols=["word"])
    else:
        duckdb.from_df(frame).to_parquet(str(tmp_path / "t"), partition_by=["word"])
    read = zip(column(tmp_path / "t", "id"), column(tmp_path / "t", "word"), strict=True)
    assert sorted(read) == list(enumerate(words))
