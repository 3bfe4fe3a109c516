"""The call that searches for rules."""

from typing import Any

from rapidash import _options
from rapidash._calls.backend import backend_of
from rapidash._display.progress import Progress
from rapidash._results.dc import Labels
from rapidash._results.discovery import Discovery
from rapidash._results.search import SearchOptions


def discover(
    data: Any,
    *,
    columns: Labels | None = None,
    max_predicates: int | None = 3,
    unordered: Labels = (),
    cross_column: bool = False,
    row_rules: bool = True,
    row_order: bool = False,
    formulas: bool = False,
    conditions: bool = False,
    column_rules: bool = False,
    nulls: _options.Nulls = "skip",
    tolerance: float = 0.0,
    time_limit: float | None = None,
    progress: bool | None = None,
) -> Discovery:
    """Starts a search for all the most general rules that hold on the whole table.

    Args:
        data: A pandas, Polars, Arrow or Spark table, a `Table`, or the path of an Arrow, Feather,
            Parquet or CSV file.
        columns: The columns to search. By default all that can be compared.
        max_predicates: The longest rule, or None for no bound.
        unordered: Numbers or times that are only labels, and so take just `==` and `!=`.
        cross_column: Also compare different columns that share many values.
        row_rules: Also find the meaningful comparisons of two columns within a row.
        row_order: Add the row's position as the column `#row`, which finds sorted columns.
        formulas: Also find formulas, such as `total == net + tax`.
        conditions: Also find rules such as `if plan == 'no' then messages == 0`.
        column_rules: Also find what single columns keep to: lists, ranges, patterns and no gaps.
            These three searches work from a sample, and may miss a rule.
        nulls: "skip" or "value", as in `verify`.
        tolerance: The share of rows that may be wrong.
        time_limit: Seconds from this call after which the search stops.
        progress: Whether to show a bar. By default on long work in a terminal or notebook.

    >>> import pandas as pd
    >>> df = pd.DataFrame({"zip": ["10", "10", "20", "30"], "state": ["NY", "NY", "NY", "WI"]})
    >>> for dc in discover(df):
    ...     print(dc)
    not(s.zip == t.zip and s.state != t.state)
    """
    options = SearchOptions(
        columns=_options.columns(columns),
        max_predicates=_options.bound(max_predicates, "max_predicates", 1),
        unordered=_options.names(() if unordered is None else unordered),
        cross_column=_options.flag(cross_column, "cross_column"),
        row_rules=_options.flag(row_rules, "row_rules"),
        row_order=_options.flag(row_order, "row_order"),
        formulas=_options.flag(formulas, "formulas"),
        conditions=_options.flag(conditions, "conditions"),
        column_rules=_options.flag(column_rules, "column_rules"),
        nulls=_options.nulls(nulls),
        tolerance=_options.tolerance(tolerance),
        deadline=_options.deadline(time_limit),
    )
    bar = Progress(_options.progress(progress))
    return Discovery(backend_of(data).search(options), options, bar)
