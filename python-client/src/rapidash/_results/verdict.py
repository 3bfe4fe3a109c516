"""What verification says about one rule."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache
from typing import Any

import pandas as pd

from rapidash._display import as_html, as_text
from rapidash._display.violations import of_verdict
from rapidash._results.dc import DC

Cells = Mapping[str, Sequence[Any]]
"""For each column of a rule, its values in rows s and t."""


class Verdict:
    """Whether a rule holds, which is also its truth value, and if not, one violation."""

    __module__ = "rapidash"

    def __init__(
        self, dc: DC, witness: tuple[Any, Any] | None, cells: Callable[[], Cells] = dict
    ) -> None:
        self._dc = dc
        self._witness = witness
        self._cells = cache(cells)

    @property
    def holds(self) -> bool:
        """Whether no rows violate the rule."""
        return self._witness is None

    @property
    def witness(self) -> tuple[Any, Any] | None:
        """Two rows `(s, t)` that violate the rule, or None if it holds.

        They are positions. On Spark they are `row_id` values, or else each row's values by name.
        """
        return self._witness

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return as_text.text(of_verdict(self))

    def _repr_html_(self) -> str:
        return as_html.fragment(of_verdict(self))

    def __reduce__(self) -> tuple[Any, ...]:
        return Verdict, (self._dc, self._witness, dict(self._cells()).copy)


@dataclass(frozen=True)
class Finding:
    """One rule's part of a report. A rule that does not fit the table has only an `error`."""

    dc: DC
    passed: bool
    violations: int | None = None
    rows: int | None = None
    exceptions: int | None = None
    suspects: Sequence[int] = ()
    """The first few."""
    sample: pd.DataFrame | None = None
    """The first few violations, as `rapidash.violations` gives them, if there are any."""
    error: str | None = None
