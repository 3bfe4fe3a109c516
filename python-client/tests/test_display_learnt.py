import re

import numpy as np
import pandas as pd

import rapidash
from learn_tables import dirty_sales, sales
from rapidash import DC, RuleSet


def titles(shown):
    return re.findall(r"^([A-Z][a-z ]+) \([\d of]+\)$", repr(shown), re.MULTILINE)


def test_each_rule_and_then_each_column_has_one_line(tmp_path):
    rules = rapidash.learn(dirty_sales())
    text = repr(rules)
    assert titles(rules) == ["Keys", "Formulas", "Dependencies", "Conditions", "Columns"]
    assert re.search(
        r"\n  total == net \+ tax +2 exceptions in 900 rows; tolerance [\d.]+%\n", text
    )
    assert re.search(r"\n  plan +never missing; 'no' or 'yes'\n", text)
    lines = text.partition("Columns (8)\n")[2].splitlines()
    assert [line.split()[0] for line in lines[:8]] == list(sales().columns)
    rules.save(tmp_path / "rules.json")
    loaded = RuleSet.load(tmp_path / "rules.json")
    assert (repr(loaded), loaded._repr_html_()) == (text, rules._repr_html_())


def test_a_rule_says_its_exceptions_once():
    (formula,) = [dc for dc in rapidash.learn(dirty_sales()) if len(dc.columns) == 3]
    assert formula._repr_html_().count("2 exceptions") == 1


def test_typed_rules_join_their_topics_and_keep_their_names():
    typed = [DC("net > 0", name="no refunds"), "not(s.net < t.net and s.tax > t.tax)", "tax != 13"]
    text = repr(RuleSet([*rapidash.learn(sales()), *typed]))
    assert "Column rules (1)\n  no refunds: net > 0\n" in text
    assert f"Order rules (1)\n  {DC(typed[1]).explain()}\n" in text
    assert re.search(r"\n  tax +never missing; .*; not 13\n", text)


def test_a_long_rule_has_its_evidence_on_the_next_line():
    rules = rapidash.learn(sales().rename(columns={"zip": "z" * 70}))
    assert re.search(r"\n  z{70} -> state\n +no exception in 900 rows", repr(rules))


def test_many_columns_are_bounded():
    values = np.random.default_rng(0).integers(0, 3, (40, 120))
    rules = rapidash.learn(pd.DataFrame(values).add_prefix("x" * 300), max_predicates=1)
    assert "Columns (50 of 120)" in repr(rules)
    assert "more did not fit" in repr(rules)
    assert len(rules._repr_html_()) < 30_000


def test_a_discovery_gives_every_kind_its_share_and_points_to_learn():
    search = rapidash.discover(sales(), formulas=True, conditions=True, column_rules=True)
    search.collect()
    assert {"Keys", "Formulas", "Dependencies", "Conditions", "Column rules"} <= {*titles(search)}
    assert "is not complete" in repr(search)
    plain = rapidash.discover(sales())
    plain.collect()
    assert "is not complete" not in repr(plain)
    assert "`rapidash.learn`" in repr(plain)
