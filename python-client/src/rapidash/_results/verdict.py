"""What verification says about one rule."""

from collections.abc import Callable
from functools import cache
from typing import Any

from rapidash._display import as_html, as_text
from rapidash._display.shown import Cells, Labels
from rapidash._display.violations import of_verdict
from rapidash._results.dc import DC


class Verdict:
    """Whether a rule holds, which is also its truth value, and if not, one violation."""

    __module__ = "rapidash"

    def __init__(
        self,
        dc: DC,
        witness: tuple[Any, Any] | None,
        cells: Callable[[], Cells] = dict,
        labels: Labels | None = None,
    ) -> None:
        self._dc = dc
        self._witness = witness
        self._cells = cache(cells)
        self._labels = labels

    @property
    def holds(self) -> bool:
        """Whether no rows violate the rule."""
        return self._witness is None

    @property
    def witness(self) -> tuple[Any, Any] | None:
        """Two rows `(s, t)` that violate the rule, or None if it holds.

        They are positions, as in `df.iloc`, not index labels. On Spark they are `row_id` values,
        or else each row's values by name.
        """
        return self._witness

    def __bool__(self) -> bool:
        return self.holds

    def __repr__(self) -> str:
        return as_text.text(of_verdict(self._dc, self._witness, self._cells, self._labels))

    def _repr_html_(self) -> str:
        return as_html.fragment(of_verdict(self._dc, self._witness, self._cells, self._labels))

    def __reduce__(self) -> tuple[Any, ...]:
        return Verdict, (self._dc, self._witness, dict(self._cells()).copy, self._labels)
