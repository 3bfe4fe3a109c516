import pickle
import re

import pandas as pd
import pytest

import rapidash
from display_tables import MARKUP, ZIP_STATE, Page, addresses, endless
from rapidash import DC, Report, RuleSet, Verdict
from rapidash._display.shown import Finding

DIRTY = pd.DataFrame({"zip": [10, 20, 10, 10], "state": ["NY", "WI", "NJ", "NY"]})


def test_a_rule_shows_its_sentence_and_formula():
    text = Page(DC(ZIP_STATE)._repr_html_()).text
    assert "Rows with the same zip have the same state." in text
    assert ZIP_STATE in text


def test_a_verdict_shows_both_rows_and_marks_the_offending_cells():
    verdict = rapidash.verify(DIRTY.head(3), "not(s.zip == t.zip and s.state < t.state)")
    assert repr(verdict).splitlines() == [
        "VIOLATED  Rows with the same zip have the same state.",
        "not(s.zip == t.zip and s.state < t.state)",
        "     position  zip  state",
        "  s  2         10   [NJ]",
        "  t  0         10   [NY]",
    ]
    assert Page(verdict._repr_html_()).marked == ["NJ", "NY"]
    assert repr(rapidash.verify(DIRTY, "not(s.zip < 0)")).startswith("HOLDS")


def test_a_row_rule_shows_one_row():
    verdict = rapidash.verify(pd.DataFrame({"a": [1.0, None]}), "not(s.a is null)")
    assert repr(verdict).splitlines()[2:] == ["     position  a", "  s  1         [missing]"]


@pytest.mark.parametrize(
    "values",
    [
        ["x" * 200 + "one" + "y" * 200, "x" * 200 + "two" + "y" * 200],
        ["NY", "NY "],
        ["missing", None],
        [2**62, 2**62 + 1],
    ],
)
def test_values_that_differ_look_different(values):
    frame = pd.DataFrame({"k": 0.5, "v": values})
    report = rapidash.check(frame, DC.determines("k", "v"), nulls="value")
    first, second = (cell.strip() for cell in re.findall(r"\[(.*)\]", repr(report)))
    assert first != second
    assert len(first) < 70


def test_a_verdict_on_a_file_that_is_gone_still_shows(tmp_path):
    path = tmp_path / "dirty.parquet"
    DIRTY.to_parquet(path)
    verdict = rapidash.verify(path, ZIP_STATE)
    path.unlink()
    assert repr(verdict).startswith("VIOLATED")


def test_rows_without_positions_are_shown_by_their_values():
    rows = {"zip": 10, "state": "NY"}, {"zip": 10, "state": "NJ"}
    assert Page(Verdict(DC(ZIP_STATE), rows)._repr_html_()).marked == ["NY", "NJ"]
    sample = rapidash.violations(DIRTY, ZIP_STATE).drop(columns=["s", "t"])
    report = Report([Finding(DC(ZIP_STATE), False, 4, sample=sample)], None, "skip", 0.0)
    assert "4 violations.\n" in repr(report)
    assert "s  10   [NY]" in repr(report)


def test_a_report_shows_each_outcome():
    rules = [ZIP_STATE, "not(s.zap == t.zap)", "not(s.zip < 0)", "not(s.zip == t.zip)"]
    report = rapidash.check(DIRTY, rules, tolerance=0.25)
    for text in repr(report), Page(report._repr_html_()).text, Page(report.to_html()).text:
        assert "2 of 4 rules failed" in text
        assert "tolerance 25%" in text
        assert "tolerated" in text.lower()
        assert "4 violations in 3 rows (75.0% of the table). Removing 1 row would mend it" in text
        assert "Did you mean 'zip'?" in text
        assert "zip >= 0" in text


def test_raise_if_violated_names_the_failed_rules_and_their_rows():
    rapidash.check(DIRTY, ["not(s.zip < 0)"]).raise_if_violated()
    with pytest.raises(rapidash.ViolationError) as caught:
        rapidash.check(DIRTY, ["not(s.zip < 0)", ZIP_STATE]).raise_if_violated()
    message = str(caught.value)
    assert message.startswith("FAILED  1 of 2 rules failed")
    assert ZIP_STATE in message
    assert "t  2         10   [NJ]" in message
    assert "s.zip < 0" not in message


def test_to_html_writes_the_page_that_it_returns(tmp_path):
    report = rapidash.check(DIRTY.assign(state=list("éñøß")), ZIP_STATE)
    page = report.to_html(tmp_path / "report.html")
    assert page.startswith("<!doctype html>")
    assert (tmp_path / "report.html").read_text("utf-8") == page
    with pytest.raises(rapidash.DataError, match="cannot write"):
        report.to_html(tmp_path / "absent" / "report.html")
    with pytest.raises(rapidash.OptionError, match="path"):
        report.to_html(1)


def test_displays_are_bounded_but_the_page_is_whole():
    rules = RuleSet([*(f"not(s.zip > {n})" for n in range(-100, 200)), "not(s.zip == t.zip)"])
    assert "Column rules (39 of 300)" in repr(rules)
    assert "unique(zip)" in repr(rules)
    report = rapidash.check(DIRTY, rules)
    wide = rapidash.load(pd.DataFrame([["x" * 10_000] * 500]))
    for shown in rules, report, wide:
        assert len(repr(shown)) < 10_000
        assert len(shown._repr_html_()) < 30_000
        assert " more " in repr(shown)
    text = Page(report.to_html()).text
    assert all(dc.statement in text for dc in rules)


def test_a_table_shows_its_types_and_what_was_guessed(tmp_path):
    path = tmp_path / "sales.csv"
    path.write_text("day;price;code\n31/01/2024;1,5;007\n01/02/2024;2,25;008\n")
    with rapidash.load(path) as table:
        text = repr(table)
    assert re.search(r"price +float +1\.5 +2\.25", text)
    assert re.search(r"code +text +007", text)
    assert all(guess in text for guess in ("delimiter=';'", "decimal=','", "dayfirst=True"))
    assert repr(table) == "CLOSED  Table of 2 rows and 3 columns"
    assert "cannot be compared" in repr(rapidash.load(pd.DataFrame({"tags": [[1], [2]]})))


def test_empty_results_show():
    assert repr(RuleSet([])) == "RuleSet of 0 rules"
    with pytest.warns(UserWarning, match="no rules"):
        assert "no rules" in Page(rapidash.check(DIRTY, []).to_html()).text
    assert "Table of 0 rows and 2 columns" in repr(rapidash.load(DIRTY.head(0)))


def test_users_text_stays_text():
    name = f"{MARKUP}\x1b[2J\u202e"
    frame = pd.DataFrame({name: [f"</td>{MARKUP}\x07\r\x9b"] * 20})
    rule = DC.unique(name)
    report = rapidash.check(frame, [rule, DC.unique(f"{name}!")])
    search = rapidash.discover(frame)
    search.collect()
    shown = (
        rule,
        RuleSet([rule]),
        rapidash.learn(frame),
        rapidash.verify(frame, rule),
        report,
        rapidash.load(frame),
        search,
    )
    for each in shown:
        page = Page(each._repr_html_())
        assert "img" not in page.tags
        for text in page.text, repr(each):
            assert MARKUP in text
            assert not re.search("[\x07\r\x1b\x9b\u202e]", text)


def test_a_discovery_leads_with_the_meaningful_cover_and_consumes_nothing():
    expected = rapidash.discover(addresses(), nulls="value").collect()
    cover = expected.meaningful().cover()
    assert len(cover) < len(expected.meaningful()) < len(expected)
    search = rapidash.discover(addresses(), nulls="value")
    first, text = next(search), ""
    while "complete" not in text:
        text = Page(search._repr_html_()).text
    assert [dc for dc in expected if (dc.statement or str(dc)) in text] == list(cover)
    assert f"{len(expected) - len(expected.meaningful())} likely coincidence" in text
    assert "that the others imply" in text
    assert [first, *search] == list(expected)


def test_the_repr_of_a_discovery_reads_nothing():
    with rapidash.discover(addresses()) as search:
        assert repr(search).startswith("SEARCHING")
        assert "`collect()`" in repr(search)
        assert len(search.found) == 0
        next(search)
    assert repr(search).startswith("STOPPED")
    assert "`collect()`" not in repr(search)


def test_an_error_met_by_the_display_is_shown_and_still_raised():
    search = rapidash.discover(endless(), max_predicates=None)
    key = next(search)
    rapidash.shutdown()
    text = Page(search._repr_html_()).text
    assert "failed" in text
    assert key.statement in text
    with pytest.raises(rapidash.EngineError):
        search.collect()


def test_a_report_that_release_0_1_pickled_is_shown():
    report = rapidash.check(pd.DataFrame({"id": [7, 7]}), ["not(s.id == t.id)"])
    pickled = pickle.dumps(report, protocol=0)
    released = pickled.replace(Finding.__module__.encode(), b"rapidash._results")
    assert released != pickled
    assert repr(pickle.loads(released)) == repr(report)


def test_a_report_names_its_file_but_not_the_folder(csv_file):
    path = csv_file("id\n1\n1\n", "a&lt;b.csv")
    for data in path, rapidash.load(path):
        report = rapidash.check(data, ["unique(id)"])
        assert "<title>a&amp;lt;b.csv: 1 of 1 rule failed" in report.to_html()
        assert "a&lt;b.csv · 2 rows" in Page(report._repr_html_()).text
        assert path.parent.name not in report.to_html()
