"""Users' text and values, made safe and short enough to show."""

import re
from collections.abc import Iterable, Mapping, Sequence
from itertools import zip_longest
from typing import Any

from rapidash._pandas import pd

# Controls, line separators, overrides of the writing direction, and halves of surrogate pairs.
_UNSAFE = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")

CELL_WIDTH = 60
_LABEL_WIDTH = 30
MISSING = "missing"


def printable(text: str) -> str:
    r"""Spells out what would act on a terminal instead of showing.

    >>> print(printable("a\x1b[2J\n"))
    a\x1b[2J\n
    """
    return _UNSAFE.sub(lambda match: ascii(match[0])[1:-1], text)


def printable_lines(text: str) -> str:
    """For a message whose own line breaks must stay."""
    return "\n".join(map(printable, text.split("\n")))


def clip(text: str, width: int) -> str:
    """Cuts out the middle, since similar names and values tend to differ at an end."""
    if len(text) <= width:
        return text
    tail = width // 3
    return f"{text[: width - tail - 1]}…{text[-tail:]}"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listed(items: Iterable[object]) -> str:
    *others, last = map(str, items)
    return f"{', '.join(others)} and {last}" if others else last


def is_missing(value: Any) -> bool:
    return pd.isna(value) is True or (pd.api.types.is_float(value) and bool(value != value))


def spelled(value: Any, width: int = CELL_WIDTH, beside: Any = None) -> str:
    """Text goes in quotes where it could be misread: empty, padded, or the word for no value.

    Long text keeps the place where it first differs from the text that it stands `beside`.
    """
    if is_missing(value):
        return MISSING
    text = str(value)
    if isinstance(beside, str) and beside != text and max(len(text), len(beside)) > width:
        pairs = enumerate(zip_longest(text, beside))
        start = next(at for at, (ours, theirs) in pairs if ours != theirs) - width // 3
        text = f"…{text[start:]}" if start > 0 else text
    is_unclear = text in ("", MISSING) or text != text.strip()
    return clip(f"'{text}'" if is_unclear else text, width)


def label(value: Any, width: int = CELL_WIDTH) -> str:
    """An index label, which may have several levels."""
    if isinstance(value, tuple):
        return clip(f"({', '.join(spelled(level, width) for level in value)})", width)
    return spelled(value, width)


def located(rows: Sequence[int], labels: Mapping[int, Any], more: int = 0) -> str:
    """Names rows so that no position can be taken for a label.

    >>> located([2], {}), located([0, 4], {0: "a", 4: "e"}, more=7)
    ('position 2', 'labels a, e and 7 more (positions 0, 4, …)')
    """
    ending, rest = "s" * (len(rows) + more > 1), [f"{more:,} more"] * bool(more)
    if not all(row in labels for row in rows):
        return f"position{ending} {listed([*rows, *rest])}"
    positions = ", ".join(map(str, [*rows, *["…"] * bool(more)]))
    named = listed([*(label(labels[row], _LABEL_WIDTH) for row in rows), *rest])
    return f"label{ending} {named} (position{ending} {positions})"


def tolerated(share: float) -> str:
    return f"tolerance {100 * share:.6g}%"


def settings(nulls: str, tolerance: float) -> list[str]:
    """Those that differ from the defaults."""
    said = [tolerated(tolerance)] if tolerance else []
    return said + (["missing values count as values"] if nulls == "value" else [])
