"""`discover` and `learn` on Spark find the rules of one machine, from a small sample."""

import random

import pandas as pd
import pyarrow as pa
import pytest

import rapidash
from learn_tables import LAWS, dirty_sales, sales
from rapidash import DC
from rapidash._calls.spark import backend

sql = pytest.importorskip("pyspark.sql")

pytestmark = pytest.mark.usefixtures("large_spark_paths")


def staff(rows, seed):
    rng = random.Random(seed)
    zips = rng.choices(range(12), [30] + [1] * 11, k=rows)
    pay = [rng.randrange(1000) for _ in zips]
    return pa.table(
        {
            "id": range(rows),
            "zip": zips,
            "state": [f"s{code // 3}" for code in zips],
            "pay": pay,
            "tax": [None if amount % 7 == 0 else amount - amount % 50 for amount in pay],
            "rare": [1 if row in (rows - 5, rows - 9) else None for row in range(rows)],
            "empty": pa.nulls(rows, pa.int32()),
        }
    )


@pytest.mark.parametrize(
    ("nulls", "partitions", "columns", "longest"),
    [
        ("skip", 2, ["zip", "state", "pay", "tax", "rare", "empty"], 2),
        ("value", 3, ["id", "zip", "state", "tax"], None),
    ],
)
def test_discovery_yields_the_local_rules(distributed, nulls, partitions, columns, longest):
    table = staff(100, partitions)
    options = {"nulls": nulls, "columns": columns, "max_predicates": longest, "unordered": ["zip"]}
    search = rapidash.discover(distributed(table, partitions), **options)
    expected = list(rapidash.discover(table, **options))
    assert list(search) == expected
    assert search.complete
    assert DC.determines("zip", "state") in expected
    assert (DC("not(s.pay < s.tax)") in expected) == ("pay" in columns)


def reshuffled(frame):
    """The same rows in another order at each reading, which Spark does not know."""
    chance = sql.functions.expr("reflect('java.lang.Math', 'random')")
    return frame.withColumn("chance", chance).sortWithinPartitions("chance").drop("chance")


@pytest.mark.parametrize("copies", [0, 2])
def test_discovery_on_rows_that_change_their_order(distributed, copies):
    table = staff(60, 1).select(["id", "zip", "state", "rare"])
    table = pa.concat_tables([table, table.slice(0, copies)])
    frame = reshuffled(distributed(table, 1))
    assert frame.collect() != frame.collect()
    options = {"max_predicates": 2, "row_rules": False}
    expected = list(rapidash.discover(table, **options))
    assert (DC.unique("id") in expected) == (copies == 0)
    assert list(rapidash.discover(frame, **options)) == expected


def test_discovery_refuses_rows_that_change_their_values(spark):
    # Each reading has a few rows of its own that repeat a value, and the sample seldom has two.
    chance = "cast(reflect('java.lang.Math', 'random') as double)"
    frame = spark.range(200_000, numPartitions=1).selectExpr(f"if({chance} < 2e-4, -1, id) as x")
    with pytest.raises(rapidash.DataError, match="different rows"):
        list(rapidash.discover(frame, max_predicates=1))


def test_row_rules_are_scored_for_the_whole_table(spark, monkeypatch):
    monkeypatch.setattr(backend, "SAMPLE_ROWS", 1000)
    monkeypatch.setattr(backend, "BLOCK_ROWS", 10**6)
    # Shuffled, 50 rows of the table would break the rule, and one of the sample.
    frame = spark.range(50_000).selectExpr("id % 1000 as a", "(id + 1) % 1000 as b")
    rules = rapidash.discover(frame, max_predicates=1, unordered=["a", "b"]).collect()
    (local,) = rapidash.discover(frame.toArrow(), max_predicates=1, unordered=["a", "b"])
    assert list(rules) == [local] == [DC("not(s.a == s.b)")]
    assert rules[0].expected_violations == pytest.approx(local.expected_violations, rel=0.3)


def test_a_table_that_fits_the_sample_has_the_local_scores(distributed, monkeypatch):
    monkeypatch.setattr(backend, "SAMPLE_ROWS", 1000)
    table = staff(300, 0)
    found = rapidash.discover(distributed(table, 1)).collect().to_pandas()
    pd.testing.assert_frame_equal(found, rapidash.discover(table).collect().to_pandas())


def test_learnt_rules_hold_on_the_rows_beyond_the_sample(distributed, monkeypatch):
    monkeypatch.setattr(backend, "SAMPLE_ROWS", 400)
    monkeypatch.setattr(backend, "BLOCK_ROWS", 10**6)
    table = sales(8000)
    table.loc[[5, 5000], "total"] += 700
    table.loc[7000, "id"] = table.id[0]
    frame = distributed(pa.Table.from_pandas(table))
    rules = rapidash.learn(frame)
    assert {DC(law) for law in LAWS[1:]} <= set(rules)
    assert "unique(id)" not in rules
    assert [dc.exceptions for dc in rules if dc == DC(LAWS[1])] == [2]
    for dc in rules:
        assert dc.exceptions == len(rapidash.suspects(table, dc)), dc
    assert (rules.min_rows, rapidash.check(frame, rules).passed) == (1, True)
    exact = rapidash.learn(frame, columns=["net", "tax", "total"], tolerance=0)
    assert LAWS[1] not in exact
    assert "total is not null" in exact


def test_a_table_that_fits_the_sample_has_the_local_row_rules(distributed, monkeypatch):
    monkeypatch.setattr(backend, "SAMPLE_ROWS", 1000)
    table = pa.Table.from_pandas(dirty_sales())
    rules, local = rapidash.learn(distributed(table, 1)), rapidash.learn(table)
    assert set(local) - set(rules) == {DC("zip -> state")}  # Its exceptions need suspects.
    assert {dc for dc in rules if dc.kind == "row"} >= {dc for dc in local if dc.kind == "row"}


def test_discover_adds_only_what_holds_beyond_the_sample(distributed, monkeypatch):
    monkeypatch.setattr(backend, "SAMPLE_ROWS", 400)
    monkeypatch.setattr(backend, "BLOCK_ROWS", 10**6)
    table = sales(4000)[["plan", "messages", "net", "tax", "total"]]
    table.loc[table.index[table.plan == "no"][-1], "messages"] = 3
    options = {"formulas": True, "conditions": True, "column_rules": True, "max_predicates": 2}
    rules = rapidash.discover(distributed(pa.Table.from_pandas(table)), **options).collect()
    assert {DC(LAWS[1]), DC(LAWS[5])} <= set(rules)
    assert rapidash.check(table, rules).passed
    lengths = [len(dc.predicates) for dc in rules]
    assert lengths == sorted(lengths)
