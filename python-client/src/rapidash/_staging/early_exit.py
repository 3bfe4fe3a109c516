"""Looks for a violation in the first rows, before the rest are converted."""

from collections.abc import Sequence

from rapidash._input import Source
from rapidash._staging.placing import ROW_POSITION, Placed

_COMPARED_VIOLATIONS = 64


def witness_in_head(
    source: Source, names: Sequence[str], rule: str, nulls: str, method: str
) -> list[int] | None:
    """A violation that stays one, whatever types the later rows give the columns."""
    names = [name for name in names if name != ROW_POSITION]
    heads = source.heads(names)
    if not names or (likeliest := next(heads, None)) is None:
        return None
    placed = Placed(source, names, likeliest).require(names)
    witness: list[int] | None = placed.result("verify", rule=rule, nulls=nulls, method=method)
    if witness is None or not (others := list(heads)):
        return witness
    common: set[tuple[int, int]] | None = None
    for head in (likeliest, *others):
        (reply,) = Placed(source, names, head).result(
            "check", rules=[rule], nulls=nulls, tolerance=0, sample=_COMPARED_VIOLATIONS
        )
        # Types that the rule cannot compare would end in an error, never in a pass.
        if "error" not in reply:
            pairs = set(zip(reply["s"], reply["t"], strict=True))
            if not (common := pairs if common is None else common & pairs):
                return None
    return list(min(common)) if common and tuple(witness) not in common else witness
