"""The search for rules, as a generator."""

import threading
import time
import weakref
from collections.abc import Callable, Generator, Iterator
from typing import TYPE_CHECKING, Any

from rapidash._display import as_html, as_text, searches
from rapidash._display.progress import Progress, in_notebook
from rapidash._display.shown import SearchStatus
from rapidash._display.words import plural
from rapidash._engine.jobs import error_of
from rapidash._errors import RapidashError
from rapidash._results.dc import DC, from_facts
from rapidash._results.implied import Implied
from rapidash._results.ruleset import RuleSet
from rapidash._results.search import Search, SearchOptions

_POLL_SECONDS = 0.2
_WATCH_SECONDS = 4.0
_REDRAW_SECONDS = 0.3


class Discovery(Generator[DC, None, None]):
    """The rules of a table, simplest first, while the search goes on. Made by `discover`.

    `close`, leaving a `with` block, Ctrl-C, the time limit or dropping the last reference stops
    the search. What it has found stays in `found`.
    """

    __module__ = "rapidash"

    def __init__(self, search: Search, options: SearchOptions, progress: Progress) -> None:
        self._stop_search = weakref.finalize(self, search.stop)
        self._stop_search.atexit = False
        self._search = search
        self._options = options
        self._progress = progress
        self._lock = threading.RLock()
        self._rules: list[DC] = []
        self._levels: list[tuple[int, int]] = []  # Each level that is done, and its rules' end.
        self._position = (1, 0.0)  # The level being searched, and the share of it that is done.
        self._yielded = 0
        self._shown = 0
        self._state = "running"
        self._error: RapidashError | None = None
        self._is_closed = False

    @property
    def found(self) -> RuleSet:
        """The rules that have been yielded or displayed so far."""
        rules = self._rules[: self._revealed]
        return RuleSet(rules, nulls=self._options.nulls, tolerance=self._options.tolerance)

    @property
    def level(self) -> int:
        """The highest number of predicates for which `found` holds every rule."""
        return max((level for level, end in self._levels if end <= self._revealed), default=0)

    @property
    def complete(self) -> bool:
        """Whether the search ran to its end, and `found` holds all its rules."""
        return self._state == "complete" and self._revealed == len(self._rules)

    @property
    def _revealed(self) -> int:
        return max(self._yielded, self._shown)

    def collect(self) -> RuleSet:
        """Reads on until the search ends, and returns `found`."""
        try:
            while self._advance():
                pass
        except BaseException:  # Ctrl-C may come between two polls.
            self._stop()
            raise
        return self.found

    def __next__(self) -> DC:
        with self._lock:
            if not self._advance():
                raise StopIteration
            self._progress.hide()
            return self._rules[self._yielded - 1]

    def send(self, value: None) -> DC:
        return next(self)

    def throw(self, kind: Any, value: Any = None, traceback: Any = None) -> DC:
        self.close()
        return super().throw(kind, value, traceback)

    def close(self) -> None:
        """Stops the search and ends the iteration."""
        self._is_closed = True
        self._stop()

    def __enter__(self) -> "Discovery":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    if not TYPE_CHECKING:  # Type checkers would take any name for an attribute.

        def __getattr__(self, name: str) -> Any:
            message = f"'Discovery' object has no attribute {name!r}"
            if not name.startswith("_") and hasattr(RuleSet, name):
                message += (
                    ": it is a search that may still be running. Write "
                    f".collect().{name} to wait for its end, or .found.{name} for the rules so far."
                )
            raise AttributeError(message)

    def __repr__(self) -> str:
        return as_text.text(searches.of_search(self._status(Implied())))

    def _repr_html_(self) -> str:
        return as_html.fragment(searches.of_search(self._watch(Implied())))

    def _ipython_display_(self) -> None:
        implied = Implied()
        if not in_notebook():
            print(as_text.text(searches.of_search(self._watch(implied))))
            return
        with searches.live(lambda: self._status(implied)) as redraw:
            try:
                self._watch(implied, redraw)
            except KeyboardInterrupt:  # The search stops, and its rules stay on the screen.
                self._stop()
                raise

    def _watch(self, implied: Implied, redraw: Callable[[], None] = lambda: None) -> SearchStatus:
        """Looks ahead for a few seconds."""
        end = time.monotonic() + _WATCH_SECONDS
        while True:
            pause = time.monotonic() + _REDRAW_SECONDS
            self._look_ahead(_REDRAW_SECONDS)
            while self._state == "running" and (left := pause - time.monotonic()) > 0:
                self._look_ahead(left)
            implied.update(self.found.meaningful())
            if self._state != "running" or time.monotonic() >= end:
                return self._status(implied)
            redraw()

    def _status(self, implied: Implied) -> SearchStatus:
        """Needs no engine."""
        found = self.found
        meaningful = found.meaningful()
        rules = [dc for dc in meaningful if dc not in implied.rules]
        is_read = len(found) == len(self._rules)
        state = self._state if is_read or self._is_closed else "running"
        is_searching = self._state == "running" and is_read and self._position[0] > self.level
        return SearchStatus(
            state="stopped" if state == "complete" and not self.complete else state,
            rules=rules,
            coincidences=len(found) - len(meaningful),
            implied=len(meaningful) - len(rules),
            nulls=found.nulls,
            tolerance=found.tolerance,
            level=self.level,
            max_predicates=self._options.max_predicates,
            sampled=self._options.sampled(),
            complete=self.complete,
            progress=self._position if is_searching else None,
            error=None if self._error is None else str(self._error),
        )

    def _advance(self) -> bool:
        """Waits for the next rule and counts it as yielded, if there is one."""
        with self._lock:
            while self._yielded == len(self._rules) and self._state == "running":
                self._receive(_POLL_SECONDS)
                if self._state == "running":
                    self._show_progress()
            if self._yielded < len(self._rules) and not self._is_closed:
                self._yielded += 1
                return True
            error, self._error = self._error, None
            if error is not None and not self._is_closed:
                raise error
            return False

    def _look_ahead(self, wait: float) -> None:
        """Adds to `found` what arrives within `wait` seconds, and leaves it to be yielded."""
        with self._lock:
            try:
                if self._state == "running":
                    self._receive(wait)
            except RapidashError as error:  # The reader meets it after the last rule.
                self._state, self._error = "failed", error
            finally:
                if not self._is_closed:
                    self._shown = len(self._rules)

    def _by_level(self) -> Iterator[RuleSet]:
        """As soon as a level is done, all the rules up to its end."""
        done = 0
        while self._state == "running" or done < len(self._levels):
            if done == len(self._levels):
                self._look_ahead(_POLL_SECONDS)
                self._show_progress()
            else:
                self._progress.hide()
                yield self.found[: self._levels[done][1]]
                done += 1

    def _receive(self, wait: float) -> None:
        try:
            reply = self._search.poll(len(self._rules) + len(self._levels), wait)
            for event in reply.get("events", ()):
                if isinstance(event, int):
                    self._levels.append((event, len(self._rules)))
                else:
                    self._rules.append(from_facts(event))
            position = reply.get("level", 1), reply.get("share", 0.0)
            self._position = min(position, (self._options.max_predicates or position[0], 1.0))
            self._error = error_of(reply["error"]) if "error" in reply else None
        except BaseException:
            self._stop()
            raise
        if reply["state"] != "running":
            self._stop(reply["state"])
        elif not reply.get("events") and self._is_overdue():
            self._stop()  # The reader need not wait for the engine to come to a halt.

    def _show_progress(self) -> None:
        level, share = self._position
        self._progress.show(f"level {level}", share, plural(len(self._rules), "rule"))

    def _is_overdue(self) -> bool:
        return self._options.deadline is not None and time.monotonic() > self._options.deadline

    def _stop(self, state: str = "stopped") -> None:
        if self._state == "running":
            self._state = state
        self._stop_search()
        self._progress.close()
