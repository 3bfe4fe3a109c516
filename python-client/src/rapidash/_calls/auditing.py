"""The call that names wrong cells."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from rapidash import _options
from rapidash._calls.local import LocalBackend
from rapidash._calls.spark import is_spark_frame
from rapidash._calls.verification import _backend_for, _rule_set
from rapidash._display.audits import summarize
from rapidash._display.progress import tracking
from rapidash._display.shown import Data
from rapidash._errors import OptionError
from rapidash._output import detached, original_of
from rapidash._output.changes import Changes, Original, Rows, objects, parse_literals
from rapidash._pandas import pd
from rapidash._results.audit import Audit, ColumnCells
from rapidash._results.dc import DC, Labels, from_facts
from rapidash._results.ruleset import RuleSet
from rapidash._results.search import warn
from rapidash._staging.placing import ROW_POSITION

# The engine suggests a position to copy from, or this, or literal number k as k + 1 below this.
_NO_SUGGESTION = -1
_MILLIONTHS = 1e6


def audit(
    data: Any,
    rules: Iterable[DC | str] | str | os.PathLike[str] | None = None,
    *,
    columns: Labels | None = None,
    against: Any = None,
    time_limit: float | None = None,
    progress: bool | None = None,
) -> Audit:
    """Names the cells that are likely wrong, and what they should be.

    Args:
        data: Any table that `check` takes, except a Spark DataFrame. It is never changed.
        rules: As in `check`. Every one of them then holds on the good rows, with no tolerance. By
            default they are learnt from the table itself, however dirty.
        columns: The columns in which to look for wrong cells. By default all.
        against: Older rows, as in `check`. They are evidence, and are never listed.
        time_limit: Seconds from this call after which it returns what it has, with a warning.
        progress: Whether to show a bar. By default on long work in a terminal or notebook.

    >>> df = pd.DataFrame({"zip": [10] * 30, "state": ["NY"] * 29 + ["NJ"]})
    >>> found = audit(df, "zip -> state")
    >>> found.cells[["row", "column", "value", "suggestion"]].head(1)
       row column value suggestion
    0   29  state    NJ         NY
    >>> good, bad = found.split()
    >>> len(good), len(bad)
    (29, 1)
    """
    if is_spark_frame(data):
        raise OptionError(
            "audit is not offered on Spark. Audit a part that fits this machine, as in "
            "`df.toArrow()`, or use `check` and `violations` on the whole."
        )
    deadline, chosen = _options.deadline(time_limit), _options.columns(columns)
    shows_progress = _options.progress(progress)
    given = None if rules is None else _rule_set(rules)
    data = detached(data)
    backend = _backend_for(given or (), data, against=against)
    assert isinstance(backend, LocalBackend)
    original = original_of(data, backend.source)
    with tracking("auditing", shows_progress) as listener:
        reply, listed = backend.audit(given, chosen, deadline, listener)
    found = _assembled(backend, original, reply, listed, are_learnt=given is None)
    if not reply["complete"]:
        warn(
            "the time limit cut the audit short, so wrong cells may be missing. "
            "Raise `time_limit`, or choose some `columns`."
        )
    return found


def _assembled(
    backend: LocalBackend,
    original: Original,
    reply: dict[str, Any],
    listed: Sequence[Rows],
    are_learnt: bool,
) -> Audit:
    rows, numbers, millionths, rule_numbers, suggestions = listed
    used, names = reply["rule_set"], reply["columns"]
    rules = RuleSet(map(from_facts, used.pop("rules")), **used)
    labels, values, suggested = (np.full(len(rows), None, object) for _ in range(3))
    columns = []
    for number in np.unique(numbers).tolist():
        name, lines = names[number], np.flatnonzero(numbers == number)
        labels[lines] = np.fromiter([original.label(name)], object)
        values[lines] = objects(backend.take(name, rows[lines]))
        own = lines[(suggestions[lines] != _NO_SUGGESTION) & (name != ROW_POSITION)]
        changes = _changes(backend, name, rows[own], suggestions[own], reply["literals"])
        is_copied = changes.origins >= 0
        suggested[own[is_copied]] = objects(backend.take(name, changes.origins[is_copied]))
        if not is_copied.all():
            known = original.known(name, changes.literals)
            suggested[own[~is_copied]] = known[~changes.origins[~is_copied]]
        # In `cells` a missing value stands for no suggestion, so `repair` must not put one in.
        is_present = ~pd.isna(suggested[own])
        suggested[own[~is_present]] = None
        columns.append(ColumnCells(lines, own[is_present], changes.only(is_present)))
    index = backend.source.index().take(rows)
    cells = pd.DataFrame(
        {
            "row": rows,
            "label": pd.Series(flat := index.to_flat_index(), dtype=flat.dtype),
            "column": pd.Series(labels, dtype=object),
            "value": pd.Series(values, dtype=object),
            "suggestion": pd.Series(suggested, dtype=object),
            "confidence": millionths / _MILLIONTHS,
            "rule": pd.Series(np.array([str(dc) for dc in rules], object)[rule_numbers], dtype=str),
        }
    )
    table = Data(backend.source.rows, backend.take, backend.labels)
    named = cells.assign(column=np.array(names, object)[numbers], rule=rule_numbers)
    summary = summarize(
        named, rules, table, reply["read"], are_learnt, reply["complete"], reply["old_rows"]
    )
    return Audit(cells, columns, rules, original, summary)


def _changes(
    backend: LocalBackend, name: str, rows: Rows, suggestions: Rows, literals: Sequence[str]
) -> Changes:
    """Parses the literals that this column uses."""
    is_literal = suggestions < 0
    used, places = np.unique(_NO_SUGGESTION - 1 - suggestions[is_literal], return_inverse=True)
    column = backend.source.read([name])[0] if len(used) else None
    texts = [literals[number] for number in used.tolist()]
    origins = suggestions.copy()
    origins[is_literal] = ~places
    return Changes(name, rows, origins, parse_literals(texts, column))
