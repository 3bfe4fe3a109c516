"""New rows against old ones, from every kind of input."""

import datetime
import json
import pickle
from decimal import Decimal

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow import feather

import rapidash
from rapidash.__main__ import main
from rapidash._input.parquet.parts import Part

OLD = pd.DataFrame({"id": [1, 2, 2, 4], "zip": ["a", "b", "b", "c"], "fee": [10, 20, 21, 30]})
NEW = pd.DataFrame({"id": [4, 5, 5], "zip": ["a", "d", "d"], "fee": [11, 40, 40]})


def pairs(data, rule, old, **options):
    found = rapidash.violations(data, rule, against=old, limit=None, **options)
    return list(zip(found["s"], found["t"], strict=True))


def pairs_by_both(new, rule, old, **options):
    both = pa.concat_tables([old, new], promote_options="permissive")
    found = rapidash.violations(both, rule, limit=None, **options)
    shifted = zip(found["s"] - len(old), found["t"] - len(old), strict=True)
    return [pair for pair in shifted if max(pair) >= 0]


def as_kind(frame, kind, path):
    writers = {
        "csv": lambda: frame.to_csv(path, index=False),
        "parquet": lambda: frame.to_parquet(path),
        "arrow": lambda: feather.write_feather(frame, path, compression="uncompressed"),
    }
    if kind in writers:
        writers[kind]()
        return path
    categories = {"zip": "category", "fee": "float32", "id": "uint8"}
    return {
        "polars": pl.from_pandas,
        "table": rapidash.load,
        "recast": lambda f: f.astype(categories),
        "pandas": pd.DataFrame,
    }[kind](frame)


@pytest.mark.parametrize("kind", ["pandas", "recast", "polars", "table", "csv", "parquet", "arrow"])
def test_either_table_may_be_any_input(kind, tmp_path):
    old, new = as_kind(OLD, kind, tmp_path / "old"), as_kind(NEW, kind, tmp_path / "new")
    for data, against in (NEW, old), (new, OLD), (new, old):
        assert pairs(data, "unique(id)", against) == [(-1, 0), (0, -1), (1, 2), (2, 1)]
        assert rapidash.count_violations(data, "zip -> fee", against=against) == 2
        verdict = rapidash.verify(data, "zip -> fee", against=against)
        assert sorted(verdict.witness) == [-4, 0]
        assert "-4 (old)" in repr(verdict)
        assert rapidash.verify(data, "fee != 21", against=against).holds


def test_violations_show_each_value_as_its_table_has_it():
    old, new = pd.DataFrame({"k": [1], "v": [2**53 + 1]}), pd.DataFrame({"k": [1], "v": [2.0**53]})
    found = rapidash.violations(new, "k -> v", against=old)
    assert found["s.v"].tolist() == [2**53 + 1, 2.0**53]
    assert old.iloc[found["s"][0]]["v"] == 2**53 + 1


def test_a_report_counts_and_suspects_only_new_rows():
    old, new = OLD.set_axis(list("wxyz")), NEW.set_axis(list("pqr"))
    report = rapidash.check(new, ["unique(id)", "zip -> fee", "fee > 10"], against=old)
    assert report.to_pandas()[["violations", "rows"]].to_numpy().tolist() == [
        [4, 3],
        [2, 1],
        [0, 0],
    ]
    shown = " ".join(repr(pickle.loads(pickle.dumps(report))).split())
    assert "3 new rows against 4 old rows" in shown
    assert "labels p and r (positions 0, 2)" in shown
    assert "z -1 (old)" in shown
    assert rapidash.check(new, ["zip -> fee"], against=old, tolerance=0.34).passed
    assert not rapidash.check(new, ["zip -> fee"], against=old, tolerance=0.33).passed


def test_row_numbers_go_on_from_the_old_rows():
    assert pairs(NEW, "not(s.`#row` < t.`#row` and s.fee > t.fee)", OLD) == [
        (-3, 0),
        (-2, 0),
        (-1, 0),
    ]
    assert pairs(NEW, "id == `#row`", OLD) == [(2, 2)]


def test_columns_that_do_not_match_are_named():
    with pytest.raises(rapidash.ConstraintError, match=r"old rows \(against\) have no column 'id'"):
        rapidash.verify(NEW, "unique(id)", against=OLD[["zip"]])
    with pytest.raises(
        rapidash.ConstraintError, match=r"'id' is int64 in the new rows, but .* old"
    ):
        rapidash.verify(NEW, "unique(id)", against=OLD.astype({"id": str}))
    report = rapidash.check(
        NEW, ["unique(id)", "id > 0", "zip -> fee"], against=OLD[["zip", "fee"]]
    )
    assert report.to_pandas()["violations"].tolist() == [pd.NA, 0, 2]


def test_a_column_without_values_takes_the_other_tables_type():
    new = pd.DataFrame({"zip": [np.nan, np.nan]})
    old = pd.DataFrame({"zip": ["a", None]})
    assert rapidash.count_violations(new, "unique(zip)", against=old) == 0
    assert rapidash.count_violations(new, "unique(zip)", against=old, nulls="value") == 6
    assert rapidash.count_violations(old, "unique(zip)", against=new, nulls="value") == 4
    assert rapidash.count_violations(NEW, "unique(id)", against=OLD[:0]) == 2
    with pytest.warns(UserWarning, match="no rows"):
        assert rapidash.check(NEW[:0], ["unique(id)"], against=OLD).passed


def test_declared_orders_must_agree():
    def sizes(values, order):
        return pd.DataFrame({"size": pd.Categorical(values, list(order), ordered=True)})

    rule = "not(s.`#row` < t.`#row` and s.size > t.size)"
    assert pairs(sizes(["M"], "SML"), rule, sizes(["S", "L"], "SML")) == [(-1, 0)]
    assert pairs(sizes(["L"], "SML"), "unique(size)", sizes(["L"], "LMS")) == [(-1, 0), (0, -1)]
    with pytest.raises(rapidash.ConstraintError, match="not ordered alike"):
        rapidash.verify(sizes(["M"], "SML"), rule, against=sizes(["S"], "LMS"))


@pytest.fixture
def groups_read(monkeypatch):
    seen, read = set(), Part.read

    def spy(part, groups, names, batch_rows=None, *rest, **options):
        if batch_rows is None:  # Not a look at the first rows.
            seen.update((part.path.parent.name, group) for group in groups)
        return read(part, groups, names, batch_rows, *rest, **options)

    monkeypatch.setattr(Part, "read", spy)
    return seen


def test_row_groups_that_their_statistics_rule_out_are_not_read(tmp_path, groups_read):
    days = pd.date_range("2024-01-01", periods=100)
    old = pd.DataFrame(
        {"id": range(100), "at": days, "code": [f"c{n:03}" for n in range(0, 200, 2)]}
    )
    old.to_parquet(path := tmp_path / "old.parquet", row_group_size=10)
    new = old.iloc[[25, 71]].reset_index(drop=True)
    expected = {
        "unique(id)": {2, 7},
        "unique(code)": {2, 7},
        "not(s.at <= t.at and t.at < s.at + interval '2 days')": {2, 7},
        "not(s.id < t.id and s.at > t.at)": {2, 7},
    }
    for rule, groups in expected.items():
        groups_read.clear()
        count = rapidash.count_violations(new, rule, against=path)
        assert {group for _, group in groups_read} == groups, rule
        assert count == rapidash.count_violations(new, rule, against=old)
    assert pairs(new, "unique(id)", path) == [(-75, 0), (-29, 1), (0, -75), (1, -29)]


def test_folders_that_their_names_rule_out_are_not_read(tmp_path, groups_read):
    old = pa.table({"month": ["01", "01", "02", "03"], "id": [1, 2, 1, 1]})
    pq.write_to_dataset(old, tmp_path / "old", partition_cols=["month"])
    new = pd.DataFrame({"month": [2], "id": [1]})
    assert rapidash.count_violations(new, "unique(month, id)", against=tmp_path / "old") == 2
    assert groups_read == {("month=02", 0)}
    assert pairs(new.astype(str).assign(month="02", id=1), "unique(month, id)", tmp_path / "old")


_VALUES = {
    pa.int16(): lambda n: n - 5,
    pa.uint64(): lambda n: 2**63 - 6 + n,
    pa.float64(): lambda n: [float("nan"), -0.0, 0.0, float("inf")][n] if n < 4 else n / 3,
    pa.float32(): lambda n: float("nan") if n % 5 == 0 else n / 10,
    pa.decimal128(9, 2): lambda n: Decimal(n - 5) / 4,
    pa.string(): lambda n: "" if n == 0 else "é" * 200 + "z\U0010ffff\ud7ffa"[n % 4] * (n // 4),
    pa.date32(): lambda n: datetime.date(1969, 12, 25) + datetime.timedelta(n),
    pa.timestamp("s"): lambda n: 1000 * n,
    pa.timestamp("ns", "UTC"): lambda n: n - 3,
}


@pytest.mark.parametrize("kind", _VALUES, ids=str)
def test_skipping_row_groups_changes_no_answer(kind, tmp_path):
    random = np.random.default_rng(len(str(kind)))

    def table(rows):
        def column():
            numbers = np.sort(random.integers(0, 16, rows)).tolist()
            return pa.array(
                [None if random.random() < 0.1 else _VALUES[kind](n) for n in numbers], kind
            )

        return pa.table({"a": column(), "b": column()})

    rules = [
        "unique(a)",
        "a -> b",
        "not(s.a == t.b)",
        "not(s.a < t.a and s.b >= t.b)",
        "not(s.`#row` < t.`#row` and s.a > t.a)",
    ]
    for round_, rule in enumerate(2 * rules):
        old, new, path = table(30), table(2), tmp_path / f"{round_}.parquet"
        if round_ % 3 == 0 and not pa.types.is_timestamp(kind):  # Polars cuts long statistics.
            pl.DataFrame(old).write_parquet(path, row_group_size=3)
        else:
            pq.write_table(old, path, row_group_size=3)
        nulls = "value" if round_ < len(rules) else "skip"
        assert pairs(new, rule, path, nulls=nulls) == pairs_by_both(new, rule, old, nulls=nulls), (
            rule
        )


def test_the_flag(tmp_path, capsys):
    OLD.to_csv(old := tmp_path / "old.csv", index=False, sep=";")
    NEW.to_csv(new := tmp_path / "new.csv", index=False, sep=";")
    flags = ["--against", str(old), "--json", "--limit", "9", "--delimiter", ";"]
    assert main(["verify", str(new), "zip -> fee", *flags]) == 1
    found = json.loads(capsys.readouterr().out)
    assert (found["violations"], found["suspects"]) == (2, [0])
    assert [(each["s"], each["s.fee"]) for each in found["sample"]] == [(-4, 10), (0, 11)]
