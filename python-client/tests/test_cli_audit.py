"""`rapidash audit`."""

import csv
import os
from pathlib import Path

import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq
import pytest

import rapidash
from display_tables import orders
from rapidash.__main__ import main

HEADER = "code;zip;state;price;note\r\n"
ROWS = [f"{n:03};z{n % 4};s{n % 4};{n % 7},50;NA\r\n" for n in range(120)]
DIRTY = [*ROWS[:17], ROWS[17].replace("s1", "typo"), *ROWS[18:]]
OUTPUTS = ["good", "bad", "repaired", "cells"]


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_bytes((HEADER + "".join(DIRTY)).encode())
    Path("rules.csv").write_text("zip -> state\n")

    def run(*arguments, file="in.csv"):
        status = main(["audit", file, "--rules", "rules.csv", *map(str, arguments)])
        return status, *capsys.readouterr()

    return run


def flags(ending):
    return [word for name in OUTPUTS for word in (f"--{name}", name + ending)]


def test_a_csv_file_keeps_its_bytes(run):
    status, out, err = run(*flags(".csv"))
    assert (status, err) == (1, "")
    assert "state: typo → s1" in out
    for name, rows in {
        "good": ROWS[:17] + ROWS[18:],
        "bad": DIRTY[17:18],
        "repaired": ROWS,
    }.items():
        assert Path(f"{name}.csv").read_bytes().decode() == HEADER + "".join(rows)
    cells = pd.read_csv("cells.csv")
    assert list(cells) == list(rapidash.audit("in.csv", "rules.csv").cells)
    assert cells.iloc[0].tolist()[:5] == [17, 17, "state", "typo", "s1"]
    assert run("--cells", "none.csv", "--bad", "none.parquet", file="repaired.csv")[0] == 0
    assert (len(pd.read_csv("none.csv")), len(pd.read_parquet("none.parquet"))) == (0, 0)


def test_without_rules_and_with_reader_options(run, capsys):
    orders().to_csv("orders.csv", index=False, header=False)
    options = "--header 0 --columns column2,column3 --time-limit 60 --no-progress"
    assert main(["audit", "orders.csv", *options.split(), "--repaired", "out.csv"]) == 1
    assert Path("out.csv").read_text() == Path("orders.csv").read_text().replace("typo", "s1")


def test_a_csv_file_in_other_formats(run):
    run("--repaired", "out.tsv", "--bad", "out.parquet", "--good", "out.arrow")
    with open("out.tsv", newline="") as file:
        assert [*csv.reader(file, delimiter="\t")] == [*csv.reader([HEADER, *ROWS], delimiter=";")]
    bad = {"code": "017", "zip": "z1", "state": "typo", "price": 3.5, "note": "NA"}
    assert pq.read_table("out.parquet").to_pylist() == [bad]
    assert pyarrow.feather.read_table("out.arrow").num_rows == 119


@pytest.mark.parametrize(
    ("ending", "read", "write"),
    [
        (".parquet", pq.read_table, pq.write_table),
        (".arrow", pyarrow.feather.read_table, pyarrow.feather.write_feather),
    ],
)
def test_parquet_and_arrow_keep_their_schema(run, ending, read, write):
    frame = orders().astype({"state": "category", "net": "Int16"}).iloc[::-1]
    frame = frame.assign(tags=[[1, 2]] * 300, at=pd.Timestamp("2024-01-01", tz="Asia/Tokyo"))
    write(pa.Table.from_pandas(frame.assign(wait=pd.Timedelta(days=1))), file := "in" + ending)
    given = read(file)
    assert run(*flags(ending), file=file)[0] == 1
    for name in OUTPUTS[:3]:
        assert read(name + ending).schema.equals(given.schema, check_metadata=True)
    assert read("bad" + ending).to_pylist() == given.take([282]).to_pylist()
    assert read("repaired" + ending).drop("state").equals(given.drop("state"))
    assert read("repaired" + ending)["state"][282].as_py() == "s1"
    assert read("cells" + ending)["suggestion"][0].as_py() == "s1"
    run("--bad", "bad.csv", file=file)
    (bad,) = pd.read_csv("bad.csv").to_dict("records")
    assert (bad["state"], bad["tags"], bad["wait"]) == ("typo", "[1, 2]", "1 days 00:00:00")


def test_text_that_a_spreadsheet_would_run_stays_text_in_the_list_of_cells(run):
    values = ["=1+1", "@SUM(A1)", "-2+3", " +cmd", "\t=1", "-5", "plain"]
    pd.DataFrame({"=x": values}).to_parquet("odd.parquet")
    Path("rules.csv").write_text("`=x` is null\n")
    run("--cells", "cells.csv", "--bad", "bad.csv", file="odd.parquet")
    cells = pd.read_csv("cells.csv").sort_values("row")
    assert cells.value.tolist() == [*(f"'{value}" for value in values[:5]), "-5", "plain"]
    assert set(cells.column) == {"'=x"}
    assert pd.read_csv("bad.csv")["=x"].tolist() == values


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("--good in.csv", "would overwrite the input"),
        ("--repaired soft.csv", "would overwrite the input"),
        ("--bad hard.csv", "would overwrite the input"),
        ("--cells rules.csv", "would overwrite the input"),
        ("--good new.csv --bad ./new.csv", "--good and --bad name the same file"),
        ("--good new.csv --bad dangling.csv", "name the same file"),
        ("--good out.xlsx", "takes its format from its ending"),
        ("--good absent/out.csv", "no folder"),
        ("--repaired out.csv --min-confidence 2", "--min-confidence must be"),
    ],
)
def test_outputs_that_would_lose_something_are_refused(run, arguments, words):
    os.symlink("in.csv", "soft.csv")
    os.symlink("new.csv", "dangling.csv")
    os.link("in.csv", "hard.csv")
    before = {path: path.exists() and path.read_bytes() for path in Path().iterdir()}
    status, _, err = run(*arguments.split())
    assert status == 2
    assert words in err
    assert {path: path.exists() and path.read_bytes() for path in Path().iterdir()} == before


def test_an_output_may_not_join_the_folder_that_is_read(run):
    Path("parts").mkdir()
    orders().to_parquet("parts/0.parquet")
    status, _, err = run("--good", "parts/0.parquet", file="parts")
    assert (status, "would write into the input" in err) == (2, True)


def test_a_failed_write_leaves_every_output_as_it_was(run, monkeypatch):
    def fill_the_disk(table, file):
        file.write(b"PAR1")
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(pq, "write_table", fill_the_disk)
    Path("good.csv").write_text("old")
    before = sorted(os.listdir())
    status, _, err = run("--good", "good.csv", "--bad", "bad.parquet")
    assert (status, "cannot write 'bad.parquet': No space left" in err) == (2, True)
    assert (sorted(os.listdir()), Path("good.csv").read_text()) == (before, "old")


def test_old_rows_are_evidence_and_are_not_written_over(run):
    Path("new.csv").write_bytes((HEADER + DIRTY[17]).encode())
    Path("old.csv").write_bytes(old := (HEADER + "".join(ROWS)).encode())
    assert run(file="new.csv")[0] == 0
    status, out, _ = run("--against", "old.csv", "--repaired", "out.csv", file="new.csv")
    assert (status, "against 120 old rows" in out) == (1, True)
    assert Path("out.csv").read_bytes().decode() == HEADER + ROWS[17]
    assert run("--against", "old.csv", "--good", "old.csv", file="new.csv")[0] == 2
    assert Path("old.csv").read_bytes() == old
