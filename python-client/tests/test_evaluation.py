"""What statements mean on each type, with the broken rows worked out by hand."""

import datetime as dt
import math
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import rapidash

_MAX = 2**63 - 1
_DAY = dt.date(2024, 2, 28)


def _days(*offsets):
    return [None if days is None else _DAY + dt.timedelta(days) for days in offsets]


def _decimals(kind, *texts):
    return pa.array([Decimal(text) for text in texts], kind)


_SUM = {"a": [0.1, 0.1, 1e12], "b": [0.2, 0.2, -1e12], "c": [0.3, 0.300001, 1.0]}
_STAY = {"a": _days(0, 0, 0), "b": _days(2, 3, None), "n": [2, 2, 2], "f": [2.0, 2.5, math.nan]}
_TOKYO = pa.array([dt.datetime(2023, 12, 31, h) for h in (14, 15)], pa.timestamp("s", "Asia/Tokyo"))
_BERLIN = pa.array(
    [dt.datetime(2024, month, 1, 10) for month in (1, 7)], pa.timestamp("ns", "Europe/Berlin")
)
_SIZES = pd.Categorical(["S", "L", None, "M"], ["S", "M", "L"], ordered=True)

_CASES = [
    ("c == a + b", _SUM, [1]),
    ("c == a + b within 0.00001", _SUM, []),
    ("a + b > c", _SUM, [0, 1, 2]),
    ("a == b", {"a": [0.1 + 0.2], "b": [0.3]}, [0]),
    ("c == a + b", {"a": np.float32([0.1]), "b": [0.2], "c": [0.3]}, []),
    ("f == a + b", {"f": [2.0**60] * 2, "a": [2**60] * 2, "b": [0, 1]}, [1]),
    ("a + 1 > a and a * a > 0 and -a - 1 != a", {"a": [_MAX, -_MAX - 1]}, []),
    ("a - 1 >= 0", {"a": pa.array([0, 2**64 - 1], pa.uint64())}, [0]),
    ("a * 3 == 0.3", {"a": _decimals(pa.decimal128(38, 30), "0.1", f"0.1{'0' * 26}1")}, [1]),
    (
        "round(a, 1) in (0.3, -0.3)",
        {"a": _decimals(pa.decimal128(5, 2), ".25", "-.25", ".24")},
        [2],
    ),
    ("round(a) == b", {"a": [2.5, -2.5, 0.49999999999999994], "b": [3, -3, 0]}, []),
    ("a % 3 == -1 and a / 2 == -3.5", {"a": [-7, 2]}, [1]),
    ("a / b is not null", {"a": [1, 0, 1], "b": [0, 0, 2]}, [0, 1]),
    ("ln(a) < 0 or sqrt(a) < 0", {"a": [-1, 0, 1]}, [2]),
    ("not (a > 0 or b > 0)", {"a": [None, None, 0], "b": [1, 0, 0]}, [0]),
    ("coalesce(a, b, 0) > 0", {"a": [None, None, 1], "b": [0.5, None, -1]}, [1]),
    ("b - a <= interval '2 days'", _STAY, [1]),
    ("b == a + n * interval '1 day'", _STAY, [1]),
    ("b <= a + f * interval '1 day'", _STAY, [1]),
    ("(b - a) / interval '12 hours' == 2 * n", _STAY, [1]),
    ("b == a + interval '60 hours' within interval '12 hours'", _STAY, []),
    ("b - '2024-01-01' < interval '61 days'", _STAY, [1]),
    ("coalesce(b, '9999-12-31') < '2024-03-02'", _STAY, [1, 2]),
    ("month(b) == 3 and day(b) == 1", _STAY, [1]),
    ("year(a) == 2023", {"a": _TOKYO}, [1]),
    ("hour(a) == 11", {"a": _BERLIN}, [1]),
    ("hour(a) == 8 and minute(a) < 30", {"a": [dt.time(8, 29), dt.time(8, 30)]}, [1]),
    ("abs(a) / 2 < interval '1 s'", {"a": pd.to_timedelta([-1.9, -2], unit="s")}, [1]),
    ("length(a) == 2", {"a": ["é😀", "abc", None]}, [1]),
    ("upper(trim(a)) == 'É'", {"a": [" é ", "\té"]}, [1]),
    (r"a matches '\pL\d+'", {"a": ["é1", "a12", "a1 ", "a1\n", None]}, [2, 3]),
    ("a < 'L'", {"a": _SIZES}, [1]),
    ("lower(a) in ('s', 'm')", {"a": _SIZES}, [1]),
    ("coalesce(a, 'S') != 'S'", {"a": _SIZES}, [0, 2]),
    ("a in (0.1, 2)", {"a": np.float32([0.1, 2, 0.2])}, [2]),
    ("a in (1, 'x')", {"a": pd.Series([1, "x", "1"], dtype=object)}, [2]),
    ("coalesce(a, false) == false", {"a": [None, False, True]}, [2]),
    ("a + b > 0 and a matches 'x' and a in (1)", {"a": pa.nulls(1), "b": [1]}, []),
]


def _table(columns):
    if any(isinstance(column, pd.Series) for column in columns.values()):
        return pd.DataFrame(columns)
    return pa.table({name: pa.array(column) for name, column in columns.items()})


@pytest.mark.parametrize(("statement", "columns", "broken"), _CASES, ids=[c[0] for c in _CASES])
def test_the_rows_that_break_a_statement(statement, columns, broken):
    assert rapidash.suspects(_table(columns), statement).tolist() == broken


@pytest.mark.parametrize(
    ("statement", "broken"),
    [("a + 1 > 5", []), ("a + 1 < 9", [0]), ("a in (5)", [0]), ("b not matches 'y'", [])],
)
def test_missing_as_a_value(statement, broken):
    table = pa.table({"a": [None, 5], "b": [None, "x"]})
    assert rapidash.suspects(table, statement, nulls="value").tolist() == broken


@pytest.mark.parametrize("method", ["auto", "range-tree", "kd-tree"])
def test_expressions_across_rows_have_no_allowance(method):
    table = pa.table({"a": [0.1, 0.3, 0.5], "b": pa.array(["x", "X", "y"]).dictionary_encode()})
    assert rapidash.count_violations(table, "not(t.a == s.a + 0.2)", method=method) == 1
    assert rapidash.count_violations(table, "unique(lower(b))", method=method) == 2


@pytest.mark.parametrize(
    ("statement", "hint"),
    [
        ("end - start <= 30", "interval '30 days'"),
        ("end == start + n", "n * interval '1 day'"),
        ("end == start within 1", "interval '1 day'"),
        ("round(end - start) > 0", "/ interval '1 day'"),
        ("end + start > start", "a time minus a time is a duration"),
        ("n == 1 within interval '1 day'", "Write a number after within"),
        ("name + name == 'x'", "does not join text"),
        ("flag + 1 > 0", "true or false"),
        ("n matches '1'", "Read the column as text"),
        ("n in (1, 'x')", "without quotes"),
        ("year(n) > 0", "year() takes a date or a timestamp, not 'n' (int64)"),
        ("year(iso) > 0", "'iso' are times written as text"),
        ("name > 0", "If the column should hold numbers, convert it.\n"),
        ("name == 0", "Write a quoted string"),
        ("digits > 0", "'digits' are numbers written as text"),
        ("coalesce(n, name) > 0", "cannot compare 'n' (int64) with 'name' (text)"),
    ],
)
def test_a_wrong_type_gets_the_spelling_that_works(statement, hint):
    columns = {"start": _days(0), "end": _days(1), "n": [1], "name": ["x"], "flag": [True]}
    table = pa.table({**columns, "iso": ["2024-01-01"], "digits": ["12"]})
    with pytest.raises(rapidash.ConstraintError) as raised:
        rapidash.verify(table, statement)
    assert hint in str(raised.value)


@pytest.mark.parametrize(
    "rule",
    ["price > 0", "price in (1)", "2 * price > n", "abs(price) > 1", "not(s.n < t.price)"],
)
def test_the_cell_that_makes_a_column_text_is_named(rule, recwarn):
    prices = ["1.5"] * 300_000
    prices[290_000] = "n.a."
    with pytest.raises(rapidash.ConstraintError, match=r"row 290000 holds 'n\.a\.'") as raised:
        rapidash.verify(pd.DataFrame({"price": prices, "n": 1}), rule)
    assert "quote" not in str(raised.value)
    assert rule.startswith("not") or not recwarn.list


def test_the_longest_sums_and_lists():
    table = pa.table({"a": pa.array([1, 3]).dictionary_encode(), "f": [990.0, 0.5]})
    assert rapidash.suspects(table, f"f == {' + '.join('a' * 990)}").tolist() == [1]
    assert rapidash.verify(table, f"unique({' + '.join('a' * 490)})")
    listed = np.random.default_rng(1).choice(30_000, 10_000, replace=False)
    broken = rapidash.suspects(pa.table({"a": range(30_000)}), f"a not in {listed.tolist()}")
    assert broken.tolist() == sorted(listed)


def test_a_statement_that_does_not_fit_hides_no_other():
    report = rapidash.check(pa.table({"a": [1, -1, -2]}), ["a > 0", "a matches 'x'", "a < 0"])
    assert report.to_pandas()["passed"].tolist() == [False, False, False]
    assert report.to_pandas()["violations"].iloc[[0, 2]].tolist() == [2, 1]
