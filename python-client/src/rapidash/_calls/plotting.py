"""The call that draws a rule's data."""

from typing import TYPE_CHECKING, Any

from rapidash import _options
from rapidash._calls.backend import backend_of
from rapidash._calls.local import LocalBackend
from rapidash._display.shown import Data
from rapidash._errors import OptionError
from rapidash._results.dc import DC

if TYPE_CHECKING:
    from matplotlib.axes import Axes


def plot(
    data: Any, dc: DC | str, *, nulls: _options.Nulls = "skip", ax: "Axes | None" = None
) -> "Axes":
    """Draws the data that a rule reads, with its suspects marked. Needs the `plot` extra.

    The suspects are those of the whole table. Of a large table only a part is drawn.

    Args:
        nulls: "skip" or "value", as in `verify`.
        ax: Where to draw. By default on a new pyplot figure.
    """
    from rapidash._display.plot import canvas, groups, points

    canvas.require_matplotlib(ax)
    setting, rule, backend = _options.nulls(nulls), DC(dc), backend_of(data)
    if not isinstance(backend, LocalBackend):
        raise OptionError("plot needs data on this machine. Pass a part, as in `df.toArrow()`.")
    suspects = backend.suspects(rule, setting)
    has_groups = rule.kind in ("dependency", "constant") or (rule.kind == "key" and len(suspects))
    draw = groups.draw if has_groups and backend.source.rows else points.draw
    return draw(Data(backend.source.rows, backend.take, backend.labels), rule, suspects, ax)
