"""Spark gives the answers of one machine. Small samples and blocks force the large paths."""

import datetime as dt
import math
import random
import time
import uuid
import zipfile
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal

import pandas as pd
import pyarrow as pa
import pytest

import rapidash
from rapidash import DC

sql = pytest.importorskip("pyspark.sql")

pytestmark = pytest.mark.usefixtures("large_spark_paths")

_DAY = dt.datetime(2024, 3, 31)
_BIG = 2**53
_KEY = "not(s.id == t.id)"
_POOLS = {
    "int": (pa.int64(), [0, 1, 2, -3, _BIG, _BIG + 1]),
    "small": (pa.int8(), [0, 1, 2, -3]),
    "double": (pa.float64(), [0.0, -0.0, 1.0, 0.1, -3.0, float(_BIG), math.nan, math.inf]),
    "float": (pa.float32(), [-0.0, 1.0, 0.1, 2.5, math.nan, math.inf, -math.inf]),
    "cents": (pa.decimal128(9, 2), [Decimal(v) for v in ("0", "1", "0.1", "2.5", "-3")]),
    "wide": (pa.decimal128(38, 4), [Decimal(v) for v in (0, 1, "0.1", -3, _BIG + 1, "-1e30")]),
    "text": (pa.string(), ["", "a", "A", "a ", "\uffff", "\U0001f600"]),
    "word": (pa.string(), ["a", "A", "b", "é", "\U0001f600"]),
    "date": (pa.date32(), [(_DAY + dt.timedelta(days)).date() for days in (0, 1, -30000)]),
    "naive": (pa.timestamp("us"), [_DAY + dt.timedelta(hours=h) for h in (0, 2.5, 24)]),
    "zoned": (pa.timestamp("us", "UTC"), [_DAY + dt.timedelta(hours=h) for h in (0, 1, 2)]),
    "flag": (pa.bool_(), [False, True]),
    "bytes": (pa.binary(), [b"", b"\x00", b"\xff"]),
}
_FAMILIES = [
    ["int", "small", "double", "float", "cents", "wide"],
    ["int", "double", "wide"],
    ["text", "word"],
    ["date", "naive"],
    ["zoned"],
    ["flag"],
    ["bytes"],
]


def mixed_table(rng, rows=120):
    """Every type, with missing values, and with most rows on one value in some columns."""
    columns = {"id": pa.array(range(rows))}
    for name, (kind, pool) in _POOLS.items():
        values = [*pool, None]
        weights = [1] * len(values)
        weights[rng.randrange(len(values))] = rng.choice([1, 20])
        columns[name] = pa.array(rng.choices(values, weights, k=rows), kind)
    return pa.table(columns)


def random_rule(rng):
    predicates = []
    for place in range(rng.randint(1, 3)):
        left, right = rng.choices(rng.choice(_FAMILIES), k=2)
        operators = ["==", "!=", "<", "<=", ">", ">="] + ["=="] * (6 if place == 0 else 0)
        sides = rng.choice(["st"] * 5 + ["ts", "ss", "tt"])
        predicates.append(f"{sides[0]}.{left} {rng.choice(operators)} {sides[1]}.{right}")
    if rng.random() < 0.25:
        predicates.append(rng.choice(["s.double is null", "t.cents >= 0.1", "s.text != 'a'"]))
    return f"not({' and '.join(predicates)})"


def assert_same_verdict(frame, table, rule, nulls="skip"):
    verdict = rapidash.verify(frame, rule, nulls=nulls, row_id="id")
    assert verdict.holds == rapidash.verify(table, rule, nulls=nulls).holds, rule
    if not verdict.holds:
        listed = rapidash.violations(table, rule, nulls=nulls, limit=None)
        assert verdict.witness in set(zip(listed["s"], listed["t"], strict=True)), rule


@pytest.mark.parametrize("seed", range(4))
def test_random_rules_have_the_local_answers(distributed, seed):
    rng = random.Random(seed)
    table = mixed_table(rng)
    frame = distributed(table, [1, 2, 5, 3][seed])
    frame = frame.repartition(4) if seed == 3 else frame
    nulls = ["skip", "value"][seed % 2]
    rules = [random_rule(rng) for _ in range(8)]
    for rule in rules[:5]:
        expected = rapidash.count_violations(table, rule, nulls=nulls)
        assert rapidash.count_violations(frame, rule, nulls=nulls) == expected, rule
    assert_same_verdict(frame, table, rules[5], nulls)
    reports = [rapidash.check(data, rules[5:], nulls=nulls) for data in (frame, table)]
    # Spark picks no suspects.
    pd.testing.assert_frame_equal(*(r.to_pandas(True).drop(columns="exceptions") for r in reports))


@pytest.mark.parametrize(
    ("left", "right"),
    [
        ("int", "double"),
        ("float", "double"),
        ("cents", "wide"),
        ("wide", "int"),
        ("small", "cents"),
        ("date", "naive"),
        ("text", "word"),
    ],
)
def test_equal_values_of_two_columns_meet(distributed, left, right):
    table = mixed_table(random.Random(7))
    rule = f"not(s.{left} == t.{right})"
    expected = rapidash.count_violations(table, rule)
    assert rapidash.count_violations(distributed(table), rule) == expected > 0


@pytest.mark.parametrize(
    "rule",
    [
        "not(s.x < t.x and s.y > t.y)",
        "not(s.group == t.group and s.x < t.x and s.y > t.y)",
        "not(s.x < t.end and t.x < s.end)",
        "not(s.x == t.end and s.y > t.y)",
    ],
)
def test_rare_violations_are_found_in_a_split_group(distributed, rule):
    x = random.Random(1).sample(range(200), 200)
    rows = pd.DataFrame({"id": range(200), "x": x, "y": x, "end": x})
    rows["end"] += 1
    rows["group"] = rows["id"].where(rows["id"] < 20, -1)
    if "==" in rule and "end" in rule:
        rows["y"] = -rows["y"]
    assert rapidash.verify(distributed(pa.table(rows)), rule).holds
    rows.loc[150, ["y", "end"]] = [-1000, rows.loc[150, "x"] + 3]
    frame = distributed(pa.table(rows))
    assert not rapidash.verify(rows, rule).holds
    assert_same_verdict(frame, rows, rule)
    for limit in (1, None):
        listed = rapidash.violations(frame, rule, limit=limit, row_id="id")
        expected = rapidash.violations(rows, rule, limit=limit)
        pd.testing.assert_frame_equal(listed, expected)
        assert listed.attrs == expected.attrs


@pytest.mark.parametrize("nulls", ["skip", "value"])
def test_expressions_have_the_local_answers(distributed, nulls):
    table = mixed_table(random.Random(7))
    frame = distributed(table)
    rules = [
        "int * cents + wide > double or word matches '[a-z]'",
        "not(s.int + 1 == t.wide * 1 and s.id - t.id > 30)",
        "not(s.naive <= t.naive and t.naive < s.naive + interval '3 hours')",
        "lower(word) -> year(date)",
        "not(s.small / 2 == t.float and abs(s.id - t.id) < 9)",
    ]
    for rule in rules:
        expected = rapidash.count_violations(table, rule, nulls=nulls)
        assert rapidash.count_violations(frame, rule, nulls=nulls) == expected > 0, rule


def test_a_row_rule_may_have_a_tolerance_of_its_own(spark):
    rules = [rapidash.DC("id % 10 > 0", tolerance=share) for share in (0.1, 0.09)]
    report = rapidash.check(spark.range(100), rules, min_rows=101)
    assert report.to_pandas().passed.tolist() == [True, False]
    assert "too few rows" in repr(report)
    assert "difference" in repr(report)


def test_a_rule_on_two_rows_with_its_own_tolerance_must_hold_exactly(spark):
    rules = [DC(f"unique({name})", tolerance=0.1) for name in ("id", "half")]
    report = rapidash.check(spark.range(10).selectExpr("id", "id div 2 half"), rules)
    assert report.to_pandas().passed.tolist() == [True, False]
    assert "it has violations, and tolerance is not offered" in repr(report)


def test_a_violation_that_lies_only_between_two_blocks(spark):
    # Each half is in order, and no row of the first is near one of the second.
    frame = spark.range(400, numPartitions=2).selectExpr("id", "id in (40, 390) as odd")
    rule = "not(s.id < t.id and s.odd == true and t.odd == true)"
    assert rapidash.verify(frame, rule, row_id="id").witness == (40, 390)


def test_values_come_back_as_they_are(distributed):
    table = mixed_table(random.Random(3), 40)
    rule = f"not({' and '.join(f's.{name} == s.{name}' for name in _POOLS)})"
    listed = rapidash.violations(distributed(table), rule, nulls="value", row_id="id")
    expected = rapidash.violations(table, rule, nulls="value")
    assert list(listed.columns) == list(expected.columns)
    for name in listed.columns:
        ours, theirs = ([None if pd.isna(v) else v for v in f[name]] for f in (listed, expected))
        assert ours == theirs, name


def test_without_row_id_rows_go_by_their_values(spark):
    frame = spark.sql("select * from values (1, 'x'), (1, 'y'), (2, 'x') as t(`a.b`, `A.b`)")
    rule = "not(s.`a.b` == t.`a.b` and s.`A.b` < t.`A.b`)"
    verdict = rapidash.verify(frame, rule)
    assert verdict.witness == ({"a.b": 1, "A.b": "x"}, {"a.b": 1, "A.b": "y"})
    assert "[y]" in repr(verdict)
    listed = rapidash.violations(frame, rule)
    assert listed.to_dict("records") == [{"s.a.b": 1, "t.a.b": 1, "s.A.b": "x", "t.A.b": "y"}]
    assert "A.b" in rapidash.check(frame, [rule]).to_html()


def test_collations_and_types_that_parquet_lacks(spark):
    frame = spark.range(100).selectExpr(
        "collate(concat(if(id % 2 = 0, 'a', 'A'), id div 2), 'UTF8_LCASE') as name",
        "make_dt_interval(0, 0, 0, id) as span",
        "null as nothing",
    )
    rules = [DC.unique("name"), "not(s.name < 'a')", DC.unique("span"), "not(s.nothing == t.name)"]
    report = rapidash.check(frame.repartition(3), rules).to_pandas()
    assert report["violations"].tolist() == [0, 50, 0, 0]


@pytest.mark.parametrize(
    ("setting", "value", "cell", "expression"),
    [
        ("legacy.timeParserPolicy", "LEGACY", "1/2/2020", "try_to_timestamp(x, 'MM/dd/yyyy')"),
        ("session.timeZone", "Asia/Tokyo", "2020-01-01 23:00:00Z", "hour(timestamp(x))"),
        ("ansi.enabled", "false", "seven", "coalesce(int(x), 0)"),
        ("caseSensitive", "true", "<r><A>1</A></r>", "coalesce(from_xml(x, 'a int').a, 0)"),
        ("mapKeyDedupPolicy", "LAST_WIN", "k:1,k:2", "str_to_map(x)['k']"),
    ],
)
@pytest.mark.parametrize("shuffled", [False, True])
def test_tasks_run_with_the_sessions_settings(
    spark, tmp_path, setting, value, cell, expression, shuffled
):
    (tmp_path / "cells.txt").write_text(f"{cell}\n{cell}\n")
    session = spark.newSession()
    session.conf.set(f"spark.sql.{setting}", value)
    cells = session.read.text(str(tmp_path)).toDF("x")
    frame = (cells.repartition(2) if shuffled else cells).selectExpr(f"string({expression}) id")
    listed = rapidash.violations(frame, _KEY)
    assert listed["s.id"].tolist() == [row.id for row in frame.collect()]
    if not shuffled:
        assert list(rapidash.discover(frame)) == [DC("not(s.id != t.id)")]


def test_ordering_text_that_looks_like_numbers_warns(spark):
    with pytest.warns(match="column 'a.b' is text that looks like numbers"):
        assert not rapidash.verify(spark.sql("select '10' `a.b`"), "not(s.`a.b` < '9')")


def test_tiny_tables(spark):
    nothing = spark.range(5).where("false")
    assert rapidash.verify(nothing, "not(s.id == t.id)").holds
    assert rapidash.count_violations(nothing, "not(s.id <= t.id)") == 0
    assert list(rapidash.violations(nothing, "not(s.id > 0)").columns) == ["s.id"]
    with pytest.warns(UserWarning, match="no rows"):
        assert rapidash.check(nothing, ["id > 0"]).passed
    with pytest.warns(UserWarning, match="fewer than two rows"):
        assert list(rapidash.discover(spark.range(1))) == []
    with pytest.warns(UserWarning, match="fewer than two rows"):
        assert list(rapidash.learn(nothing)) == []


def eventually(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.05)


def slow_rows(spark, where="true"):
    """Rows that take a day to read."""
    pause = "reflect('java.lang.Thread', 'sleep', 20L)"
    return spark.range(10**7, numPartitions=2).where(f"if({where}, {pause}, '') is not null")


def test_closing_a_search_cancels_its_spark_jobs(spark):
    running = spark.sparkContext.statusTracker().getActiveJobsIds
    search = rapidash.discover(slow_rows(spark))
    eventually(running)
    search.close()
    eventually(lambda: not running())
    limited = rapidash.discover(slow_rows(spark), time_limit=0.5)
    assert list(limited) == []
    assert not limited.complete
    with pytest.warns(UserWarning, match="time limit cut the learning short"):
        assert list(rapidash.learn(slow_rows(spark), time_limit=0.5)) == []
    eventually(lambda: not running())


@pytest.fixture
def job_group(spark):
    context = spark.sparkContext
    name = uuid.uuid4().hex
    context.setJobGroup(name, "nightly checks")
    context.setLocalProperty("team", "billing")
    yield name
    context._jsc.clearJobGroup()
    context.setLocalProperty("team", None)


def test_jobs_keep_the_callers_group_and_properties(spark, job_group):
    def team(_):
        from pyspark import TaskContext

        return (TaskContext.get().getLocalProperty("team"),)

    context = spark.sparkContext
    jobs_of = context.statusTracker().getJobIdsForGroup
    frame = spark.createDataFrame(context.range(30, numSlices=1).map(team), "team string")
    strays = set(jobs_of(None))
    assert rapidash.count_violations(frame, "not(s.team == 'billing')") == 30
    assert rapidash.discover(spark.range(50)).collect()
    eventually(lambda: len(jobs_of(job_group)) > 3)
    assert set(jobs_of(None)) <= strays
    assert context.getLocalProperty("spark.job.description") == "nightly checks"
    assert not context.getJobTags()


@pytest.mark.parametrize(
    "call",
    [
        lambda f: rapidash.count_violations(f, _KEY),
        lambda f: list(rapidash.discover(f)),
        rapidash.learn,
    ],
)
def test_cancelling_the_group_ends_the_call(spark, job_group, call):
    context = spark.sparkContext
    running = context.statusTracker().getActiveJobsIds
    eventually(lambda: not running())
    with ThreadPoolExecutor() as pool:
        pool.submit(lambda: (eventually(running), context.cancelJobGroup(job_group)))
        with pytest.raises(rapidash.EngineError, match=f"cancelled job group {job_group}"):
            call(slow_rows(spark))
    eventually(lambda: not running())


def test_the_sessions_tags_stop_a_search(spark):
    running = spark.sparkContext.statusTracker().getActiveJobsIds
    eventually(lambda: not running())
    spark.addTag("nightly")
    try:
        search = rapidash.discover(slow_rows(spark))
        eventually(running)
        spark.interruptTag("nightly")
    finally:
        spark.removeTag("nightly")
    eventually(lambda: not running())
    with pytest.raises(rapidash.EngineError, match="cancelled"):
        list(search)


def test_the_first_violation_cancels_the_rest(spark):
    frame = slow_rows(spark, "id >= 5000000")
    assert rapidash.verify(frame, "not(s.id == 1000)").witness == ({"id": 1000}, {"id": 1000})
    eventually(lambda: not spark.sparkContext.statusTracker().getActiveJobsIds())


def test_a_failing_frame_gives_its_cause_without_a_trace(spark):
    frame = spark.range(9).selectExpr("if(id = 7, raise_error('bad seven'), id) as id")
    with pytest.raises(rapidash.EngineError, match="bad seven") as raised:
        rapidash.count_violations(frame, "not(s.id < 0)")
    assert "\tat " not in str(raised.value)


@pytest.mark.parametrize(
    ("call", "error", "message"),
    [
        (rapidash.load, "DataError", "load is not offered"),
        (rapidash.audit, "OptionError", "audit is not offered on Spark. Audit a part"),
        (lambda f: rapidash.blame(f, _KEY), "OptionError", "blame is not offered"),
        (lambda f: rapidash.suspects(f, _KEY), "OptionError", "suspects is not offered"),
        (lambda f: rapidash.verify(f, _KEY, method="kd-tree"), "OptionError", "kd-tree"),
        (lambda f: rapidash.check(f, [_KEY], against=f), "OptionError", "against.*unionByName"),
        (lambda f: rapidash.check(f, [_KEY], tolerance=0.1), "OptionError", "tolerance"),
        (lambda f: rapidash.discover(f, tolerance=0.1), "OptionError", "tolerance"),
        (lambda f: rapidash.discover(f, row_order=True), "OptionError", "row_order"),
        (lambda f: rapidash.discover(f, cross_column=True), "OptionError", "cross_column"),
        (lambda f: rapidash.discover(f, columns=["list"]), "ConstraintError", "array<bigint>"),
        (lambda f: rapidash.verify(f, _KEY, row_id="idd"), "OptionError", "mean 'id'"),
        (lambda f: rapidash.verify(f, "not(s.idd == 1)"), "ConstraintError", "mean 'id'"),
        (lambda f: rapidash.verify(f, "not(s.`#row` == 1)"), "ConstraintError", "position"),
        (lambda f: rapidash.verify(f, "not(s.at < t.day)"), "ConstraintError", "with a zone"),
        (lambda f: rapidash.verify(f.select("id", "id"), _KEY), "ConstraintError", "several"),
        (
            lambda f: rapidash.verify(f.sparkSession.readStream.format("rate").load(), _KEY),
            "DataError",
            "foreachBatch",
        ),
    ],
)
def test_refusals(spark, call, error, message):
    frame = spark.range(3).selectExpr("id", "array(id) list", "now() at", "current_date() day")
    with pytest.raises(getattr(rapidash, error), match=message):
        call(frame)


def test_a_misfit_hides_no_other_rule_or_column(spark):
    frame = spark.range(3).selectExpr("id", "array(id) as list")
    report = rapidash.check(frame, ["not(s.id == 'x')", "not(s.list == t.list)", _KEY])
    assert report.to_pandas()["passed"].tolist() == [False, False, True]
    with pytest.warns(UserWarning, match="'list'.*left out"):
        assert list(rapidash.discover(frame)) == [DC(_KEY)]


def test_a_null_test_works_on_any_column(spark):
    frame = spark.range(3).selectExpr("id", "if(id = 1, null, map('k', id)) as tags")
    listed = rapidash.violations(frame, "not(s.tags is null and t.tags is not null)", row_id="id")
    assert sorted(zip(listed.s, listed.t, strict=True)) == [(1, 0), (1, 2)]
    with pytest.raises(rapidash.ConstraintError, match=r"'tags'.*cannot be compared"):
        rapidash.verify(frame, "not(s.tags == t.tags)")


def test_the_jar_brings_no_library():
    with zipfile.ZipFile(rapidash.spark_jar()) as jar:
        classes = [name for name in jar.namelist() if name.endswith(".class")]
        assert all(name.startswith("org/rapidash/") for name in classes)
        assert "org/rapidash/verify/Verifier.class" in classes
        for library in (b"org/apache/arrow", b"flatbuffers", b"py4j/"):
            assert not [name for name in classes if library in jar.read(name)]
