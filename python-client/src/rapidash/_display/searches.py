"""The display of a discovery, which fills in while the search goes on."""

import time
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from typing import TYPE_CHECKING, Any

from rapidash._display import as_html, as_text
from rapidash._display.blocks import Badge, Block, Heading, Meter, Note, Verbatim
from rapidash._display.progress import in_notebook
from rapidash._display.rules import by_kind
from rapidash._display.words import listed, plural, settings
from rapidash._errors import EngineError
from rapidash._results.dc import DC

if TYPE_CHECKING:
    from rapidash._results.discovery import Discovery

_WATCH_SECONDS = 4.0
_REDRAW_SECONDS = 0.3
_MOST_REDUCED = 300  # A cover of thousands of rules takes seconds, and few of them could be shown.

_BADGES = {
    "running": Badge("searching", "warn"),
    "complete": Badge("complete", "good"),
    "stopped": Badge("stopped"),
    "failed": Badge("failed", "bad"),
}


class View:
    """Keeps the cover from one drawing to the next."""

    def __init__(self, discovery: "Discovery") -> None:
        self._discovery = discovery
        self._examined: set[DC] = set()
        self._implied: set[DC] = set()

    def reduce(self) -> None:
        """Asks the engine which of the simplest meaningful rules of each kind the others imply."""
        meaningful = self._discovery.found.meaningful()
        ranks: defaultdict[str, Iterator[int]] = defaultdict(count)
        simplest = set(sorted(meaningful, key=lambda dc: next(ranks[dc.kind]))[:_MOST_REDUCED])
        if simplest != self._examined:
            with suppress(EngineError):  # The rules are still worth showing.
                cover = meaningful._with(dc for dc in meaningful if dc in simplest).cover()
                self._examined, self._implied = simplest, simplest.difference(cover)

    def watch(self) -> Iterator[None]:
        """Looks ahead for a few seconds, and pauses whenever it is time to draw."""
        end = time.monotonic() + _WATCH_SECONDS
        while True:
            redraw = time.monotonic() + _REDRAW_SECONDS
            self._discovery._look_ahead(_REDRAW_SECONDS)
            while self._is_running and (left := redraw - time.monotonic()) > 0:
                self._discovery._look_ahead(left)
            self.reduce()
            if not self._is_running or time.monotonic() >= end:
                return
            yield

    def blocks(self, is_watching: bool = False) -> list[Block]:
        """Needs no engine."""
        discovery = self._discovery
        found = discovery.found
        meaningful = found.meaningful()
        rules = [dc for dc in meaningful if dc not in self._implied]
        is_unread = len(found) < len(discovery._rules) and not discovery._is_closed
        state = "running" if is_unread else discovery._state
        if state == "complete" and not discovery.complete:
            state = "stopped"
        title = plural(len(rules), "meaningful rule") + (" so far" if state == "running" else "")
        blocks: list[Block] = [
            Heading(title, _BADGES[state], settings(found.nulls, found.tolerance))
        ]
        reach = extent(discovery.level, discovery.complete, discovery._options.max_predicates)
        level, share = discovery._position
        if self._is_running and len(found) == len(discovery._rules) and level > discovery.level:
            blocks.append(Meter([(share, "warn"), (1 - share, "plain")]))
            reach += f" Level {level} is {share:.0%} done."
        omitted = left_out(len(found) - len(meaningful), len(meaningful) - len(rules))
        tally = f" {omitted} `found` has all {len(found):,}." if omitted else ""
        blocks.append(Note(reach + tally))
        if state == "running" and not is_watching:
            blocks.append(
                Note(
                    "To go on, loop over it, call `collect()` to wait for the end, or in a "
                    "notebook show it again (the last result is `_`). `close()` stops the search."
                )
            )
        if state == "complete" and not rules and not found.tolerance:
            blocks.append(Note("If a few rows may be wrong, try `tolerance=0.01`."))
        if discovery._error is not None:
            blocks.append(Verbatim(str(discovery._error), has_lines=True))
        return blocks + by_kind(rules, "found.meaningful().cover().to_pandas()")

    @property
    def _is_running(self) -> bool:
        return self._discovery._state == "running"


def extent(level: int, complete: bool, max_predicates: int | None) -> str:
    """How far a search got."""
    if complete and max_predicates is None:
        return "Searched rules of every length."
    if complete and max_predicates is not None:
        level = max_predicates
    if level == 0:
        return "No level has been searched in full."
    return f"Searched all rules of up to {plural(level, 'predicate')}."


def left_out(coincidences: int, implied: int) -> str:
    parts = [plural(coincidences, "likely coincidence")] if coincidences else []
    parts += [f"{plural(implied, 'rule')} that the others imply"] if implied else []
    return f"Left out {listed(parts)}." if parts else ""


def after_watching(discovery: "Discovery") -> list[Block]:
    view = View(discovery)
    for _ in view.watch():
        pass
    return view.blocks()


def show_live(discovery: "Discovery") -> None:
    """Draws in IPython. An interrupt stops the search, and leaves its rules on the screen."""
    if not in_notebook():
        print(as_text.text(after_watching(discovery)))
        return
    import IPython.display

    ipython: Any = IPython.display
    view = View(discovery)

    def bundle(is_watching: bool) -> dict[str, str]:
        blocks = view.blocks(is_watching)
        return {"text/html": as_html.fragment(blocks), "text/plain": as_text.text(blocks)}

    handle = ipython.DisplayHandle()
    try:
        handle.display(bundle(is_watching=True), raw=True)
        for _ in view.watch():
            handle.update(bundle(is_watching=True), raw=True)
    except KeyboardInterrupt:
        discovery._stop()
        raise
    finally:
        handle.update(bundle(is_watching=False), raw=True)
