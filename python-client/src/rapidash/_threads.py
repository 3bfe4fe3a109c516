"""Work that Ctrl-C must not cut in half. Python raises it in the main thread alone."""

import _thread
import contextlib
import itertools
import operator
import os
import queue
import sys
import threading
from collections.abc import Callable, Iterable
from typing import Any, TypeVar

T = TypeVar("T")
_Outcomes = queue.SimpleQueue[tuple[Any, BaseException | None]]

_WAKE_SECONDS = 0.25  # On Windows an endless wait cannot be interrupted.


def shielded(work: Callable[[], T]) -> T:
    """Runs `work` to its end in another thread. An interrupt ends only the wait for it."""
    return _outcome(_started(work))  # type: ignore[no-any-return]


def in_parallel(works: Iterable[Callable[[], T]]) -> list[T]:
    """As `shielded`, on all cores. Python's pools take locks that an interrupt can leave held.

    A work is drawn only when a thread is free, and none after a failure or an interrupt. The
    results come in order, and of several errors the first in that order is raised.
    """
    remaining, numbers, drawing = iter(works), itertools.count(), threading.Lock()
    results: dict[int, T] = {}
    errors: dict[int, BaseException] = {}
    is_awaited = True

    def run() -> None:
        while is_awaited and not errors:
            try:
                with drawing:
                    number = next(numbers)
                    work = next(remaining, None)
                if work is None:
                    return
                results[number] = work()
            except BaseException as error:
                errors[number] = error

    threads = min(operator.length_hint(works, sys.maxsize), os.cpu_count() or 1)
    try:
        for outcomes in [_started(run) for _ in range(threads)]:
            _outcome(outcomes)
        if errors:
            raise errors[min(errors)]
    finally:
        is_awaited = False
        errors.clear()  # Their tracebacks hold this frame.
    return [results[number] for number in range(len(results))]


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
