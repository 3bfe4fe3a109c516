"""From the labels of a table to the names that rules use."""

from collections.abc import Sequence

from rapidash._errors import LimitError
from rapidash._input.source import Unusable

MAX_ROWS = 2_000_000_000

REPEATED = Unusable("is the name of several columns; rename all but one of them")


def positions_by_name(labels: Sequence[str]) -> dict[str, int | None]:
    """Where each name stands. A repeated name has `None`: no rule could say which it means."""
    positions: dict[str, int | None] = dict(zip(labels, range(len(labels)), strict=True))
    if len(positions) < len(labels):
        for position, label in enumerate(labels):
            if positions[label] != position:
                positions[label] = None
    return positions


def within_row_limit(rows: int) -> int:
    if rows > MAX_ROWS:
        raise LimitError(
            f"the table has {rows:,} rows, and one machine takes at most {MAX_ROWS:,}. "
            "Pass a part of it, or a Spark DataFrame."
        )
    return rows
