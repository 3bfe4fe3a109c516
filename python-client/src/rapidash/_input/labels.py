"""The labels of a pandas frame's rows, for displays to show beside their positions."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from rapidash._pandas import pd


def labels_at(index: pd.Index[Any] | None, rows: Iterable[int]) -> dict[int, Any]:
    """By position. There are none where each label is its row's position.

    >>> labels_at(pd.Index(["a", "b", "c"]), [2]), labels_at(pd.RangeIndex(3), [2])
    ({2: 'c'}, {})
    """
    if index is None or (isinstance(index, pd.RangeIndex) and (index.start, index.step) == (0, 1)):
        return {}
    positions = [int(row) for row in rows]
    taken = index.take(positions)
    if isinstance(taken, pd.MultiIndex):  # Else all of each level would be spelled out.
        taken = taken.remove_unused_levels()
    return dict(zip(positions, taken.tolist(), strict=True))
