"""What the pictures share."""

import textwrap
from importlib.util import find_spec
from typing import TYPE_CHECKING, Any

import numpy as np
import numpy.typing as npt

from rapidash._display.words import clip, printable
from rapidash._errors import OptionError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# Told apart by colour-blind readers, and visible on white and on black.
BLUE, RED, GOLD, GREY = "#4c8ed9", "#e5484d", "#d98a00", "#8a929b"
GREEN, PURPLE = "#1fa35c", "#9b6bd6"

ROW_POSITION = "row position"
_TITLE_WIDTH = 76

Rows = npt.NDArray[np.int64]


def require_matplotlib(ax: Any) -> None:
    if find_spec("matplotlib") is None:
        raise OptionError("Plots need matplotlib. Install it with `pip install matplotlib`.")
    from matplotlib.axes import Axes

    if ax is not None and not isinstance(ax, Axes):
        raise OptionError(f"ax must be a matplotlib Axes or None, not a {type(ax).__name__}.")


def axes(ax: "Axes | None", width: float, height: float) -> "Axes":
    if ax is None:
        from matplotlib import pyplot

        _, ax = pyplot.subplots(figsize=(width, height), layout="constrained")
    ax.spines[["top", "right"]].set_visible(False)
    ax.set_axisbelow(True)
    return ax


def label(text: str, width: int = 32) -> str:
    """Users' text, which matplotlib would read as mathematics between dollar signs."""
    return clip(printable(text), width).replace("$", r"\$")


def name(column: str) -> str:
    return ROW_POSITION if column == "#row" else column


def caption(ax: "Axes", title: str, detail: str) -> None:
    lines = textwrap.fill(label(title, 3 * _TITLE_WIDTH), _TITLE_WIDTH)
    ax.set_title(lines, loc="left", fontsize=11, fontweight="bold", pad=24)
    ax.annotate(
        detail,
        (0, 1),
        xycoords="axes fraction",
        xytext=(0, 8),
        textcoords="offset points",
        fontsize=9,
        alpha=0.75,
    )


def legend(ax: "Axes") -> None:
    """Beside the picture, where it hides nothing."""
    if ax.get_legend_handles_labels()[0]:
        ax.legend(loc="upper left", bbox_to_anchor=(1, 1), frameon=False, fontsize=9)


def sample(count: int, most: int) -> Rows:
    """Ascending positions below `count`, the same ones each time."""
    if count <= most:
        return np.arange(count, dtype=np.int64)
    return np.sort(np.random.default_rng(0).choice(count, most, replace=False))
