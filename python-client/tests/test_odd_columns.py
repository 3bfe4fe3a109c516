"""Columns that allow only some comparisons, and types whose Arrow form misleads."""

import datetime as dt
import itertools
import random
from decimal import Decimal

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import rapidash
from input_cases import ipc
from input_cases.builders import BIG, coded
from rapidash import count_violations

POOL = [1001, 1001.0, "1001", "A17", "", BIG, float(BIG), 0.1, -0.0, 0, float("inf"), "é", None]


def both_ways(data):
    return data, rapidash.load(data)


def objects(*values):
    return pd.Series(values, dtype=object)


@pytest.mark.parametrize("seed", range(6))
def test_numbers_among_text_are_equal_as_in_python(seed):
    chance = random.Random(seed)
    pool = POOL + [Decimal("1001.00"), Decimal("0.1"), np.int8(0)] * (seed % 2)
    columns = {name: [1, "a", *chance.choices(pool, k=30)] for name in "ab"}
    columns["text"] = chance.choices(["1001", "A17", None], k=32)
    columns["whole"] = chance.choices([1001, 0, BIG], k=32)
    columns["real"] = chance.choices([1001.0, 0.1, float("inf")], k=32)
    frame = pd.DataFrame({name: objects(*values) for name, values in columns.items()})
    plain = {n: [int(v) if isinstance(v, np.integer) else v for v in c] for n, c in columns.items()}
    for data, other in itertools.product(both_ways(frame), columns):
        cells = itertools.product(enumerate(plain["a"]), enumerate(plain[other]))
        known = [(s == t, a == b) for (s, a), (t, b) in cells if a is not None and b is not None]
        assert count_violations(data, f"not(s.a == t.{other})") == known.count((False, True))
        assert count_violations(data, f"not(s.{other} != s.a)") == known.count((True, False))


@pytest.mark.parametrize("fraction", [0.1, Decimal("0.10")])
def test_numbers_among_text_meet_constants_and_are_shown_as_they_are(fraction):
    frame = pd.DataFrame({"id": objects(1001, "A17", 1001.0, "1001", fraction, None)})
    shown = {"1001": [1001, 1001], "'1001'": ["1001"], "0.1": [fraction], "1e400": []}
    for data in both_ways(frame):
        for constant, values in shown.items():
            assert rapidash.violations(data, f"not(s.id == {constant})")["s.id"].tolist() == values
        key, order = rapidash.check(data, ["not(s.id == t.id)", "not(s.id > 5)"])._findings
        assert key.violations == 2
        assert "mixes numbers and text" in order.error


UNION = pa.UnionArray.from_sparse(
    pa.array([0, 1, 1], pa.int8()), [pa.array([1, 2, 3]), pa.array(["a", None, "c"])]
)
SECOND_IS_MISSING = {
    "lists": objects([None], None, []),
    "dicts and arrays": objects({}, np.nan, np.zeros(2)),
    "dates and text": objects(dt.date.min, pd.NaT, "soon"),
    "a signalling NaN": objects([1], Decimal("sNaN"), 1),
    "complex": pd.Series([1j, np.nan, 0]),
    "intervals": pd.Series(pd.arrays.IntervalArray.from_tuples([(0, 1), None, (1, 2)])),
    "categories": pd.Series([(1,), None, (2,)], dtype="category"),
    "pandas on Arrow": pd.Series([[1], None, []], dtype=pd.ArrowDtype(pa.list_(pa.int8()))),
    "Polars lists": pl.Series([[1], None, []]),
    "Polars structs": pl.Series([{"a": None}, None, {"a": 1}]),
    "Polars objects": pl.Series([{1}, None, {2}], dtype=pl.Object),
    "Arrow structs": pa.array([{"a": None}, None, {"a": 1}]),
    "Arrow unions": UNION,
    "Arrow coded lists": coded([0, 1, 0], pa.array([[1], None])),
}


@pytest.mark.parametrize("name", SECOND_IS_MISSING)
def test_a_null_test_works_on_any_column(name, tmp_path):
    x = SECOND_IS_MISSING[name]
    new = {pd.Series: pd.DataFrame, pl.Series: pl.DataFrame}.get(type(x), pa.table)
    frame = new({"x": x, "id": [1, 1, 1]})
    files = [ipc(frame)(tmp_path)] if isinstance(frame, pa.Table) else []
    for data in (*both_ways(frame), *files):
        assert rapidash.suspects(data, "not(s.x is null)").tolist() == [1]
        assert count_violations(data, "not(s.id == t.id and s.x is null and t.x is not null)") == 2
        present, same = rapidash.check(data, ["not(s.x is not null)", "not(s.x == t.x)"])._findings
        assert present.violations == 2
        assert "column 'x'" in same.error


def test_a_loaded_table_shows_the_lists_that_it_was_given():
    frame = pd.DataFrame({"tags": [["a"], None]})
    table = rapidash.load(frame)
    frame.loc[0, "tags"] = None
    rapidash.shutdown()
    assert rapidash.violations(table, "not(s.tags is not null)")["s.tags"].tolist() == [["a"]]


ASCENDING = {
    "enum('S', 'M', 'L')": ["S", "M", "L"],
    "hugeint": [-(2**127), -1, 10**38, 2**127 - 1],
    "uhugeint": [0, 2**64, 2**127, 2**128 - 1],
    "bit": ["0", "00", "01", "011111111", "1"],
    "interval": ["1 microsecond", "25 hours", "2 days", "200000 days"],
}


@pytest.fixture(params=[False, True], ids=["default", "lossless"])
def connection(request):
    with duckdb.connect(config={"arrow_lossless_conversion": request.param}) as opened:
        yield opened


@pytest.mark.parametrize("kind", ASCENDING)
def test_duckdb_types_keep_their_order(connection, kind):
    rows = [f"('{value}'::{kind}, {n})" for n, value in enumerate(ASCENDING[kind])]
    relation = connection.sql(f"from (values (null, 0), {', '.join(rows[::-1])}) v(x, n)")
    assert count_violations(relation, "not(s.x <= t.x and s.n > t.n)") == 0
    if kind.endswith("int"):
        greatest = ASCENDING[kind][-1]
        assert rapidash.violations(relation, f"not(s.x == {greatest})")["s.x"].tolist() == [
            greatest
        ]
    assert rapidash.verify(relation.limit(0), "not(s.x < t.x)")


def test_duckdb_times_with_a_zone_are_refused(connection):
    relation = connection.sql("from (values ('12:00:00+02'::timetz), ('12:00:00+05'), (null)) v(x)")
    assert count_violations(relation, "not(s.x is null)") == 1
    with pytest.raises(rapidash.ConstraintError, match="with a zone"):
        count_violations(relation, "not(s.x == t.x)")


def test_polars_before_1_3_is_named(monkeypatch):
    frame = pl.DataFrame({"x": [1]})
    monkeypatch.delattr(pl.Series, "__arrow_c_stream__")
    with pytest.raises(rapidash.DataError, match=r"1\.3 or later"):
        rapidash.load(frame)


def test_floats_meet_decimals_exactly_in_every_method():
    chance = random.Random(1)
    cents = [Decimal(chance.randrange(-40, 40)) / 20 for _ in range(60)]
    floats = [float(chance.choice(cents)) + chance.choice([0, 0, 1e-3, 9]) for _ in cents]
    table = pa.table({"f": floats, "d": cents})
    rows = list(zip(floats, cents, strict=True))
    expected = sum(s[0] <= t[1] and t[0] <= s[1] for s, t in itertools.permutations(rows, 2))
    for method in ("auto", "range-tree", "kd-tree"):
        assert count_violations(table, "not(s.f <= t.d and t.f <= s.d)", method=method) == expected
    assert count_violations(table, "not(s.f == t.d)") == sum(
        s[0] == t[1] for s, t in itertools.permutations(rows, 2)
    )
