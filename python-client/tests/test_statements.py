"""Statements, names and tolerances, as they reach a user of Python and of the command line."""

import datetime
import json
import pickle

import pandas as pd
import pytest

import rapidash
from rapidash import DC, RuleSet, check
from rapidash.__main__ import main

ORDERS = pd.DataFrame(
    {
        "net": [0.1, 10.0, 5.0, None],
        "tax": [0.2, 2.0, 1.0, 1.0],
        "total": [0.3, 12.5, 6.0, 1.0],
        "start": pd.to_datetime(["2024-01-01"] * 4),
        "end": pd.to_datetime(["2024-01-02", "2024-01-03", "2024-03-01", None]),
    }
)
TOTALS = "total == net + tax"


def test_a_statement_is_another_spelling():
    dc = DC("share between 0 and 1")
    assert (str(dc), dc.kind) == ("not(s.share < 0 or s.share > 1)", "row")
    assert dc.statement == "0 <= share <= 1"
    assert DC("zip -> state") == DC.determines("zip", "state")
    assert DC.monotone("x", "y").statement is None


def test_a_name_and_a_tolerance_are_kept_but_not_compared():
    dc = DC(TOTALS, name="totals", tolerance=0.25)
    assert dc == DC(TOTALS)
    assert (DC(TOTALS).name, DC(TOTALS).tolerance) == (None, None)
    for copy in (pickle.loads(pickle.dumps(dc)), DC(dc), eval(repr(dc))):
        assert (copy.name, copy.tolerance) == ("totals", 0.25)
    assert DC(dc, tolerance=0).tolerance == 0


@pytest.mark.parametrize("options", [{"name": " "}, {"name": 1}, {"tolerance": 1}])
def test_bad_options_of_a_rule(options):
    with pytest.raises(rapidash.OptionError, match=next(iter(options))):
        DC(TOTALS, **options)


@pytest.mark.parametrize(
    ("of_call", "of_rule", "of_set", "passes"),
    [
        (None, None, 0.25, True),
        (None, 0, 0.25, False),
        (None, 0.25, 0, True),
        (0, 0.25, 0.25, False),
        (0.25, 0, 0, True),
    ],
)
def test_the_nearest_tolerance_wins(of_call, of_rule, of_set, passes):
    rules = RuleSet([DC(TOTALS, tolerance=of_rule)], tolerance=of_set)
    assert check(ORDERS, rules, tolerance=of_call).passed == passes


def test_a_loose_rule_does_not_stand_for_a_strict_one():
    loose, strict = DC("total > 1", tolerance=0.5), DC("total > 0")
    rules = RuleSet([loose, DC(strict, tolerance=0.5), strict])
    assert [(dc, dc.tolerance) for dc in rules.cover()] == [(loose, 0.5), (strict, None)]


def test_a_table_with_too_few_rows_fails():
    rules = RuleSet(["total > 0"], min_rows=5)
    assert check(ORDERS, rules, min_rows=4).passed
    with pytest.warns(UserWarning, match=r"no rows, so nothing was checked\.$"):
        assert not check(ORDERS.iloc[:0], ["unique(total)"], min_rows=1).passed
    with pytest.raises(rapidash.ViolationError, match=r"too few rows.* 5"):
        check(ORDERS, rules[:1]).raise_if_violated()
    with pytest.raises(rapidash.OptionError, match="min_rows"):
        RuleSet([], min_rows=-1)


def test_a_file_keeps_names_tolerances_and_min_rows(tmp_path):
    path = tmp_path / "rules.json"
    rules = RuleSet([DC(TOTALS, name="totals", tolerance=0.25), "net -> tax"], min_rows=2)
    rules.save(path)
    loaded = RuleSet.load(path)
    assert (loaded, loaded.min_rows) == (rules, 2)
    assert [(dc.name, dc.tolerance) for dc in loaded] == [("totals", 0.25), (None, None)]
    assert json.loads(path.read_text())["format"] == 2
    assert check(ORDERS, path).passed


def test_a_violated_formula_shows_its_sides():
    rules = [DC(TOTALS, name="<b>sums"), "end - start <= interval '30 days'"]
    report = check(ORDERS, rules)
    lines = [" ".join(line.split()) for line in repr(report).splitlines()]
    assert any("<b>sums: In every row, total equals net + tax." in line for line in lines)
    assert TOTALS in lines
    assert any(line.endswith("net + tax difference") for line in lines)
    assert any(line.endswith(" 12 0.5") for line in lines)
    assert any(line.endswith("60 days 00:00:00 30 days 00:00:00") for line in lines)
    assert "<b>sums" not in report.to_html()
    assert repr(rapidash.verify(ORDERS, TOTALS)).split()[-2:] == ["12", "0.5"]


@pytest.mark.parametrize(
    ("text", "values", "shown"),
    [
        ("hour(x) in (1, 2)", pd.to_datetime(["2024-07-01 09:00"]).tz_localize("Asia/Tokyo"), "9"),
        ("0 < x * x < 1", [2**62], str(2**124)),
        ("1 / x is not null", [0], "missing"),
        ("upper(x) == 'A'", pd.Categorical(["b"]), "B"),
        ("x + interval '1 day' < '2000-01-01'", [datetime.date(9999, 1, 1)], "00:00:00"),
    ],
)
def test_a_computed_value_is_shown(text, values, shown):
    assert repr(rapidash.verify(pd.DataFrame({"x": values}), text)).split()[-1] == shown


def test_a_formula_is_plotted_side_against_side():
    figure = pytest.importorskip("matplotlib.figure").Figure()
    ax = rapidash.plot(ORDERS, TOTALS, ax=figure.add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("net + tax", "total")
    assert ax.collections[1].get_offsets().tolist() == [[12, 12.5]]
    ax = rapidash.plot(ORDERS, "end - start <= interval '30 days'", ax=figure.add_subplot())
    assert (ax.get_xlabel(), ax.get_ylabel()) == ("row position", "end - start")


@pytest.mark.parametrize(
    ("given", "remedy"),
    [
        (lambda row: row.price > 0, "'price > 0'"),
        (["a", "b"], r"unique\("),
        (ORDERS.net > 0, "as text"),
    ],
)
def test_what_is_no_rule_gets_the_spelling_that_works(given, remedy):
    for call in (rapidash.verify, check):
        with pytest.raises(rapidash.ConstraintError, match=remedy):
            call(ORDERS, given)


def test_a_notebook_shows_no_frame_of_the_library():
    with pytest.raises(rapidash.ConstraintError) as caught:
        rapidash.verify(ORDERS, "len(net) > 0")
    frame, message = caught.value._render_traceback_()
    assert __file__ in frame
    assert message.startswith("ConstraintError: no function 'len'. Write length(x).")


def test_the_command_line_takes_statements(tmp_path, capsys):
    data, saved = str(tmp_path / "orders.csv"), str(tmp_path / "rules.json")
    ORDERS.to_csv(data, index=False)
    RuleSet([DC(TOTALS, name="sums", tolerance=0.25)], min_rows=2).save(saved)
    assert main(["verify", data, "0 < total <= 20", "unique(total)", "--rules", saved]) == 0
    assert main(["verify", data, "--rules", saved, "--min-rows", "5"]) == 1
    capsys.readouterr()
    assert main(["verify", data, "--rules", saved, "--tolerance", "0", "--json"]) == 1
    assert json.loads(capsys.readouterr().out)["name"] == "sums"
