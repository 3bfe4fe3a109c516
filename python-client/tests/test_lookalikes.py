"""The warning for a rule that orders text which looks like numbers or dates."""

import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import rapidash
from input_cases.builders import ipc, parts, text

ORDER = "not(s.x < t.x and s.n > t.n)"
TABLE = pa.table({"x": ["9", "10"], "n": [1, 2]})

pytestmark = pytest.mark.filterwarnings("error")


def frame(*values):
    return pd.DataFrame({"x": values, "n": range(len(values))})


@pytest.mark.parametrize(
    ("look", "values"),
    [
        ("dates", ["01/15/2021", "12/30/2020"]),
        ("dates", ["15.01.2021 08:30", "n/a", ""]),
        ("dates", ["2021-1-5", "2021-10-1"]),
        ("dates", ["2021-01-05T08:00+09:00", "2021-01-05T01:00+00:00"]),
        ("dates", ["2021-01-05 23:00", "2021-01-05T01:00"]),
        ("dates", ["Jan 5, 2021", "3-FEB-21", "March 2020"]),
        ("times", ["9:05", "1:00 PM"]),
        ("numbers", ["9", "10", "unknown"]),
        ("numbers", ["$1,200.50", "-3", "12%", "1e-3"]),
        ("numbers", [None] * 300 + ["9"]),
    ],
)
def test_ordering_such_text_warns(look, values):
    with pytest.warns(match=f"column 'x' is text that looks like {look}"):
        rapidash.verify(frame(*values), ORDER)


@pytest.mark.parametrize(
    "data",
    [
        frame("oak", "elm", "7"),
        frame("A17", "B2"),
        frame("2021-01-05", "2020-12-30"),
        frame(9, 10),
        frame(None, None),
        frame("9", "10").astype({"x": pd.CategoricalDtype(["9", "10"], ordered=True)}),
    ],
)
def test_an_order_that_is_right_does_not(data):
    assert rapidash.count_violations(data, "not(s.x < t.x and s.x > t.x)") == 0


@pytest.mark.parametrize(
    "rule", ["not(s.shipped < s.ordered)", "trim(shipped) >= ordered or n > 0"]
)
def test_two_columns_of_one_row_warn(rule):
    dates = pd.DataFrame({"shipped": ["01/15/2021"], "ordered": ["12/30/2020"], "n": [0]})
    with pytest.warns(match="looks like dates") as caught:
        rapidash.count_violations(dates, rule)
    assert ["'shipped'" in str(each.message) for each in caught] == [True, False]


def test_only_the_ordered_column_warns():
    assert rapidash.check(TABLE, ["not(s.x == t.x and s.n > t.n)", "length(x) < 3"])
    with pytest.warns(match="'x'") as caught:
        rapidash.check(TABLE, [ORDER, "not(s.x > '5')", "not(s.n < 0)"])
    assert len(caught) == 1


SOURCES = {
    "objects": lambda _: TABLE.to_pandas().astype({"x": object}),
    "categories": lambda _: TABLE.to_pandas().astype({"x": "category"}),
    "Polars": lambda _: pl.from_arrow(TABLE),
    "Polars categories": lambda _: pl.from_arrow(TABLE).cast({"x": pl.Categorical}),
    "loaded": lambda _: rapidash.load(TABLE),
    "Arrow file": ipc(TABLE),
    "CSV": text("x,n\n09,1\n010,2\n"),
    "Parquet": parts({"a": TABLE}),
    "partitions": parts({"x=1.1/a": {"n": [1]}, "x=1.10/a": {"n": [2]}}),
}


@pytest.mark.parametrize("source", SOURCES)
@pytest.mark.parametrize("call", ["verify", "count_violations", "violations", "blame", "suspects"])
def test_every_source_and_call_warns(source, call, tmp_path):
    with pytest.warns(match="column 'x' is text that looks like numbers"):
        getattr(rapidash, call)(SOURCES[source](tmp_path), ORDER)
