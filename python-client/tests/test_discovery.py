import collections
import collections.abc

import numpy as np
import pandas as pd
import pytest

import rapidash
from rapidash import DC, RuleSet

TAX_OPTIONS = {"nulls": "value", "unordered": ["area_code", "zip"], "row_rules": False}


@pytest.fixture(scope="module")
def orders():
    random = np.random.default_rng(0)
    zips = random.integers(0, 40, 600)
    shipped = random.integers(0, 300, 600)
    return pd.DataFrame(
        {
            "id": np.arange(600) + 5000,
            "zip": [f"z{each}" for each in zips],
            "state": [f"s{each % 7}" for each in zips],
            "shipped": shipped,
            "received": shipped + random.integers(0, 20, 600),
            "country": "US",
            "note": None,
        }
    )


def test_is_a_generator_that_keeps_what_it_has_yielded(orders):
    search = rapidash.discover(orders)
    assert isinstance(search, collections.abc.Generator)
    assert (len(search.found), search.level, search.complete) == (0, 0, False)
    first = [next(search), search.send(None)]
    assert list(search.found) == first
    rules = search.collect()
    assert (search.level, search.complete) == (3, True)
    assert list(rules[:2]) == first
    assert list(search) == []
    sizes = [len(dc.predicates) for dc in rules]
    assert sizes == sorted(sizes)
    assert rapidash.check(orders, rules)


def test_close_and_throw_end_the_iteration(orders):
    with rapidash.discover(orders) as search:
        first = next(search)
    assert (list(search), list(search.found), search.complete) == ([], [first], False)
    search = rapidash.discover(orders)
    with pytest.raises(KeyError):
        search.throw(KeyError("stop"))
    assert list(search) == []


def test_the_meaningful_cover_is_what_was_built_in(orders):
    rules = rapidash.discover(orders, row_order=True).collect()
    assert {(dc.kind, dc.columns) for dc in rules.meaningful().cover()} == {
        ("empty", ("note",)),
        ("key", ("id",)),
        ("constant", ("country",)),
        ("sorted", ("#row", "id")),
        ("dependency", ("zip", "state")),
        ("row", ("shipped", "received")),
    }
    assert DC("not(s.shipped > s.received)") in rules
    assert DC("not(s.shipped > s.received)") not in rapidash.discover(orders, row_rules=False)


def test_columns_and_unordered_narrow_the_search():
    frame = pd.DataFrame({0: range(30), 1: np.arange(30) // 3, "other": 1})
    ordered = rapidash.discover(frame, columns=[0, 1], row_rules=False).collect()
    assert set(ordered) == {DC.unique(0), DC("not(s.`0` <= t.`0` and s.`1` > t.`1`)")}
    assert list(rapidash.discover(frame, columns=[0, 1], unordered=1, row_rules=False)) == [
        DC.unique(0)
    ]


def test_cross_column_finds_a_rule_between_two_rows():
    parent = np.array([0, *(np.random.default_rng(1).integers(0, row) for row in range(1, 200))])
    frame = pd.DataFrame({"id": np.arange(200), "parent": parent, "born": np.arange(200) * 2 + 999})
    frame.loc[1:, "born"] = 0
    for row in range(1, 200):
        frame.loc[row, "born"] = frame["born"][parent[row]] + 1 + row % 5
    rule = DC("not(s.parent == t.id and s.born <= t.born)")
    assert rule in rapidash.discover(frame, cross_column=True, max_predicates=2)


def test_warns_of_what_it_leaves_out():
    with pytest.warns(UserWarning, match="'tags' holds list") as caught:
        search = rapidash.discover(pd.DataFrame({"id": [1, 2], "tags": [[1], [2]]}))
    assert caught[0].filename == __file__
    assert list(search) == [DC.unique("id")]
    with pytest.warns(UserWarning, match="fewer than two rows"):
        search = rapidash.discover(pd.DataFrame({"id": [1], "note": [None]}))
    assert (list(search), search.complete) == ([], True)


@pytest.mark.parametrize(
    ("options", "error"),
    [
        ({"max_predicates": 0}, rapidash.OptionError),
        ({"max_predicates": "3"}, rapidash.OptionError),
        ({"tolerance": -0.1}, rapidash.OptionError),
        ({"time_limit": -1}, rapidash.OptionError),
        ({"nulls": None}, rapidash.OptionError),
        ({"cross_column": "yes"}, rapidash.OptionError),
        ({"columns": []}, rapidash.OptionError),
        ({"columns": ["zap"]}, rapidash.ConstraintError),
        ({"unordered": ["zap"]}, rapidash.ConstraintError),
    ],
)
def test_bad_arguments_raise_at_the_call(orders, options, error):
    with pytest.raises(error):
        rapidash.discover(orders, **options)


def test_the_bar_shows_only_when_asked_for_or_seen(capsys):
    frame = pd.DataFrame(np.random.default_rng(2).integers(0, 4, (3000, 30)))
    options = {"max_predicates": None, "time_limit": 1.5}
    rapidash.discover(frame, **options).collect()
    assert capsys.readouterr() == ("", "")
    rapidash.discover(frame, progress=True, **options).collect()
    printed = capsys.readouterr()
    assert printed.out == ""
    assert all(part in printed.err for part in ("level ", "%", " rule"))


def test_tax(public_data):
    rules = rapidash.discover(public_data / "tax10k.csv", max_predicates=None, **TAX_OPTIONS)
    expected = RuleSet.load(public_data / "tax10k_expected.txt")
    assert collections.Counter(rules) == collections.Counter(expected)
    short = RuleSet([dc for dc in rules.found if len(dc.predicates) <= 3], nulls="value")
    meaningful = short.meaningful()
    assert len(short) == 73
    assert len(set(meaningful) & set(RuleSet.load(public_data / "tax10k_golden.txt"))) >= 16
    assert len(meaningful) <= 35
    assert len(meaningful.cover()) <= 15


def test_adult(public_data):
    rules = rapidash.discover(public_data / "adult.csv", max_predicates=None, row_rules=False)
    sizes = collections.Counter(len(dc.predicates) for dc in rules)
    assert sizes.pop(2) == 3
    assert sizes == dict(
        enumerate([80, 408, 2886, 6411, 7514, 4323, 2217, 2241, 1534, 612, 67], start=5)
    )
    assert set(rules.found[:491]) == set(RuleSet.load(public_data / "adult_expected.txt"))


def test_hospital_with_a_tolerance(public_data):
    with rapidash.load(public_data / "hospital.csv", types="text") as table:
        found = rapidash.discover(table, tolerance=0.05).collect()
        for rule in RuleSet.load(public_data / "hospital_rules.txt"):
            assert any(set(dc.predicates) <= set(rule.predicates) for dc in found), rule
        for dc in found[::50]:
            assert dc.exceptions == len(rapidash.suspects(table, dc)) <= 50
