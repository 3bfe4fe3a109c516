"""Work that Ctrl-C must not cut in half. Python raises it in the main thread alone."""

import _thread
import contextlib
import os
import queue
from collections.abc import Callable, Sequence
from typing import Any, TypeVar

T = TypeVar("T")
_Outcomes = queue.SimpleQueue[tuple[Any, BaseException | None]]

_WAKE_SECONDS = 0.25  # On Windows an endless wait cannot be interrupted.


def shielded(work: Callable[[], T]) -> T:
    """Runs `work` to its end in another thread. An interrupt ends only the wait for it."""
    return _outcome(_started(work))  # type: ignore[no-any-return]


def in_parallel(works: Sequence[Callable[[], object]]) -> None:
    """As `shielded`, on all cores. Python's pools take locks that an interrupt can leave held."""
    remaining = iter(works)

    def run() -> None:
        for work in remaining:
            work()

    for outcomes in [_started(run) for _ in range(min(len(works), os.cpu_count() or 1))]:
        _outcome(outcomes)


def _started(work: Callable[[], object]) -> _Outcomes:
    outcomes: _Outcomes = queue.SimpleQueue()

    def run() -> None:
        try:
            outcomes.put((work(), None))
        except BaseException as error:
            outcomes.put((None, error))

    _start(run)
    return outcomes


def _outcome(outcomes: _Outcomes) -> Any:
    while True:
        with contextlib.suppress(queue.Empty):
            value, error = outcomes.get(timeout=_WAKE_SECONDS)
            break
    if error is not None:
        try:
            raise error
        finally:
            del error  # Its traceback holds this frame, and a cycle would keep the data alive.
    return value


def in_background(work: Callable[[], object]) -> None:
    """Starts a clean-up that nobody waits for. It takes no lock, so a finalizer may call it."""

    def run() -> None:
        with contextlib.suppress(Exception):
            work()

    _start(run)


def _start(run: Callable[[], None]) -> None:
    # Unlike `threading.Thread.start`, this is one step, which an interrupt cannot split.
    try:
        _thread.start_new_thread(run, ())
    except RuntimeError:  # The interpreter is shutting down.
        run()
