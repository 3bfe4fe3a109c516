"""The wrong cells of a table, and the table without them."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash import _options
from rapidash._display import as_html, as_text
from rapidash._display.audits import of_audit
from rapidash._display.blocks import Block
from rapidash._display.shown import AuditSummary
from rapidash._display.words import plural
from rapidash._output.changes import Changes, Mask, Original, Rows
from rapidash._pandas import pd
from rapidash._results.ruleset import RuleSet
from rapidash._results.search import warn

MIN_CONFIDENCE = 0.9


@dataclass(frozen=True)
class ColumnCells:
    """The listed cells of one column."""

    listed: Rows
    """Their lines in `Audit.cells`."""
    suggested: Rows
    """The lines of those that have a suggestion, in the order of `changes`."""
    changes: Changes


class Audit:
    """What `audit` found. A later change to the audited frame does not reach it."""

    __module__ = "rapidash"

    def __init__(
        self,
        cells: pd.DataFrame,
        columns: Sequence[ColumnCells],
        rules: RuleSet,
        original: Original,
        summary: AuditSummary,
    ) -> None:
        self._cells = cells
        self._columns = tuple(columns)
        self._rules = rules
        self._original = original
        self._summary = summary

    @property
    def cells(self) -> pd.DataFrame:
        """A line for each cell that may be wrong, surest first.

        It has the `row`'s position and its index `label`; the `column`; the cell's `value`; a
        `suggestion`, which is missing where there is none; the `confidence` that the cell is wrong;
        and the text of the `rule` that tells most.
        """
        return self._cells.copy()

    @property
    def rows(self) -> npt.NDArray[np.int64]:
        """The positions, ascending, of the rows that have a listed cell. They are not labels."""
        return np.unique(self._cells["row"].to_numpy())

    @property
    def rules(self) -> RuleSet:
        """The rules that were given, or learnt."""
        return self._rules

    def split(self) -> tuple[Any, Any]:
        """`(good, bad)`: the input without `rows`, and with only those.

        A pandas, Polars or Arrow input keeps its type, dtypes and index. A stream or a DuckDB
        relation gives Arrow tables, and a file or a `Table` gives pandas frames.
        """
        return self._original.split(self._is_bad())

    def repair(self, min_confidence: float = MIN_CONFIDENCE) -> Any:
        """A copy of the input, of the kind that `split` gives, with the sure suggestions put in.

        Its dtypes stay, so a suggestion that one cannot hold is left out, with a warning.
        """
        changes = self._changes(min_confidence)
        repaired, made = self._original.changed(changes)
        warn_of_unmade(changes, made)
        return repaired

    def __repr__(self) -> str:
        return as_text.text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html.fragment(self._blocks())

    def _blocks(
        self, min_confidence: float = MIN_CONFIDENCE, as_command: bool = False
    ) -> list[Block]:
        repairs = sum(len(changes.rows) for changes in self._changes(min_confidence))
        return of_audit(self._summary, repairs, as_command)

    def _is_bad(self) -> Mask:
        is_bad = np.zeros(self._summary.rows, dtype=bool)
        is_bad[self._cells["row"].to_numpy()] = True
        return is_bad

    def _changes(self, min_confidence: Any) -> list[Changes]:
        least = _options.chance(min_confidence, "min_confidence")
        is_sure = self._cells["confidence"].to_numpy() >= least
        sure = (column.changes.only(is_sure[column.suggested]) for column in self._columns)
        return [changes for changes in sure if len(changes.rows)]


def warn_of_unmade(wanted: Sequence[Changes], made: Sequence[Changes]) -> None:
    for all_of, some in zip(wanted, made, strict=True):
        if left := len(all_of.rows) - len(some.rows):
            warn(
                f"column '{some.name}' keeps {plural(left, 'wrong cell')}, since its type cannot "
                "hold the suggestion, as when that is none of its categories."
            )
