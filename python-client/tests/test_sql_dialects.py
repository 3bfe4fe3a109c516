"""The queries of `to_sql` and `to_dbt` on real databases, against the engine's counts."""

import datetime as dt
import random
import re
import sys
from decimal import Decimal

import pyarrow as pa
import pytest
import sqlglot

import databases
import rapidash
from rapidash import DC, RuleSet

_DAY = dt.datetime(2024, 3, 30)  # In the Spark session's zone, the next day has 23 hours.
_ODD_NAME = 'a "b`; --\\'
_ODD_TEXT = "it's \\ \"\n${spark.app.name} :x %s"
_POOLS = {
    "k": (pa.int8(), [0, 1, 2]),
    "n": (pa.int8(), [0, 1, 3, -7, 127]),
    "big": (pa.int64(), [1, -2, 2**62]),
    "cents": (pa.decimal128(9, 2), [Decimal(v) for v in ("0", "0.25", "2.5", "-2.5")]),
    "x": (pa.float64(), [0.0, 0.1, 0.3, 2.5, -2.5]),
    "y": (pa.float64(), [0.2, 0.3, 0.1 + 0.2, 1.0]),
    "code": (pa.string(), ["", "v1", "V1", " v1 ", "v25", "xv1", "v1\n"]),
    "at": (pa.timestamp("us"), [_DAY + dt.timedelta(hours=h) for h in (0, 1.5, 24, 48, 48.5)]),
    "on": (pa.date32(), [(_DAY + dt.timedelta(days)).date() for days in (0, 2, -20000)]),
    "flag": (pa.bool_(), [False, True]),
    _ODD_NAME: (pa.string(), [_ODD_TEXT, "other"]),
}
_ODD_RULE = "`{}` != '{}'".format(_ODD_NAME.replace("`", "``"), _ODD_TEXT.replace("'", "''"))

RULES = [
    "unique(k, n)",
    "k -> code",
    "not(s.k == t.k and s.x < t.x and s.at > t.at and t.flag == true)",
    "not(s.k == t.k and abs(s.at - t.at) < interval '2 hours')",
    "y == x + 0.2",
    "n * n + big * 4 > big * 3",
    "n / k <= 1.5 and cents == x within 0.05",
    "n % 4 != -3 and cents % 2 != 0.5",
    "round(x) != -3 and round(cents, 1) != 0.3 and floor(y) == ceil(x)",
    "ln(x) < 0 and sqrt(n) < 2 and log10(n) < exp(k) and x ** k < 6",
    r"code matches 'v\d|v25' or code matches '(?i)X.*'",
    "length(trim(upper(code))) == 2 and coalesce(code, code) >= lower(code)",
    "at - `on` < interval '2 days'",
    "if at <= '2024-03-31' then hour(at) + minute(at) + hour(`on`) == 0",
    "day(at + interval '1 day') == 31 and year(`on`) + month(`on`) > 2000",
    "if code in ('v1', '') then x is not null",
    _ODD_RULE,
]


def random_table(seed, rows=40):
    pick = random.Random(seed).choices
    return pa.table(
        {name: pa.array(pick([*pool, None], k=rows), kind) for name, (kind, pool) in _POOLS.items()}
    )


@pytest.fixture(scope="module", params=["duckdb", "sqlite", "postgres", "spark"])
def database(request, tmp_path_factory):
    if request.param == "spark":
        yield databases.Spark(request.getfixturevalue("spark"), tmp_path_factory.mktemp("tables"))
    else:
        with getattr(databases, f"in_{request.param}")() as opened:
            yield opened


def rows_of_tests(database, rules, folder):
    """Renders just the one call in each file. test_dbt.py has real dbt do it."""
    paths = rules.to_dbt("x", folder, dialect=database.dialect)
    texts = [path.read_text().partition("#}\n")[2] for path in paths]
    return [len(database.run(text.replace('{{ ref("x") }}', "x"))) for text in texts]


def test_queries_give_our_violations(database):
    table = random_table(0)
    database.hold(table)
    for dc in map(DC, RULES):
        ours = rapidash.violations(table, dc, limit=None)
        theirs = database.run(dc.to_sql("x", dialect=database.dialect))
        assert 0 < len(ours) == len(theirs), dc
        if database.dialect != "spark":
            assert [tuple(row[:2]) for row in theirs] == list(zip(ours.s, ours.t, strict=True))


def test_data_tests_give_the_rows_that_must_go(database, tmp_path):
    rising = [*range(10), -5, *range(10, 18), 99, 18]
    table = pa.table({"k": [n % 3 for n in range(21)], "n": range(21), "y": rising})
    database.hold(table)
    order = DC.monotone("n", "y")
    general = "not(s.k == t.k and s.n < t.n and s.y > t.y + 50)"
    rules = ["unique(k)", "k -> y", order, "y >= 0", general, "unique(n)"]
    rules += [DC(order, tolerance=2 / 21 + 1e-9), DC(order, tolerance=0.09)]
    counts = rows_of_tests(database, RuleSet(rules, min_rows=22), tmp_path)
    assert counts == [18, 18, 2, 1, 0, 0, 0, 2, 1]


@pytest.mark.parametrize("nulls", ["skip", "value"])
def test_data_tests_agree_with_check_on_random_rules(nulls, tmp_path):
    generator = random.Random(nulls)

    def random_rule():
        columns = generator.sample(["k", "n", "x", "code", "at"], generator.randint(1, 3))
        operators = ["==", "==", "!=", "<", "<=", ">", ">="]
        parts = [f"s.{name} {generator.choice(operators)} t.{name}" for name in columns]
        extra = generator.choice(["", "", " and s.y > 0.2 and t.y > 0.2", " and s.y != 1"])
        return f"not({' and '.join(parts)}{extra})"

    with databases.in_sqlite() as database:
        for rows in 3, 6, 30:
            table = random_table(rows, rows)
            database.hold(table)
            rules = RuleSet([random_rule() for _ in range(30)] + ["x < y", "n != 1"], nulls=nulls)
            ours = rapidash.check(table, rules).to_pandas(details=True).exceptions
            theirs = rows_of_tests(database, rules, tmp_path / str(rows))
            for dc, exact, count in zip(rules, ours, theirs, strict=True):
                assert bool(count) == bool(exact), dc
                assert dc.kind != "order" or count <= exact, dc
                assert dc.kind not in ("key", "dependency", "constant", "row") or count == exact, dc


def test_common_rules_need_no_join(tmp_path):
    rules = ["unique(a, b)", "a -> b", DC.monotone("a", "b", within="c"), "if c > 0 then a > b"]
    for path in RuleSet(rules).to_dbt("x", tmp_path):
        assert not re.search("JOIN|AS s,", path.read_text())


@pytest.mark.parametrize("dialect", ["snowflake", "bigquery"])
def test_the_dialects_that_are_only_generated_parse(dialect):
    for dc in map(DC, RULES):
        query = dc.to_sql("x", dialect=dialect)
        tree = sqlglot.parse_one(query, read=dialect)
        assert set(dc.columns) <= {column.name for column in tree.find_all(sqlglot.exp.Column)}
        assert not re.search("rd_|MATERIALIZED", query, re.IGNORECASE)
    assert _ODD_TEXT in [literal.name for literal in tree.find_all(sqlglot.exp.Literal)]


@pytest.mark.parametrize(
    ("rule", "dialect", "message"),
    [
        ("a > 0", "oracle", "one of duckdb, postgres"),
        ("not(s.`#row` < t.`#row` and s.a > t.a)", "spark", "no position in spark"),
        ("`${a}` > 0", "spark", "for a setting"),
        ("stay < interval '1 day'", "sqlite", "no durations"),
    ],
)
def test_refusals(rule, dialect, message):
    with pytest.raises(rapidash.RapidashError, match=message):
        DC(rule).to_sql("x", dialect=dialect)


def test_only_a_translation_needs_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "sqlglot", None)
    monkeypatch.delitem(sys.modules, "rapidash._sql.translation", raising=False)
    assert DC("a > 0").to_sql("x", dialect="DuckDB") == DC("a > 0").to_sql("x")
    with pytest.raises(rapidash.OptionError, match=r"rapidash-dc\[sql\]"):
        DC("a > 0").to_sql("x", dialect="PostgreSQL")
