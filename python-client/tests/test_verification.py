import csv
import json
from decimal import Decimal
from pathlib import Path

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import oracle
import rapidash
from rapidash import DC

METHODS = ["auto", "range-tree", "kd-tree"]
CASES = [
    json.loads(line)
    for line in (Path(__file__).parent / "cases/verify.jsonl").read_text("utf-8").splitlines()
]


def pairs_of(frame):
    return list(zip(frame["s"], frame["t"], strict=True))


def assert_answers(data, rows, rule, nulls, expected):
    for method in METHODS:
        verdict = rapidash.verify(data, rule, nulls=nulls, method=method)
        assert bool(verdict) == verdict.holds == (not expected)
        assert verdict.witness in (expected or [None])
        assert rapidash.count_violations(data, rule, nulls=nulls, method=method) == len(expected)
    assert pairs_of(rapidash.violations(data, rule, nulls=nulls, limit=None)) == expected
    blame = [sum(row in pair for pair in expected) for row in range(rows)]
    assert rapidash.blame(data, rule, nulls=nulls).tolist() == blame
    suspects = set(rapidash.suspects(data, rule, nulls=nulls).tolist())
    assert all(suspects & set(pair) for pair in expected)


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_case(case):
    table = pa.table(
        {
            name: pa.array(column["values"], pa.type_for_alias(column["type"]))
            for name, column in case["columns"].items()
        }
    )
    expected = sorted(map(tuple, case["violations"]))
    assert_answers(table, len(table), case["rule"], case["nulls"], expected)


NUMBERS = {
    pa.int8(): [-128, 0, 1, 2, 127],
    pa.int64(): [-(2**63), 0, 1, 2, 2**53 + 1, 2**63 - 1],
    pa.uint64(): [0, 1, 2, 2**53, 2**63, 2**64 - 1],
    pa.float32(): [-0.0, 0.5, 1.0, 2.0, float("inf")],
    pa.float64(): [float("-inf"), -0.0, 0.0, 0.1, 0.5, 2.0, 2.0**53, 2.0**63],
    pa.decimal128(5, 2): [Decimal("0.1"), Decimal("0.5"), Decimal(1), Decimal(2)],
    pa.decimal128(38, 1): [Decimal("0.1"), Decimal(2), Decimal(2**53 + 1), Decimal(2**64 - 1)],
}


@st.composite
def number_tables(draw):
    rows = draw(st.integers(0, 7))
    columns = {}
    for name in "abc":
        kind = draw(st.sampled_from(list(NUMBERS)))
        values = st.sampled_from([*NUMBERS[kind], None])
        columns[name] = pa.array(draw(st.lists(values, min_size=rows, max_size=rows)), kind)
    return pa.table(columns)


CELLS = st.sampled_from([f"{side}.{name}" for side in "st" for name in "abc"])
PREDICATES = st.tuples(CELLS, st.sampled_from(list(oracle.OPERATORS)), CELLS)


@settings(max_examples=120, deadline=None, derandomize=True, database=None)
@given(
    number_tables(),
    st.lists(PREDICATES, min_size=1, max_size=3),
    st.sampled_from(["skip", "value"]),
)
def test_numbers_of_all_types_compare_exactly(table, predicates, nulls):
    expected = oracle.violations(table.to_pydict(), predicates, nulls)
    assert_answers(table, len(table), oracle.text_of(predicates), nulls, expected)


TYPED = pd.DataFrame(
    {
        "day": pd.to_datetime(["2024-03-01", "2024-03-02"]).date,
        "naive": pd.to_datetime(["2024-03-01 00:00", "2024-03-02 08:30"]),
        "paris": pd.to_datetime(["2024-03-01 01:00", "2024-03-02 09:30"]).tz_localize("CET"),
        "utc": pd.to_datetime(["2024-03-01 00:00", "2024-03-02 09:30"], utc=True).as_unit("s"),
        "clock": pd.to_datetime(["2024-03-01 08:00", "2024-03-01 17:30"]).time,
        "wait": pd.to_timedelta(["90s", "2D"]),
        "size": pd.Categorical(["small", "large"], ["small", "medium", "large"], ordered=True),
        "word": ["small", "medium"],
        "half": np.array([0.1, 0.2], np.float16),
        "single": np.array([0.1, 0.2], np.float32),
        "double": [0.1, 2.0**53],
        "open": [True, False],
    }
)


@pytest.mark.parametrize(
    ("predicate", "rows"),
    [
        ("s.day == s.naive", [0]),
        ("s.day < '2024-03-01T00:00:01'", [0]),
        ("s.naive >= '2024-03-02 08:30'", [1]),
        ("s.naive == '2024-03-01'", [0]),
        ("s.paris == s.utc", [0]),
        ("s.utc == '2024-03-02T10:30+01:00'", [1]),
        ("s.paris == '2024-03-01T00:00:00Z'", [0]),
        ("s.clock > '12:00'", [1]),
        ("s.wait <= 'PT1M30S'", [0]),
        ("s.size > 'medium'", [1]),
        ("s.size == s.word", [0]),
        ("s.size != 'huge'", [0, 1]),
        ("s.half == 0.1", [0]),
        ("s.single == 0.1", [0]),
        ("s.double == 0.1", [0]),
        ("s.double == 9007199254740993", []),
        ("s.double < 1e999", [0, 1]),
        ("s.open == true", [0]),
    ],
)
def test_constants_and_columns_meet_by_value(predicate, rows):
    assert rapidash.suspects(TYPED, f"not({predicate})").tolist() == rows


@pytest.mark.parametrize(
    ("predicate", "message"),
    [
        ("s.naive < t.utc", r"'naive' \(timestamp without a zone\) with 'utc' \(timestamp in UTC"),
        ("s.word == t.double", r"'word' \(text\) with 'double' \(float64\)"),
        ("s.utc < '2024-03-01'", "with a zone"),
        ("s.day < '1 March'", "ISO 8601"),
        ("s.double < '3'", "without quotes"),
        ("s.open == 1", "true or false"),
        ("s.size < 'huge'", "not among the categories"),
        ("s.size < s.word", "same ordered categories"),
        ("s.dubble < 0", "Did you mean 'double'"),
        ("s.double <", r"\^"),
    ],
)
def test_a_bad_rule_names_its_cause_and_the_engine_lives_on(predicate, message):
    with pytest.raises(rapidash.ConstraintError, match=message):
        rapidash.verify(TYPED, f"not({predicate})")
    assert rapidash.verify(TYPED, "not(s.word == t.word)")


@pytest.mark.parametrize(
    ("call", "options"),
    [
        (rapidash.verify, {"nulls": "drop"}),
        (rapidash.verify, {"method": "fast"}),
        (rapidash.verify, {"row_id": "word"}),
        (rapidash.violations, {"limit": -1}),
        (rapidash.violations, {"limit": 1.5}),
        (rapidash.check, {"tolerance": 1}),
        (rapidash.check, {"tolerance": float("nan")}),
    ],
)
def test_bad_options(call, options):
    with pytest.raises(rapidash.OptionError, match=next(iter(options))):
        call(TYPED, "not(s.word == t.word)", **options)


def test_violations_give_the_first_pairs_with_the_values_read():
    frame = pd.DataFrame({"a": [3, 1, 2], "b": [0, 5, 4]}, index=list("xyz"))
    listed = rapidash.violations(frame, "not(s.a < t.b and s.a != t.a)", limit=2)
    assert listed.to_dict("list") == {
        "s": [0, 0],
        "t": [1, 2],
        "s.a": [3, 3],
        "t.a": [1, 2],
        "t.b": [5, 4],
    }
    assert listed.attrs["truncated"] is True
    assert rapidash.violations(frame, "not(s.a < t.b)", limit=4).attrs["truncated"] is False
    assert rapidash.blame(frame, "not(s.a > 2)").to_dict() == {"x": 1, "y": 0, "z": 0}


def test_counts_and_suspects_need_no_list_of_pairs():
    rows = 400_000
    frame = pd.DataFrame({"x": np.arange(rows), "y": np.arange(rows)})
    assert rapidash.count_violations(frame, "not(s.x < t.y)") == rows * (rows - 1) // 2 > 2**32
    frame.loc[1000::1000, "y"] = -1 - frame["x"]
    rule = DC.monotone("x", "y")
    assert rapidash.suspects(frame, rule).tolist() == list(range(1000, rows, 1000))
    assert pairs_of(rapidash.violations(frame, rule, limit=2)) == [(0, 1000), (0, 2000)]


@pytest.mark.parametrize("spoiled", [5, 3000, 299_999])
def test_one_wrong_row_is_found_wherever_it_lies(spoiled):
    rows = 300_000
    random = np.random.default_rng(spoiled)
    x = random.permutation(rows)
    frame = pd.DataFrame(
        {"x": x * 1e-3, "y": x // 7, "group": x % 1000, "label": (x % 10).astype(str)}
    )
    frame["key"] = frame["label"] + x.astype(str)
    frame["end"] = frame["x"] + 0.5
    rules = {
        DC.unique("key"): ("key", frame["key"][0]),
        DC.determines("group", "label"): ("label", "other"),
        DC.monotone("x", "y", within="label"): ("y", -1),
        DC.no_overlap("x", "end", within="group"): ("end", 1e6),
    }
    for rule, (column, value) in rules.items():
        assert rapidash.verify(frame, rule)
        broken = frame.copy()
        broken.loc[spoiled, column] = value
        assert spoiled in rapidash.verify(broken, rule).witness


def test_check_uses_the_settings_of_a_rule_set_unless_told_otherwise():
    frame = pd.DataFrame({"id": [*range(70), *[None] * 30], "tags": [[]] * 100})
    key = rapidash.RuleSet(["not(s.id == t.id)"], nulls="value", tolerance=0.29)
    assert rapidash.check(frame, key).passed
    assert not rapidash.check(frame, key, tolerance=0.28)
    assert rapidash.check(frame, key, nulls="skip", tolerance=0)

    report = rapidash.check(frame, ["not(s.gone < 0)", "not(s.tags == t.tags)", "not(s.id < 2)"])
    assert report.to_pandas()["violations"].tolist() == [pd.NA, pd.NA, 2]
    assert not report.to_pandas()["passed"].any()


def test_hospital(public_data):
    with (public_data / "hospital_expected.csv").open() as file:
        expected = list(csv.DictReader(file))
    with rapidash.load(public_data / "hospital.csv", types="text") as table:
        report = rapidash.check(table, public_data / "hospital_rules.txt").to_pandas()
        for known, found in zip(expected, report.itertuples(), strict=True):
            assert DC(found.rule) == DC(known["rule"])
            assert (found.violations, found.rows) == (int(known["violations"]), int(known["rows"]))
            assert len(rapidash.suspects(table, found.rule)) == int(known["fewest_removals"])
