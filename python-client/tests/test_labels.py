"""No display lets a position pass for a label."""

import pickle
import random
import re

import pandas as pd
import pytest

import rapidash
from display_tables import ZIP_STATE

SORTED = pd.DataFrame(
    {"zip": [10, 20, 10, 10], "state": ["NY", "WI", "NJ", "NY"]}, index=[3, 2, 1, 0]
)


@pytest.mark.parametrize("given", [lambda frame: frame, rapidash.load], ids=["frame", "table"])
def test_rows_are_shown_by_label_and_position(given):
    report = rapidash.check(given(SORTED), ZIP_STATE)
    verdict = rapidash.verify(given(SORTED.head(3)), "not(s.zip == t.zip and s.state > t.state)")
    for shown in report, verdict, pickle.loads(pickle.dumps((report, verdict)))[1]:
        lines = [line.split() for line in repr(shown).splitlines()]
        at = lines.index(["label", "position", "zip", "state"])
        assert lines[at + 1 : at + 3] == [
            ["s", "3", "0", "10", "[NY]"],
            ["t", "1", "2", "10", "[NJ]"],
        ]
        assert "<th>label</th><th>position</th>" in shown._repr_html_()
    assert "would mend it: label 1 (position 2)." in report.to_html()


def test_labels_may_have_levels_and_stay_as_they_were():
    frame = SORTED.set_axis(pd.MultiIndex.from_product([["`a`", "<b>`c`"], [7, 8]]))
    report = rapidash.check(frame, ZIP_STATE)
    frame.index = range(4)
    assert "label (&lt;b&gt;`c`, 7) (position 2)" in report._repr_html_()


def test_a_table_and_a_plot_name_their_rows():
    assert re.search("label 3 +label 2 +label 1", repr(rapidash.load(SORTED)))
    assert "position 0" in repr(rapidash.load(SORTED.reset_index(drop=True)))
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = rapidash.plot(SORTED, "unique(zip)", ax=figure.add_subplot())
    assert "labels 3, 1 and 0 (positions 0, 2, 3)" in [text.get_text() for text in ax.texts]


def test_only_a_failed_report_points_to_audit():
    assert "rapidash.audit(" in repr(rapidash.check(SORTED, ZIP_STATE))
    assert "audit" not in repr(rapidash.check(SORTED, ZIP_STATE, tolerance=0.5))
    assert "audit" not in repr(rapidash.check(SORTED, "unique(absent)"))


@pytest.mark.parametrize("seed", range(5))
def test_examples_are_violations_of_different_groups_and_suspects(seed):
    chance = random.Random(seed)
    frame = pd.DataFrame({name: [chance.randrange(6) for _ in range(60)] for name in "kxy"})
    order = "s.x < t.x and s.y > t.y"
    rules = ["unique(k)", "k -> x", f"not(s.k == t.k and {order})", f"not({order})"]
    rules.append("not(s.k == t.x and s.y < t.y)")
    for rule, finding in zip(rules, rapidash.check(frame, rules)._findings, strict=True):
        listed = rapidash.violations(frame, rule, limit=None)
        suspects = set(rapidash.suspects(frame, rule))
        pairs = list(zip(finding.examples.s, finding.examples.t, strict=True))
        assert set(pairs) <= set(zip(listed.s, listed.t, strict=True))
        assert len({row for pair in pairs for row in pair} & suspects) == len(pairs)
        assert len(pairs) == 3 or "s.k == t.x" in rule
        assert "k" not in rule or finding.examples["s.k"].is_unique
        pd.testing.assert_frame_equal(finding.sample, listed.head(5))
