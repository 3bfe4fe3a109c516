"""A key or dependency as bars: the groups with the most suspects, and the values in each."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from rapidash._display.plot import canvas
from rapidash._display.plot.canvas import Rows
from rapidash._display.rules import sentence
from rapidash._display.shown import Data, Rule
from rapidash._display.words import is_missing, located, plural, spelled

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_GROUPS = 15
_SAMPLED_ROWS = 20_000  # They choose the groups, whose rows are then counted in full.
_SCANNED_ROWS = 1 << 20  # At a time.
_NAMED_ROWS = 1000  # Of a group, whose values are looked at.
_NAMED_VALUES = 2
_NAMED_PLACES = 3

Key = tuple[Any, ...]


def draw(data: Data, dc: Rule, suspects: Rows, ax: "Axes | None") -> "Axes":
    total, given = data.rows, dc._facts["given"]
    candidates = (
        suspects[canvas.sample(len(suspects), _SAMPLED_ROWS)]
        if len(suspects)
        else canvas.sample(total, _SAMPLED_ROWS)
    )
    commonest = Counter(_keys(data, given, candidates)).most_common(_MOST_GROUPS)
    keys = [key for key, _ in commonest]
    members = _members(data, given, keys)
    is_suspect = np.zeros(total, dtype=bool)
    is_suspect[suspects] = True
    kept = [rows[~is_suspect[rows]] for rows in members]
    marked = [rows[is_suspect[rows]] for rows in members]

    ax = canvas.axes(ax, 9.5, 1.9 + 0.3 * len(keys))
    places, sizes = range(len(keys)), [len(rows) for rows in kept]
    ax.barh(places, sizes, 0.7, color=canvas.BLUE, alpha=0.55, label="other rows")
    if len(suspects):
        counts = [len(rows) for rows in marked]
        ax.barh(places, counts, 0.7, left=sizes, color=canvas.RED, label="suspects")
    for place, rows in enumerate(members):
        ax.annotate(
            canvas.label(_summary(data, dc, kept[place], marked[place]), 80),
            (len(rows), place),
            xytext=(5, 0),
            textcoords="offset points",
            va="center",
            fontsize=8.5,
        )
    ax.set_yticks(places, [canvas.label(", ".join(map(spelled, k)) or "all rows") for k in keys])
    ax.set_ylim(len(keys) - 0.4, -0.6)
    ax.set_xlim(0, 1.9 * max(1, *map(len, members)))  # Room for the words.
    ax.locator_params(axis="x", integer=True)
    ax.set_xlabel("rows")
    ax.set_ylabel(canvas.label(", ".join(given), 40))
    detail = f"{plural(len(suspects), 'suspect')} in {plural(total, 'row')}."
    if sum(map(len, members)) < total:
        detail += f" Drawn: {plural(len(keys), 'group')}"
        detail += f", with {sum(map(len, marked)):,} of the suspects." if len(suspects) else "."
    if len(suspects):
        canvas.legend(ax)
    canvas.caption(ax, sentence(dc), detail)
    return ax


def _keys(data: Data, given: Sequence[str], rows: Rows) -> list[Key]:
    columns = [
        [None if is_missing(value) else value for value in data.take(name, rows).tolist()]
        for name in given
    ]
    return list(zip(*columns, strict=True)) if columns else [()] * len(rows)


def _members(data: Data, given: Sequence[str], keys: Sequence[Key]) -> list[Rows]:
    """The rows of each group, from one pass over the table."""
    total = data.rows
    found: list[list[Rows]] = [[] for _ in keys]
    for start in range(0, total, _SCANNED_ROWS):
        rows = np.arange(start, min(total, start + _SCANNED_ROWS), dtype=np.int64)
        matches = np.ones((len(keys), len(rows)), dtype=bool)
        for position, name in enumerate(given):
            values = data.take(name, rows)
            wanted = [key[position] for key in keys]
            is_near = values.isin([v for v in wanted if v is not None]) | values.isna()
            near = np.flatnonzero(is_near.to_numpy(dtype=bool, na_value=False))
            rows, values, matches = rows[near], values.iloc[near], matches[:, near]
            for match, value in zip(matches, wanted, strict=True):
                equal = values.isna() if value is None else values == value
                match &= equal.to_numpy(dtype=bool, na_value=False)
        for parts, match in zip(found, matches, strict=True):
            parts.append(rows[match])
    return [np.concatenate(parts) for parts in found]


def _summary(data: Data, dc: Rule, kept: Rows, suspects: Rows) -> str:
    """The value that a group agrees on and those of its suspects, or for a key its rows."""
    if not dc._facts["subjects"]:
        rows = np.union1d(kept[:_NAMED_PLACES], suspects[:_NAMED_PLACES])[:_NAMED_PLACES].tolist()
        return located(rows, data.labels(rows), len(kept) + len(suspects) - len(rows))

    def values(rows: Rows) -> list[str]:
        taken = data.take(dc._facts["subjects"][0], rows[:_NAMED_ROWS])
        present = taken if taken.isna().all() or rows is suspects else taken.dropna()
        counts = Counter(spelled(value, 20) for value in present.tolist())
        return [value for value, _ in counts.most_common()]

    agreed = _first(values(kept), 1)
    return (
        f"{agreed}, but also {_first(values(suspects), _NAMED_VALUES)}" if len(suspects) else agreed
    )


def _first(items: Sequence[object], most: int) -> str:
    return ", ".join(map(str, items[:most])) + (", …" if len(items) > most else "")
