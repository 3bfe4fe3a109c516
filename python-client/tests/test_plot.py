import datetime
import io
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import rapidash
from display_tables import ZIP_STATE, addresses
from rapidash import DC, RuleSet

pyplot = pytest.importorskip("matplotlib.pyplot")
pyplot.switch_backend("agg")


@pytest.fixture(autouse=True)
def _close_figures():
    yield
    pyplot.close("all")


def points(ax, label):
    (drawn,) = (each for each in ax.collections if each.get_label() == label)
    return drawn.get_offsets().tolist()


def bars(ax, label):
    (drawn,) = (each for each in ax.containers if each.get_label() == label)
    return dict(zip(words(ax.yaxis), (bar.get_width() for bar in drawn), strict=True))


def words(axis):
    return [label.get_text() for label in axis.get_ticklabels()]


def render(ax):
    ax.figure.savefig(io.BytesIO(), dpi=30)


def test_a_rule_set_is_drawn_as_what_bears_on_what():
    rules = [
        ZIP_STATE,
        DC.determines(["state", "salary"], "rate"),
        DC.monotone("salary", "rate", within="state"),
        DC.unique("id"),
        "not(s.salary < 0)",
        "total == net + tax",
        "if plan == 'no' then messages == 0",
        "start <= end",
        "not(s.a < t.b and s.c > t.d)",
    ]
    ax = RuleSet(rules).plot()

    def links(verb):
        return {(words(ax.yaxis)[int(y)], words(ax.xaxis)[int(x)]) for x, y in points(ax, verb)}

    assert links("determines") == {("zip", "state"), ("state + salary", "rate")}
    assert links("orders") == {("salary within state", "rate")}
    assert links("computes") == {("net, tax", "total")}
    assert links("restricts") == {("plan", "messages")}
    assert links("bounds") == {("end", "start")}
    assert links("holds for") == {("(a range)", "salary")}
    assert "id" in words(ax.yaxis)
    assert ax.texts[0].get_text() == "8 rules. Left out: 1 of other kinds."


def test_the_picture_of_a_rule_set_is_bounded_and_may_be_empty():
    ax = RuleSet(f"not(s.a{n} == t.a{n} and s.b{n} != t.b{n})" for n in range(100)).plot()
    assert len(points(ax, "determines")) == 30
    assert "70 for lack of room" in ax.texts[0].get_text()
    assert RuleSet([]).plot().texts[0].get_text() == "0 rules."


def test_the_few_suspects_of_a_large_table_are_all_drawn():
    x = np.arange(1_200_000)
    frame = pd.DataFrame({"x": x, "y": x, "group": x // 4, "value": x // 4})
    frame.loc[[1000, 1_100_001], ["y", "value"]] = -1
    ax = rapidash.plot(frame, DC.monotone("x", "y"))
    assert points(ax, "suspects") == [[1000, -1], [1_100_001, -1]]
    assert len(points(ax, "other rows")) <= 5000
    ax = rapidash.plot(frame, DC.determines("group", "value"))
    assert bars(ax, "suspects") == {"250": 1, "275000": 1}
    assert bars(ax, "other rows") == {"250": 3, "275000": 3}


def test_a_dependency_names_the_values_that_disagree():
    frame = addresses()
    frame.loc[frame.index[frame.zip == "z7"][:2], "state"] = "typo"
    _, own = pyplot.subplots()
    stream = pa.Table.from_pandas(frame).to_reader()
    assert rapidash.plot(stream, ZIP_STATE, ax=own) is own
    assert bars(own, "suspects") == {"z7": 2}
    assert own.texts[0].get_text() == "s1, but also typo"


def test_a_missing_suspect_has_a_tick_of_its_own():
    ax = rapidash.plot(pd.DataFrame({"a": [1.0, None, 9.0]}), "not(s.a is null)")
    ((row, height),) = points(ax, "suspects")
    assert (row, height) == (1, ax.get_yticks()[-1])
    assert words(ax.yaxis)[-1] == "missing"


@pytest.mark.parametrize(
    "values",
    [
        [1.0, float("inf"), -1e308, None],
        pd.array([1, 2, 3, None], dtype="Int64"),
        [Decimal("1.5"), Decimal("2"), Decimal("3"), None],
        [r"$\bad{$", "a\x1b", "b", None],
        [False, True, True, None],
        pd.Categorical(["low", "mid", "high", None], ["low", "mid", "high"], ordered=True),
        pd.to_datetime(["2024-01-01", "2024-02-01", "2024-03-01", None], utc=True),
        [datetime.date(1, 1, 1), datetime.date(2024, 1, 1), datetime.date(9999, 12, 31), None],
        pd.to_timedelta([1, 2, 3, None], unit="h"),
        [None] * 4,
    ],
)
def test_every_type_is_drawn(values):
    name = r"$\bad{$"
    frame = pd.DataFrame({name: values, "n": [4, 3, 2, 1]})
    twice = pd.concat([frame, frame.assign(n=0)])
    ax = rapidash.plot(twice, DC.monotone(name, "n"), nulls="value")
    drawn = [point for each in ax.collections for point in each.get_offsets().tolist()]
    assert np.isfinite(drawn).sum() == 2 * len(twice)
    render(ax)
    ax = rapidash.plot(twice, DC.unique(name), nulls="value")
    assert sum(bar.get_width() for bar in ax.patches) == len(twice)
    render(ax)


@pytest.mark.parametrize(
    "rule", [ZIP_STATE, "not(s.id == t.id)", "not(s.a != t.a)", DC.monotone("#row", "a")]
)
@pytest.mark.parametrize("rows", [0, 30])
def test_every_kind_is_drawn_with_its_count(rule, rows):
    frame = addresses().head(rows)
    ax = rapidash.plot(frame, rule)
    assert ax.texts[-1].get_text().startswith(f"{len(rapidash.suspects(frame, rule))} suspect")


def test_bad_arguments_leave_no_figure_behind():
    with pytest.raises(rapidash.ConstraintError, match="no column"):
        rapidash.plot(addresses(), "not(s.nope == t.nope)")
    with pytest.raises(rapidash.OptionError, match="ax must be"):
        rapidash.plot(addresses(), ZIP_STATE, ax=1)
    assert pyplot.get_fignums() == []
