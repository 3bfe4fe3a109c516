"""A rule's rows as points: two of its columns, or one against the row's position."""

from decimal import Decimal
from importlib import import_module
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt
import pandas as pd

from rapidash._display.plot import canvas
from rapidash._display.plot.canvas import Rows
from rapidash._display.rules import sentence
from rapidash._display.shown import Data, Rule
from rapidash._display.words import MISSING, plural, spelled
from rapidash._staging.placing import ROW_POSITION

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

_MOST_ROWS = 5000
_MOST_SUSPECTS = 2000
_MOST_TICKS = 16
_LARGEST = 1e300  # Beyond it, matplotlib's arithmetic on the axis overflows.


def draw(data: Data, dc: Rule, suspects: Rows, ax: "Axes | None") -> "Axes":
    total = data.rows
    others = np.setdiff1d(canvas.sample(total, _MOST_ROWS), suspects, assume_unique=True)
    marked = suspects[canvas.sample(len(suspects), _MOST_SUSPECTS)]
    rows = np.concatenate([others, marked])
    ax = canvas.axes(ax, 8.5, 4.8)
    (across, x_values), (up, y_values) = _coordinates(data, dc, rows)
    x, y = _place(x_values, ax.xaxis), _place(y_values, ax.yaxis)
    first = len(others)
    ax.scatter(x[:first], y[:first], s=14, c=canvas.BLUE, alpha=0.6, lw=0, label="other rows")
    if len(marked):
        ax.scatter(x[first:], y[first:], s=30, c=canvas.RED, marker="x", lw=1.3, label="suspects")
        canvas.legend(ax)
    ax.set_xlabel(canvas.label(canvas.name(across), 60))
    ax.set_ylabel(canvas.label(canvas.name(up), 40))
    ax.grid(color=canvas.GREY, alpha=0.2)
    detail = f"{plural(len(suspects), 'suspect')} in {plural(total, 'row')}."
    if len(rows) < total:
        detail += f" Drawn: {len(marked):,} of them and a sample of {len(others):,} others."
    canvas.caption(ax, sentence(dc), detail)
    return ax


def _coordinates(data: Data, dc: Rule, rows: Rows) -> list[tuple[str, "pd.Series[Any]"]]:
    """The name and values of each axis. A formula sets its left side against its right."""
    if dc._facts.get("is_formula") and len(rows):
        sides = dc._sides({name: data.take(name, rows).tolist() for name in dc.columns})
        axes = [(side.label, pd.Series(side.values, dtype=object)) for side in sides[:2]]
        if len(axes) == 2 and axes[1][1].nunique() > 1:
            return axes[::-1]
        if axes:
            return [(ROW_POSITION, pd.Series(rows)), axes[0]]
    return [(name, data.take(name, rows)) for name in _columns(dc)]


def _columns(dc: Rule) -> tuple[str, str]:
    """Those that the rule compares come before those that only group its rows."""
    subjects = [name for name in dc._facts["subjects"] if name != ROW_POSITION]
    if len(subjects) >= 2:
        return subjects[0], subjects[1]
    names = subjects if dc.kind == "sorted" else [*dc._facts["given"], *subjects]
    if len(names) >= 2:
        return names[0], names[-1]
    return ROW_POSITION, (names or [ROW_POSITION])[0]


def _place(values: "pd.Series[Any]", axis: "Axis") -> npt.NDArray[Any]:
    """Where each value stands on the axis. Those that have no place get one beside the others."""
    present = values.dropna().tolist()
    is_scale = bool(present) and not isinstance(values.dtype, pd.CategoricalDtype)
    if is_scale and all(type(value) in (int, float, Decimal) for value in present):
        numbers = np.full(len(values), np.nan)
        numbers[values.notna().to_numpy()] = [float(Decimal(value)) for value in present]
        return _with_margin(numbers, axis, are_days=False)
    if is_scale and all(hasattr(value, "toordinal") for value in present):
        dates: Any = import_module("matplotlib.dates")  # It has no type annotations.

        times = pd.to_datetime(values, utc=True, errors="coerce").dt.tz_localize(None)
        if times.notna().sum() == len(present) and times.dt.year.dropna().between(500, 9000).all():
            locator = dates.AutoDateLocator()
            axis.set_major_locator(locator)
            axis.set_major_formatter(dates.ConciseDateFormatter(locator))
            days = dates.date2num(times.to_numpy())
            return _with_margin(days, axis, are_days=True)
    return _ranks(values, axis)


def _with_margin(numbers: npt.NDArray[Any], axis: "Axis", are_days: bool) -> npt.NDArray[Any]:
    """A missing value can be the very fault, so it is drawn too, at a tick of its own."""
    has_place = np.abs(numbers) < _LARGEST
    if has_place.all():
        return numbers
    placed = numbers[has_place] if has_place.any() else np.zeros(1)
    margin = placed.max() + (np.ptp(placed) or 8) / 8
    locator = axis.get_major_locator()
    axis.set_view_interval(*locator.nonsingular(placed.min(), placed.max()), ignore=True)
    ticks = [t for t in locator() if has_place.any() and placed.min() <= t <= placed.max()]
    words = (
        axis.get_major_formatter().format_ticks(ticks) if are_days else map("{:.12g}".format, ticks)
    )
    word = MISSING if np.isnan(numbers[~has_place]).all() else f"{MISSING} or\noff the scale"
    axis.set_ticks([*ticks, margin], [*words, word])
    return np.where(has_place, numbers, margin)


def _ranks(values: "pd.Series[Any]", axis: "Axis") -> npt.NDArray[Any]:
    codes, distinct = pd.factorize(values, sort=True)
    words = [canvas.label(spelled(value), 24) for value in distinct]
    if (codes < 0).any():
        codes = np.where(codes < 0, len(words), codes)
        words.append(MISSING)
    ticks = np.unique(np.linspace(0, len(words) - 1, min(len(words), _MOST_TICKS)).astype(int))
    slant: dict[str, Any] = {"rotation": 35, "ha": "right", "rotation_mode": "anchor"}
    is_across = axis is axis.axes.xaxis
    axis.set_ticks(ticks, [words[tick] for tick in ticks], **(slant if is_across else {}))
    # Spread a little, so that the rows of one value do not hide each other.
    return np.asarray(codes + np.random.default_rng(int(is_across)).uniform(-0.2, 0.2, len(codes)))
