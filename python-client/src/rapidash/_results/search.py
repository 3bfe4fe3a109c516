"""A running search, as `Discovery` sees it."""

import time
import warnings
from collections.abc import Sequence
from dataclasses import asdict, dataclass
from typing import Any, Protocol

from rapidash._errors import LimitError
from rapidash._options import Nulls
from rapidash._staging.placing import ROW_POSITION

_MAX_COLUMNS = 2000
_USER_FRAME = 4  # This module, a backend, `discover`, and then its caller.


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

    def request(self, usable: Sequence[str]) -> dict[str, Any]:
        """The options as the engine reads them, for a search of these columns."""
        return asdict(self) | {
            "columns": usable,
            "unordered": [name for name in self.unordered if name in {*usable, ROW_POSITION}],
            "time_limit": None if self.deadline is None else self.deadline - time.monotonic(),
        }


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
    warnings.warn(message, stacklevel=_USER_FRAME)
