"""What must and must not pass as meaningful."""

import numpy as np
import pandas as pd
import pytest

import oracle
import rapidash
from rapidash import DC


def meaningful(frame, **options):
    return set(rapidash.discover(frame, **options).collect().meaningful())


def long_rules(rules):
    return [str(dc) for dc in rules if len(dc.predicates) > 1]


def test_expected_violations_follow_the_formula():
    random = np.random.default_rng(0)
    a, b = random.integers(0, 4, (2, 60))
    columns = {"a": a.astype(str), "b": b.astype(str), "c": (4 * a + b).astype(str)}
    rule = [("s.a", "==", "t.a"), ("s.b", "==", "t.b"), ("s.c", "!=", "t.c")]

    def pairs(predicates):
        return len(oracle.violations(columns, predicates, "skip")) if predicates else 60 * 59

    least = min(
        pairs([q for q in rule if q != p]) * pairs([*given, p]) / pairs(given)
        for p in rule
        for given in [[], *([q] for q in rule if q != p)]
    )
    found = {dc: dc for dc in rapidash.discover(pd.DataFrame(columns))}
    assert found[DC(oracle.text_of(rule))].expected_violations == pytest.approx(least)


@pytest.mark.parametrize("rows", [2000, 150_000])
def test_outliers_do_not_make_rules(rows):
    random = np.random.default_rng(rows)
    frame = pd.DataFrame({f"flag{i}": random.integers(0, 2, rows) for i in range(3)})
    for i in range(3):
        frame[f"rare{i}"] = (np.arange(rows) == random.integers(rows)) * 100 + 10
    rules = rapidash.discover(frame).collect()
    assert long_rules(rules)
    assert long_rules(rules.meaningful()) == []


def test_columns_that_are_never_filled_together_make_no_rules():
    values = np.random.default_rng(1).integers(0, 5, (3, 3000)).astype(float)
    values[0, ::2] = values[1, 1::2] = np.nan
    rules = rapidash.discover(pd.DataFrame(values.T)).collect()
    assert long_rules(rules)
    assert long_rules(rules.meaningful()) == []


def test_a_wide_table_of_noise_has_no_meaningful_rules():
    random = np.random.default_rng(2)
    frame = pd.DataFrame({i: random.zipf(1.1 + i / 200, 120) % (30 + 20 * i) for i in range(30)})
    rules = rapidash.discover(frame).collect()
    assert len(rules) > 1000
    assert long_rules(rules.meaningful()) == []


def test_facts_need_enough_rows():
    frame = pd.DataFrame({"id": [f"r{i}" for i in range(50)], "one": 1, "none": None})
    assert len(meaningful(frame)) == 3
    assert meaningful(frame[:3]) == set()


def test_row_rules_need_columns_that_could_have_clashed():
    random = np.random.default_rng(3)
    origin = random.integers(0, 20, 50_000)
    frame = pd.DataFrame(
        {
            "origin": origin.astype(str),
            "destination": ((origin + random.integers(1, 20, 50_000)) % 20).astype(str),
            "colour": random.choice(["red", "blue"], 50_000),
            "age": random.integers(0, 99, 50_000),
            "year": random.integers(1900, 2000, 50_000),
        }
    )
    (rule,) = rapidash.discover(frame, max_predicates=1)
    assert rule == DC("not(s.origin == s.destination)")
    assert rule.expected_violations == pytest.approx(2500, rel=0.1)


def test_a_tolerance_finds_dirty_rules_but_not_what_it_swallows():
    rows = 20_000
    random = np.random.default_rng(4)
    zips = random.integers(0, 500, rows)
    wrong = random.random(rows) < 0.005
    frame = pd.DataFrame(
        {
            "zip": zips,
            "state": np.where(wrong, random.integers(0, 20, rows), zips % 20),
            "mostly": random.random(rows) < 0.01,
            "near_key": random.integers(0, 15 * rows, rows),
            "coin": random.integers(0, 2, rows),
        }
    ).astype(str)
    rules = rapidash.discover(frame, tolerance=0.02, row_rules=False).collect()
    assert {DC("not(s.mostly != t.mostly)"), DC.determines("near_key", "coin")} <= set(rules)
    (rule,) = rules.meaningful()
    assert rule == DC.determines("zip", "state")
    assert rule.exceptions == (frame["state"] != (zips % 20).astype(str)).sum()
