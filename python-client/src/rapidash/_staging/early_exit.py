"""Looks for a violation in the first rows, before the rest are converted."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from rapidash._errors import ConstraintError
from rapidash._input import Source, Unusable, Values
from rapidash._staging.placing import ROW_POSITION, Placed

_TRIED_VIOLATIONS = 32


def witness_in_head(
    source: Source, names: Sequence[str], rule: str, nulls: str, method: str
) -> list[int] | None:
    """A violation that stays one, whatever types the later rows give the columns."""
    stored = [name for name in names if name != ROW_POSITION]
    heads = source.heads(stored)
    if not stored or (likeliest := next(heads, None)) is None:
        return None
    placed = Placed(source, stored, likeliest).require(stored)
    try:
        witness: list[int] | None = placed.result("verify", rule=rule, nulls=nulls, method=method)
    except ConstraintError:
        return None  # Only all the rows show a column's type, and the cell that decides it.
    if witness is None or not (others := list(heads)):
        return witness

    def pairs(head: Sequence[Values | Unusable], limit: int) -> list[tuple[int, int]]:
        placed = Placed(source, stored, head)
        _, (s, t) = placed.arrays("violations", limit, rule=rule, nulls=nulls, limit=limit)
        return list(zip(s.tolist(), t.tolist(), strict=True))

    standing = [(witness[0], witness[1]), *pairs(likeliest, _TRIED_VIOLATIONS)]
    rows = np.unique(standing)
    if ROW_POSITION in names:
        rows = np.arange(rows[-1] + 1)
    for head in others:
        few = [replace(c, array=c.array.take(rows)) if isinstance(c, Values) else c for c in head]
        try:
            found = {(rows[s], rows[t]) for s, t in pairs(few, (2 * _TRIED_VIOLATIONS + 2) ** 2)}
        except ConstraintError:  # With these types the rule would not pass either.
            continue
        if not (standing := [pair for pair in standing if pair in found]):
            return None
    return list(standing[0])
