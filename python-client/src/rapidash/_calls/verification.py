"""The calls that test given rules."""

from __future__ import annotations

import os
import re
from collections.abc import Hashable, Iterable
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash import _options
from rapidash._calls.backend import Backend, backend_of
from rapidash._errors import ConstraintError
from rapidash._input import lookalikes
from rapidash._options import Method, Nulls
from rapidash._pandas import pd
from rapidash._results.dc import DC
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet
from rapidash._results.verdict import Verdict

# Only chooses the error for a text that is neither a rule nor an existing file.
_PATH_LIKE = re.compile(r"[\w./\\:~-]+|.*\.(json|txt)", re.IGNORECASE)


def verify(
    data: Any,
    dc: DC | str,
    *,
    nulls: Nulls = "skip",
    method: Method = "auto",
    row_id: Hashable | None = None,
    against: Any = None,
) -> Verdict:
    """Says whether a rule holds, and stops at the first violation that it finds.

    Args:
        data: A pandas, Polars, Arrow or Spark table, a `Table`, or the path of an Arrow, Feather,
            Parquet or CSV file.
        dc: The rule, or its text.
        nulls: With "skip", a comparison with a missing value is not satisfied, as in SQL. With
            "value", missing equals itself and is greater than all other values.
        method: "auto", or one of the Rapidash paper's "range-tree" and "kd-tree".
        row_id: On Spark, the column whose values name the rows, which have no position there.
        against: Old rows, as any input that `data` may be. Only violations with a row of `data`
            then count. An old row has a negative position, for `against.iloc`.

    >>> df = pd.DataFrame({"zip": [10, 20, 10], "state": ["NY", "WI", "NJ"]})
    >>> verdict = verify(df, "not(s.zip == t.zip and s.state < t.state)")
    >>> verdict.holds, verdict.witness
    (False, (2, 0))
    >>> verify(pd.DataFrame({"zip": [20]}), "unique(zip)", against=df).holds
    False
    """
    settings = _options.nulls(nulls), _options.method(method)
    rule = DC(dc)
    return _backend_for([rule], data, row_id, against).verify(rule, *settings)


def count_violations(
    data: Any, dc: DC | str, *, nulls: Nulls = "skip", method: Method = "auto", against: Any = None
) -> int:
    """Counts the ordered pairs that violate a rule, or a row rule's rows, without listing them.

    >>> count_violations(pd.DataFrame({"id": [1, 1, 2]}), "not(s.id == t.id)")
    2
    """
    settings = _options.nulls(nulls), _options.method(method)
    rule = DC(dc)
    return _backend_for([rule], data, against=against).count(rule, *settings)


def violations(
    data: Any,
    dc: DC | str,
    *,
    limit: int | None = 1000,
    nulls: Nulls = "skip",
    row_id: Hashable | None = None,
    against: Any = None,
) -> pd.DataFrame:
    """Lists the first violations by `s` and `t`, with the values that the rule reads.

    `s` and `t` are positions, as in `df.iloc`, not index labels. `limit=None` lists all. The
    frame's `attrs["truncated"]` says whether some were left out.

    >>> violations(pd.DataFrame({"id": [7, 8, 7]}), "not(s.id == t.id)")
       s  t  s.id  t.id
    0  0  2     7     7
    1  2  0     7     7
    """
    settings = _options.nulls(nulls), _options.bound(limit, "limit", 0)
    rule = DC(dc)
    return _backend_for([rule], data, row_id, against).violations(rule, *settings)


def blame(data: Any, dc: DC | str, *, nulls: Nulls = "skip") -> pd.Series[int]:
    """Counts for each row the violations that it takes part in. Indexed like the input.

    >>> blame(pd.DataFrame({"id": [7, 8, 7]}), "not(s.id == t.id)").tolist()
    [2, 0, 2]
    """
    setting = _options.nulls(nulls)
    rule = DC(dc)
    return _backend_for([rule], data).blame(rule, setting)


def suspects(data: Any, dc: DC | str, *, nulls: Nulls = "skip") -> npt.NDArray[np.int64]:
    """The positions, ascending, of few rows whose removal makes a rule hold.

    They are as few as possible for keys, dependencies, order rules and row rules, and otherwise
    at most twice as many.

    They are not index labels, so `df.drop(suspects(...))` removes the wrong rows from a frame that
    was sorted or filtered. `df.iloc[...]` finds them, and `audit(df, dc).split()` sets them apart.

    >>> df = pd.DataFrame({"zip": [10, 10, 10], "state": ["NY", "NJ", "NY"]})
    >>> suspects(df, DC.determines("zip", "state"))
    array([1])
    """
    setting = _options.nulls(nulls)
    rule = DC(dc)
    return _backend_for([rule], data).suspects(rule, setting)


def check(
    data: Any,
    rules: Iterable[DC | str] | str | os.PathLike[str],
    *,
    nulls: Nulls | None = None,
    tolerance: float | None = None,
    min_rows: int | None = None,
    row_id: Hashable | None = None,
    against: Any = None,
) -> Report:
    """Tests many rules at once, sharing the encoding of the data between them.

    Args:
        rules: Rules or their texts, a `RuleSet`, or the path of a rule file.
        nulls: By default the rule set's own setting, else "skip".
        tolerance: The share of rows that may be suspects of a rule that passes. By default each
            rule's own, else the rule set's, else 0.
        min_rows: A table with fewer rows fails. By default the rule set's own setting, else 0.
        against: Old rows, as in `verify`. Only the rows of `data` are counted, or suspects.

    >>> check(pd.DataFrame({"id": [7, 8, 7]}), ["unique(id)", "id >= 0"]).to_pandas()
                    rule  passed  violations  rows
    0  not(s.id == t.id)   False           2     2
    1      not(s.id < 0)    True           0     0
    """
    given = _rule_set(rules)
    if min_rows is not None:
        given = given._with(given, min_rows=min_rows)
    settings = (
        None if nulls is None else _options.nulls(nulls),
        None if tolerance is None else _options.tolerance(tolerance),
    )
    return _backend_for(given, data, row_id, against).check(given, *settings)


def _backend_for(
    rules: Iterable[DC], data: Any, row_id: Hashable | None = None, against: Any = None
) -> Backend:
    backend = backend_of(data, row_id, against)
    lookalikes.warn_about((dc._ordered() for dc in rules), backend.text_sample)
    return backend


def _rule_set(rules: Any) -> RuleSet:
    if isinstance(rules, RuleSet):
        return rules
    if isinstance(rules, os.PathLike) or (isinstance(rules, str) and os.path.exists(rules)):
        return RuleSet.load(rules)
    try:
        return RuleSet(rules)
    except ConstraintError:
        if not (isinstance(rules, str) and _PATH_LIKE.fullmatch(rules)):
            raise
    return RuleSet.load(rules)  # Says that there is no such file.
