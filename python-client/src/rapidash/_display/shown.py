"""What the displays are given. The results hand it down, so no display imports a result."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Protocol

import numpy as np
import numpy.typing as npt

from rapidash._pandas import pd

Cells = Mapping[str, Sequence[Any]]
"""For each column of a rule, its values in rows s and t."""

Labels = Mapping[int, Any]
"""The index labels of some rows, by position. Empty where a table has none of its own."""


@dataclass(frozen=True)
class Side:
    """One side of a formula, or the difference of the two, in some rows."""

    label: str
    is_computed: bool
    values: Sequence[Any]


class Rule(Protocol):
    """A `DC`."""

    _facts: Mapping[str, Any]

    @property
    def statement(self) -> str | None: ...

    @property
    def name(self) -> str | None: ...

    @property
    def tolerance(self) -> float | None: ...

    @property
    def predicates(self) -> tuple[str, ...]: ...

    @property
    def columns(self) -> tuple[str, ...]: ...

    @property
    def kind(self) -> str: ...

    @property
    def meaningful(self) -> bool | None: ...

    @property
    def exceptions(self) -> int | None: ...

    def explain(self) -> str: ...

    def _cells(self) -> list[tuple[str, str]]: ...

    def _sides(self, columns: Mapping[str, Sequence[Any]]) -> list[Side]: ...


@dataclass(frozen=True)
class Finding:
    """One rule's part of a report. A rule that does not fit the table has only an `error`."""

    dc: Rule
    passed: bool
    violations: int | None = None
    rows: int | None = None
    exceptions: int | None = None
    suspects: Sequence[int] = ()
    """The first few."""
    sample: pd.DataFrame | None = None
    """The first few violations, as `rapidash.violations` gives them, if there are any."""
    error: str | None = None
    tolerance: float | None = None
    """The one that it was checked with."""
    examples: pd.DataFrame | None = None
    """Violations from different groups, which are shown in place of the sample."""
    labels: Labels | None = None
    """Of all the rows above. None where rows are not named by their positions, as on Spark."""
    checked: int | None = None
    """The rows that had the values that the rule needs."""

    @property
    def outcome(self) -> str:
        if self.error is not None:
            return "not checked"
        if self.violations:
            return "tolerated" if self.passed else "violated"
        return "nothing to check" if self.checked == 0 else "passed"


@dataclass(frozen=True)
class SearchStatus:
    """A discovery at one moment."""

    state: str
    rules: Sequence[Rule]
    """The meaningful ones that no others imply."""
    coincidences: int
    implied: int
    nulls: str
    tolerance: float
    level: int
    """The last that is done."""
    max_predicates: int | None
    sampled: Sequence[str]
    """The kinds of rule that are looked for in a sample."""
    complete: bool
    progress: tuple[int, float] | None
    """The level being searched, and the share of it that is done."""
    error: str | None


@dataclass(frozen=True)
class WrongCell:
    column: str
    value: Any
    suggestion: Any
    """None where there is none."""
    confidence: float
    rule: Rule


@dataclass(frozen=True)
class WrongRow:
    position: int
    values: Mapping[str, Any]
    """Those of the columns on show."""
    cells: Sequence[WrongCell]


@dataclass(frozen=True)
class AuditSummary:
    rows: int
    wrong_rows: int
    rules: int
    are_learnt: bool
    is_complete: bool
    old_rows: int | None
    spread: Mapping[str, Sequence[int]]
    """For each column, the worst first, its listed cells in equal stretches of the rows."""
    worst: Sequence[WrongRow]
    labels: Labels


@dataclass(frozen=True)
class Data:
    """A table to plot."""

    rows: int
    take: Callable[[str, npt.NDArray[np.int64]], pd.Series[Any]]
    labels: Callable[[Sequence[int]], Labels]
