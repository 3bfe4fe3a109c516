"""The engine against DuckDB, which runs the query that `to_sql` writes."""

import random
import sqlite3

import duckdb
import pandas as pd
import pyarrow as pa
import pytest

import random_rules
import rapidash
from rapidash import DC


def in_duckdb(table, dc):
    with duckdb.connect(config={"threads": 1}) as database:
        database.register("given", table)
        database.execute("CREATE TABLE x AS FROM given")
        return database.execute(f"SELECT s, t FROM ({dc.to_sql('x')}) ORDER BY ALL").fetchall()


def in_engine(table, dc):
    found = rapidash.violations(table, dc, limit=None)
    return list(zip(found.s, found.t, strict=True))


@pytest.mark.parametrize("seed", range(3))
def test_random_rules_have_the_same_violations(seed):
    generator = random.Random(seed)
    table, rules = random_rules.table(generator, 40), random_rules.Rules(generator)
    violated = 0
    for number in range(32):
        dc = DC(rules.statement() if number % 4 else rules.pair_rule())
        expected = in_duckdb(table, dc)
        assert in_engine(table, dc) == expected, dc
        violated += bool(expected)
    assert violated > 16


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("c == a + b", [2]),
        ("big + big > big", []),
        ("big * big > 0", []),
        ("n / 2 == 3.5", [1, 2]),
        ("n % 4 == -3", [0, 2]),
        ("round(n / 2) in (4, -4)", [2]),
        ("a / n is not null", [2]),
        ("ln(n) is not null and sqrt(n) >= 0", [1, 2]),
        ("code matches 'a|ab'", [2]),
        ("end - start <= interval '1 day'", [1]),
        ("(end - start) / interval '12 hours' == 2", [1, 2]),
        ("end == start + n * interval '1 day'", [0, 1]),
        ("end <= start + stay", [1]),
        ("abs(start - end) < stay * 0.5 + interval '1 day'", [1]),
        ("start == end within interval '1 day'", [1]),
    ],
)
def test_arithmetic_means_the_same(text, rows):
    days = pd.to_datetime(["2024-03-02", "2024-03-05", "2024-03-01"])
    table = pa.table(
        {
            "a": [0.1, 1e9, 1.0],
            "b": [0.2, 0.1, 1.0],
            "c": [0.3, 1e9 + 0.1, 2.00001],
            "big": [2**63 - 1, 2**62, 1],
            "n": [7, -7, 0],
            "code": ["a", "ab", "abc"],
            "start": pa.array([days[2].date()] * 3),
            "end": pa.array(days.date),
            "stay": pa.array(pd.to_timedelta([1, 1, 1], "D")),
        }
    )
    dc = DC(text)
    assert in_engine(table, dc) == in_duckdb(table, dc) == [(row, row) for row in rows]


def test_what_computes_nothing_runs_on_sqlite():
    frame = pd.DataFrame({"n": [1, 2, 9, None], "size": ["S", "XL", "M", None]})
    dc = DC("size in ('S', 'M') and 0 <= n <= 5")
    database = sqlite3.connect(":memory:")
    frame.to_sql("x", database)
    assert [row[0] for row in database.execute(dc.to_sql("x"))] == [1, 2]
    database.close()
