"""The progress of a call that reads a long file, or takes a table in blocks."""

from collections.abc import Sequence

from rapidash._display.progress import Progress
from rapidash._display.words import plural
from rapidash._input import Source
from rapidash._staging.placing import Placed


class LongWork:
    """A bar that appears after a second, in a terminal or a notebook."""

    def __init__(self) -> None:
        self._bar = Progress(None)

    def __enter__(self) -> "LongWork":
        return self

    def __exit__(self, *exception: object) -> None:
        self._bar.close()

    def place(self, source: Source, names: Sequence[str]) -> Placed:
        def reading(rows: int) -> None:
            share = 0.0 if source.counts_rows else rows / max(1, source.rows)
            self._bar.show("reading", share, plural(rows, "row"))

        return Placed(source, names, progress=reading)

    def checking(self, share: float) -> None:
        """The engine reports no share of work that it does in memory."""
        if share:
            self._bar.show("checking", share)
        else:
            self._bar.hide()
