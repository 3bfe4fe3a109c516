import copy
import json
import pickle
import sqlite3

import duckdb
import pandas as pd
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import rapidash
from rapidash import DC, RuleSet


def test_equal_rules_are_one_value():
    dc = DC("not(s.a == t.a and s.b < t.b)")
    same = DC("NOT(s.b > t.b AND t.a = s.a)")
    assert len({dc, same, DC(str(same)), pickle.loads(pickle.dumps(dc)), copy.deepcopy(dc)}) == 1
    assert dc != DC("not(s.a == t.a and s.b <= t.b)")
    assert (dc.predicates, dc.columns) == (("s.a == t.a", "s.b < t.b"), ("a", "b"))
    assert (dc.kind, dc.meaningful, dc.exceptions) == ("dependency", None, None)
    with pytest.raises(AttributeError):
        dc.kind = "key"


@pytest.mark.parametrize(
    ("arguments", "predicates"),
    [
        (lambda: DC.unique("a", 1), "s.a == t.a and s.`1` == t.`1`"),
        (lambda: DC.determines(["a", "b"], "c"), "s.a == t.a and s.b == t.b and s.c != t.c"),
        (lambda: DC.monotone("x", "y", within="gg"), "s.gg == t.gg and s.x < t.x and s.y > t.y"),
        (lambda: DC.monotone("x", "y", decreasing=True), "s.x < t.x and s.y < t.y"),
        (lambda: DC.no_overlap("lo", "hi"), "s.lo < t.hi and t.lo < s.hi"),
    ],
)
def test_common_rules(arguments, predicates):
    assert arguments() == DC(f"not({predicates})")


def test_a_saved_rule_set_keeps_its_settings_and_scores(tmp_path):
    frame = pd.DataFrame({"id": [*range(99), 0], "é`": [0, 1] * 50})
    rules = rapidash.discover(frame, nulls="value", tolerance=0.05).collect()
    rules.save(tmp_path / "rules.json")
    loaded = RuleSet.load(tmp_path / "rules.json")
    assert json.loads((tmp_path / "rules.json").read_text("utf-8"))["format"] == 1
    assert loaded == rules
    assert (loaded.nulls, loaded.tolerance, loaded[0].exceptions) == ("value", 0.05, 1)
    pd.testing.assert_frame_equal(loaded.to_pandas(), rules.to_pandas())


def test_cover_follows_a_chain_only_where_missing_values_cannot_break_it():
    chain = [DC.determines("a", "b"), DC.determines("b", "c"), DC.determines("a", "c")]
    assert list(RuleSet(chain, nulls="value").cover()) == chain[:2]
    assert list(RuleSet(chain).cover()) == chain


NAMES = ['a"; drop table x; --', "it's", "s", "select", "numbered", "b`c", "[d]", "true", "%_"]
TEXTS = ["", "o'clock", "'; drop table x; --", '"', "\\", "é", "a\nb"]


@st.composite
def tables_and_rules(draw):
    table, *names = draw(st.permutations(NAMES))[:4]
    rows = draw(st.integers(1, 6))
    pools = dict(zip(names, [[0, 1, 2], [0, 1, 2], TEXTS], strict=True))
    columns = {
        name: draw(st.lists(st.sampled_from([*pool, None]), min_size=rows, max_size=rows))
        for name, pool in pools.items()
    }

    def cell(name):
        return draw(st.sampled_from("st")) + ".`" + name.replace("`", "``") + "`"

    predicates = []
    for name in draw(st.lists(st.sampled_from(names), min_size=1, max_size=3)):
        value = draw(st.sampled_from(pools[name]))
        constant = "'" + value.replace("'", "''") + "'" if isinstance(value, str) else str(value)
        other = draw(st.sampled_from([each for each in names if pools[each] == pools[name]]))
        operator = draw(st.sampled_from(["==", "!=", "<", "<=", ">", ">="]))
        ends = [f"{operator} {cell(other)}"] * 3 + [f"{operator} {constant}", "is null"]
        predicates.append(f"{cell(name)} {draw(st.sampled_from(ends))}")
    return table, columns, DC("not(" + " and ".join(predicates) + ")")


@settings(max_examples=50, deadline=None, derandomize=True, database=None)
@given(tables_and_rules())
def test_sql_finds_the_same_violations(case):
    table, columns, dc = case

    def quoted(name):
        return '"' + name.replace('"', '""') + '"'

    types = ["BIGINT", "BIGINT", "TEXT"]
    fields = ", ".join(f"{quoted(name)} {kind}" for name, kind in zip(columns, types, strict=True))
    frame = pd.DataFrame(columns).astype(
        dict(zip(columns, ["Int64", "Int64", "string"], strict=True))
    )
    expected = rapidash.violations(frame, dc, limit=None)[["s", "t"]].to_numpy().tolist()
    for database in (sqlite3.connect(":memory:"), duckdb.connect()):
        database.execute(f"create table {quoted(table)} ({fields})")
        rows = list(zip(*columns.values(), strict=True))
        database.executemany(f"insert into {quoted(table)} values (?, ?, ?)", rows)
        found = database.execute(dc.to_sql(table)).fetchall()
        assert sorted(list(row[:2]) for row in found) == expected
        database.close()
