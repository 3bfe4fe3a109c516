"""Editing rule sets, and what a report says about each rule."""

import pickle
import random

import pandas as pd
import pytest

import rapidash
from rapidash import DC, OptionError, RuleSet

NAMED = DC("price > 0", name="prices", tolerance=0.5)


@pytest.fixture
def rules():
    return RuleSet(["unique(id)", "zip -> state", NAMED], nulls="value", tolerance=0.1, min_rows=2)


def settings(rules):
    return rules.nulls, rules.tolerance, rules.min_rows


def statements(rules):
    return [dc.statement for dc in rules]


@pytest.mark.parametrize("other", ["a > b", DC("a > b"), ["a > b"], iter([DC("a > b")] * 2)])
def test_a_sum_keeps_the_left_settings(rules, other):
    more = rules + other
    assert statements(more) == [*statements(rules), "a > b"]
    assert settings(more) == settings(rules)
    assert [dc.tolerance for dc in more] == [None, None, 0.5, None]
    assert more - "b < a" == rules


def test_a_list_on_the_left_takes_the_settings(rules):
    more = ["a > b"] + rules  # noqa: RUF005
    assert statements(more) == ["a > b", *statements(rules)]
    assert settings(more) == settings(rules)


@pytest.mark.parametrize(("left", "right"), [(0.5, 0), (0, 0.5)])
def test_a_rule_from_another_set_keeps_its_tolerance(left, right):
    frame = pd.DataFrame({"a": [1, -1], "b": [1, -1]})
    both = RuleSet("a > 0", tolerance=left) + RuleSet("b > 0", tolerance=right)
    assert rapidash.check(frame, both).to_pandas().passed.tolist() == [left > 0, right > 0]


def test_adding_a_rule_again_renames_it_and_keeps_its_scores():
    found = rapidash.discover(pd.DataFrame({"id": range(50)})).collect()
    renamed = found + DC("unique(id)", name="key", tolerance=0.1)
    assert len(renamed) == len(found)
    assert (renamed["key"].meaningful, renamed["key"].tolerance) == (True, 0.1)


def test_sets_that_differ_in_nulls_are_not_mixed(rules):
    for mix in RuleSet.__add__, RuleSet.__sub__:
        with pytest.raises(OptionError, match="differ in nulls"):
            mix(rules, RuleSet("a > b"))


def test_a_difference_passes_over_names_and_absent_rules(rules):
    fewer = rules - ["0 < price", "a > b"]
    assert statements(fewer) == ["unique(id)", "zip -> state"]
    assert settings(fewer) == settings(rules)
    assert len(rules - rules) == 0


@pytest.mark.parametrize(
    ("arguments", "kept"),
    [
        ({}, [0, 1, 2]),
        ({"column": "state"}, [1]),
        ({"column": ["id", "price"]}, [0, 2]),
        ({"kind": "row"}, [2]),
        ({"kind": ("key", "row"), "column": "id"}, [0]),
        ({"test": lambda dc: dc.name is None, "kind": ["dependency", "row"]}, [1]),
    ],
)
def test_filter(rules, arguments, kept):
    some = rules.filter(**arguments)
    assert list(some) == [rules[i] for i in kept]
    assert settings(some) == settings(rules)


def test_slips_are_named(rules):
    with pytest.raises(OptionError, match="column= or kind="):
        rules.filter("price")
    with pytest.raises(OptionError, match="one of key, constant"):
        rules.filter(kind="unique")
    with pytest.raises(KeyError, match=r"^no rule is named 'price'. Did you mean 'prices'"):
        rules["price"]
    with pytest.raises(rapidash.RapidashError, match="not a int"):
        rules + 1


def test_names_last(rules, tmp_path):
    (rules + "a > b").save(tmp_path / "rules.json")
    for copy in RuleSet.load(tmp_path / "rules.json"), pickle.loads(pickle.dumps(rules)):
        assert "prices" in copy
        assert (copy["prices"], copy["prices"].tolerance) == (NAMED, 0.5)


@pytest.mark.parametrize("name", ["save", "cover", "filter", "to_pandas", "plot"])
def test_a_discovery_points_to_collect(name):
    with rapidash.discover(pd.DataFrame({"a": [1, 2]})) as search:
        with pytest.raises(AttributeError, match=rf"\.collect\(\)\.{name}"):
            getattr(search, name)
        with pytest.raises(AttributeError, match=r"no attribute 'other'$"):
            _ = search.other


def test_the_detailed_report():
    frame = pd.DataFrame({"id": [1, 1, 1, None], "price": [1, 2, 3, -4], "gone": [None] * 4})
    frame = frame.astype(float)
    with pytest.warns(UserWarning, match="1 rule had nothing to check.*gone > 0") as caught:
        report = rapidash.check(frame, ["unique(id)", NAMED, "id < 9", "gone > 0", "typo > 0"])
    assert caught[0].filename == __file__
    details = report.to_pandas(details=True)
    assert details.iloc[:, :4].equals(report.to_pandas())
    assert details.name.tolist() == [None, "prices", None, None, None]
    assert details.explanation[1] == NAMED.explain()
    outcomes = ["violated", "tolerated", "passed", "nothing to check", "not checked"]
    assert details.outcome.tolist() == outcomes
    assert details.exceptions.tolist() == [2, 1, 0, 0, pd.NA]
    assert details.checked.tolist() == [3, 4, 3, 0, pd.NA]
    assert "Nothing to check: no row had the values needed (1)" in repr(report)


@pytest.mark.parametrize(
    ("rows", "texts", "warning", "headline"),
    [
        (0, ["a > 0"], "no rows", "1 rule passed, but 1 had nothing to check"),
        (1, [], "no rules", "There were no rules to check"),
    ],
)
def test_a_check_of_nothing_warns(rows, texts, warning, headline):
    with pytest.warns(UserWarning, match=warning):
        report = rapidash.check(pd.DataFrame({"a": range(rows)}), texts)
    assert report.passed
    assert headline in repr(report)
    assert len(report.to_pandas(details=True)) == len(texts)


@pytest.mark.parametrize("nulls", ["skip", "value"])
def test_checked_counts_the_rows_with_the_values_needed(nulls):
    pick = random.Random(1).choices
    frame = pd.DataFrame({name: pick([0, 1, 2, None], k=200) for name in "abc"}, dtype=float)
    a, b, c = (frame[name].notna() for name in "abc")
    needs = {
        "a -> b": a & b,
        "a + b == c": a & b & c,
        "a is not null": a | ~a,
        "if a == 1 then b is null": a,
        "a > 0 and b > 0": a | b,
        "coalesce(a, b) >= c": (a | b) & c,
        "not(s.a == t.b and s.c < t.c)": (a | b) & c,
    }
    report = rapidash.check(frame, list(needs), nulls=nulls)
    expected = [rows.sum() if nulls == "skip" else 200 for rows in needs.values()]
    assert report.to_pandas(details=True).checked.tolist() == expected
