"""How a call is timed, and how the engine's memory is watched."""

import threading
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace
from typing import Any

import pandas as pd
import psutil

import rapidash
from rapidash._engine import session

VERIFY_LIMIT = 120.0
DISCOVERY_LIMIT = 600.0


@dataclass(frozen=True)
class Options:
    scale: float = 1.0
    repeats: int = 5
    peers: bool = True
    stop_at_target: bool = False
    # A first run that takes longer than this is the only run.
    once_over: float = 20.0

    def rows(self, full: int) -> int:
        return max(1000, round(full * self.scale))

    def brief(self) -> "Options":
        """For a part with many calls that take seconds."""
        return replace(self, repeats=min(self.repeats, 3))

    @property
    def method(self) -> str:
        return (
            f"The median of {self.repeats} runs after a warm-up, or one run where it lasts over "
            f"{self.once_over:g} s."
        )

    def limit(self, ours: "Timing", target: float, most: float = VERIFY_LIMIT) -> float:
        """The seconds allowed to a peer that should take `target` times as long as we did."""
        # Under a second, a peer could be killed for its cold start alone.
        return min(most, max(1.0, 1.5 * target * ours.seconds)) if self.stop_at_target else most


@dataclass(frozen=True)
class Timing:
    seconds: float
    answer: Any = None
    # The run was stopped, so its seconds are a lower bound and it has no answer.
    stopped: bool = False
    # Why there is no answer, unless it is the time limit.
    failure: str = ""

    @property
    def finished(self) -> bool:
        return not self.stopped and not self.failure


def once(call: Callable[[], Any]) -> Timing:
    start = time.perf_counter()
    answer = call()
    return Timing(time.perf_counter() - start, answer)


def median(run: Callable[[], Timing], repeats: int, once_over: float) -> Timing:
    """The median run after a warm-up, or the first run if it was long or did not finish."""
    first = run()
    if not first.finished or first.seconds > once_over:
        return first
    runs: list[Timing] = []
    while len(runs) < repeats and all(timing.finished for timing in runs):
        runs.append(run())
    if any(timing.finished and timing.answer != first.answer for timing in runs):
        return Timing(first.seconds, failure="the answer changed between runs")
    if runs[-1].failure:
        return runs[-1]
    return sorted(runs, key=lambda timing: timing.seconds)[len(runs) // 2]


def ours(call: Callable[[], Any], options: Options, limit: float = VERIFY_LIMIT) -> Timing:
    """Times a call on a running engine, and shuts the engine down if a run passes the limit."""

    def run() -> Timing:
        watchdog = threading.Timer(limit, rapidash.shutdown)
        watchdog.start()
        start = time.perf_counter()
        try:
            return once(call)
        except rapidash.EngineError as error:
            seconds = time.perf_counter() - start
            if seconds >= 0.99 * limit:
                return Timing(limit, stopped=True)
            return Timing(seconds, failure=str(error))
        finally:
            watchdog.cancel()

    start_engine()
    return median(run, options.repeats, options.once_over)


def start_engine() -> None:
    rapidash.verify(pd.DataFrame({"a": [1, 2]}), "not(s.a == t.a)")


def anonymous_bytes(process: psutil.Process) -> int:
    """Resident memory without mapped files. Only Linux tells them apart."""
    memory = process.memory_info()
    return int(memory.rss - getattr(memory, "shared", 0))


@contextmanager
def sampling(sample: Callable[[], None]) -> Iterator[None]:
    """Calls `sample` every 10 ms during the block, and once after it."""
    done = threading.Event()

    def keep_sampling() -> None:
        while not done.wait(0.01):
            sample()

    sampler = threading.Thread(target=keep_sampling)
    sampler.start()
    try:
        yield
    finally:
        done.set()
        sampler.join()
        sample()


class FreshEngine:
    """A newly started engine, and the most memory that `sample` has seen it use."""

    def __init__(self) -> None:
        rapidash.shutdown()
        start_engine()
        self._process = psutil.Process(session.current().pid)
        self.peak = 0

    def sample(self) -> None:
        try:
            self.peak = max(self.peak, anonymous_bytes(self._process))
        except psutil.NoSuchProcess:
            return  # The call that is being measured reports the engine's death.
