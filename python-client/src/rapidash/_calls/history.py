"""The old rows that new ones are checked against."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash._input import Source
from rapidash._pandas import pd
from rapidash._results.dc import DC
from rapidash._staging.placing import ROW_POSITION, Placed

Rows = npt.NDArray[np.int64]


class History:
    """Its rows have negative positions, and come before the new ones."""

    def __init__(self, source: Source) -> None:
        self.source = source
        self.rows: int | None = None
        """Known once a rule has needed them."""
        self._objection: Callable[[Sequence[str]], str | None] = lambda names: None

    def place_beside(
        self,
        new: Placed,
        names: Sequence[str],
        rules: Sequence[DC] | None,
        nulls: str,
        place: Callable[[Source, Sequence[str]], Placed],
    ) -> None:
        """Adds the old rows to a job: those that these rules may need, or without rules all."""
        source, skipped = self.source, []
        if rules is not None:
            paired = [dc for dc in rules if _reads_two_rows(dc)]
            if not paired and ROW_POSITION not in names:
                return
            names = list(dict.fromkeys(name for dc in paired for name in dc.columns))
        names = [name for name in names if name in source.names and name != ROW_POSITION]
        if rules and names and (runs := source.runs(names, nulls == "value")):
            kept = new.relevant_runs(Placed(runs.bounds, names), list(map(str, paired)), nulls)
            # One run gives the columns their types.
            kept = kept or [min(np.flatnonzero(runs.rows).tolist(), key=runs.rows.__getitem__)]
            source, skipped = runs.only(kept), _left_out(runs.rows, set(kept))
        old = place(source, names)
        new.follow(old, skipped)
        self._objection = old.objection
        self.rows = self.source.rows

    def objection(self, dc: DC) -> str | None:
        """Why the placed rows cannot be given to a rule."""
        objection = self._objection(dc.columns) if _reads_two_rows(dc) else None
        return objection and f"in the old rows (against), {objection}"

    def take(self, new: Source, name: str, rows: Rows) -> pd.Series[Any]:
        """The values at positions of either sign, each as its own table has it."""
        if name == ROW_POSITION:
            return pd.Series(rows + self.source.rows)
        is_old = rows < 0
        if not is_old.any():
            return new.take(name, rows)
        pieces = [self.source.take(name, rows[is_old] + self.source.rows)]
        if not is_old.all():
            pieces.append(new.take(name, rows[~is_old]))
            if pieces[0].dtype != pieces[1].dtype:  # A common type could round a value.
                pieces = [piece.astype(object) for piece in pieces]
        places = np.argsort(np.argsort(~is_old, kind="stable"))
        joined: pd.Series[Any] = pd.concat(pieces)
        return joined.take(places).reset_index(drop=True)


def _reads_two_rows(dc: DC) -> bool:
    return len({side for side, _ in dc._cells()}) == 2


def _left_out(rows: Sequence[int], kept: set[int]) -> list[int]:
    """The position and the length of each run that is not kept, end to end.

    >>> _left_out([5, 3, 4], {1})
    [0, 5, 8, 4]
    """
    runs = zip(itertools.accumulate(rows, initial=0), rows, strict=False)
    return [number for at, run in enumerate(runs) if at not in kept for number in run]
