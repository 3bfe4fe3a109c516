"""The options and warnings of the calls that search, and a running search."""

import os
import sys
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Protocol

from rapidash._errors import LimitError
from rapidash._options import Nulls, seconds_until
from rapidash._staging.placing import ROW_POSITION

_MAX_COLUMNS = 2000
_PACKAGE = os.path.dirname(os.path.dirname(__file__)) + os.sep


@dataclass(frozen=True)
class SearchOptions:
    columns: Sequence[str] | None
    max_predicates: int | None
    unordered: Sequence[str]
    cross_column: bool
    row_rules: bool
    row_order: bool
    formulas: bool
    conditions: bool
    column_rules: bool
    nulls: Nulls
    tolerance: float
    deadline: float | None
    """By `time.monotonic`."""

    def sampled(self) -> list[str]:
        """The kinds of rule that are looked for in a sample."""
        kinds = ("formulas", "conditions", "column_rules")
        return [kind.replace("_", " ") for kind in kinds if getattr(self, kind)]

    def request(self, usable: Sequence[str]) -> dict[str, Any]:
        """The options as the engine reads them, for a search of these columns."""
        return asdict(self) | {
            "columns": usable,
            "unordered": [name for name in self.unordered if name in {*usable, ROW_POSITION}],
            "time_limit": seconds_until(self.deadline),
        }


@dataclass(frozen=True)
class LearnOptions:
    columns: Sequence[str] | None
    max_predicates: int | None
    nulls: Nulls
    tolerance: float | None
    deadline: float | None

    def request(self, usable: Sequence[str]) -> dict[str, Any]:
        return asdict(self) | {"columns": usable, "time_limit": seconds_until(self.deadline)}


class Search(Protocol):
    def poll(self, first_event: int, wait: float) -> dict[str, Any]:
        """Waits at most `wait` seconds for events from this number on.

        The reply has `events`, each a rule's facts or the number of a level that is done; `state`,
        one of running, complete, stopped and failed; the `level` being searched and the `share` of
        it that is done; and, once failed, an `error`.
        """

    def stop(self) -> None:
        """Returns at once. A finalizer may call it."""


def require_few_columns(count: int) -> None:
    if count > _MAX_COLUMNS:
        raise LimitError(
            f"One discovery takes at most 2,000 columns, not {count:,}. Pass columns=[...]."
        )


def warn(message: str) -> None:
    """The warning points at the user's own line."""
    level, frame = 1, sys._getframe()
    while frame.f_back is not None and frame.f_code.co_filename.startswith(_PACKAGE):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, stacklevel=level)


def warn_if_tiny(rows: int) -> None:
    if rows < 2:
        warn("the table has fewer than two rows, so there are no rules to find.")
