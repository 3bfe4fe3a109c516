"""Times a peer in a process of its own, which is killed at a limit of time or memory."""

import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

import psutil

from benchmarks import measure, storage
from benchmarks.measure import Timing

# A picklable function that does a peer's untimed set-up and returns the call to time.
Peer = Callable[[], Callable[[], Any]]

_SET_UP_LIMIT = 300.0


def memory_cap() -> int:
    return int(0.8 * psutil.virtual_memory().available)


def timed(peer: Peer, repeats: int, once_over: float, limit: float) -> Timing:
    context = multiprocessing.get_context("spawn")
    connection, childs_end = context.Pipe()
    cap = memory_cap()
    with tempfile.TemporaryDirectory(dir=storage.cache_folder()) as spill, connection:
        child = context.Process(target=_serve, args=(peer, childs_end, spill), daemon=True)
        child.start()
        childs_end.close()
        try:
            process = psutil.Process(child.pid)

            def run() -> Timing:
                connection.send("run")
                return _reply(connection, process, limit, cap)

            set_up = _reply(connection, process, _SET_UP_LIMIT, cap)
            if not set_up.finished:
                return Timing(0.0, failure=set_up.failure or "its set-up did not end")
            return measure.median(run, repeats, once_over)
        finally:
            child.kill()
            child.join()


def _reply(connection: Connection, process: psutil.Process, limit: float, cap: int) -> Timing:
    start = time.perf_counter()
    try:
        while not connection.poll(0.05):
            seconds = time.perf_counter() - start
            if seconds > limit:
                return Timing(limit, stopped=True)
            if measure.anonymous_bytes(process) > cap:
                return Timing(seconds, stopped=True, failure="memory cap")
        reply: Timing = connection.recv()
    except (EOFError, ConnectionError, psutil.NoSuchProcess):
        return Timing(time.perf_counter() - start, failure="its process died")
    return reply


def _serve(peer: Peer, connection: Connection, spill: str) -> None:
    os.chdir(spill)  # DuckDB spills under the working folder, and cannot tidy up when killed.
    try:
        call = peer()
        connection.send(Timing(0.0))
        while connection.recv():
            connection.send(measure.once(call))
    except Exception as error:
        connection.send(Timing(0.0, failure=f"{type(error).__name__}: {error}"))
