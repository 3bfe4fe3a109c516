"""The bar that shows how far long work has come."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

_QUIET_SECONDS = 1.0  # Shorter work needs no bar.
_REDRAW_SECONDS = 0.1


def in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return ipython is not None and hasattr(ipython.get_ipython(), "kernel")


class Progress:
    """Draws while the reader waits, and makes way for what the reader prints."""

    def __init__(self, wanted: bool | None) -> None:
        seen = (sys.stderr is not None and sys.stderr.isatty()) or in_notebook()
        self._enabled = seen if wanted is None else wanted
        self._next_draw = time.monotonic() + (0 if wanted else _QUIET_SECONDS)
        self._bar: Any = None
        self._is_drawn = False

    def show(self, label: str, share: float, tally: str = "") -> None:
        if not self._enabled or time.monotonic() < self._next_draw:
            return
        self._next_draw = time.monotonic() + _REDRAW_SECONDS
        if self._bar is None:
            from tqdm import tqdm

            layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}{postfix}"
            # In a notebook, standard error would leave an empty red band behind.
            stream = sys.stdout if in_notebook() else sys.stderr
            self._bar = tqdm(
                total=1, desc=label, postfix=tally, bar_format=layout, leave=False, file=stream
            )
        self._bar.n = share
        self._bar.set_description_str(label, refresh=False)
        self._bar.set_postfix_str(tally)
        self._is_drawn = True

    def hide(self) -> None:
        if self._is_drawn:
            self._is_drawn = False
            self._bar.clear()

    def close(self) -> None:
        self._enabled = self._is_drawn = False
        if self._bar is not None:
            self._bar.close()


@contextmanager
def tracking(label: str, wanted: bool | None) -> Iterator[Callable[[float], None]]:
    """A bar for work that has one result. It gives a listener for the share that is done."""
    bar = Progress(wanted)
    try:
        bar.show(label, 0.0)
        yield lambda share: bar.show(label, share)
    finally:
        bar.close()
