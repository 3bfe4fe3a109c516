"""This process's engine, which starts on first use."""

import atexit
import os
import threading

from rapidash._engine import settings
from rapidash._engine.process import Engine
from rapidash._engine.settings import Settings
from rapidash._threads import shielded

_SHUT_DOWN = "The engine was shut down during the call. The next call starts a new one."

_lock = threading.RLock()
_engine: Engine | None = None
_configured = Settings()
_inherited: list[Engine] = []


def configure(
    *,
    threads: int | None = None,
    memory: str | int | None = None,
    java_home: str | os.PathLike[str] | None = None,
    scratch_dir: str | os.PathLike[str] | None = None,
) -> None:
    """Changes the given settings of the engine. With no arguments, restores them all.

    A change to any but `threads` shuts a running engine down.

    Args:
        threads: For each call. By default `RAPIDASH_THREADS`, or all cores.
        memory: The most heap, such as `"8g"`. By default `RAPIDASH_MEMORY`, or 60% of the
            machine's or container's memory.
        java_home: A Java 17 or later. By default `JAVA_HOME`, the `jre` extra, or `java` on PATH.
        scratch_dir: Where columns are written for the engine. By default `RAPIDASH_SCRATCH_DIR`,
            or shared memory and the temporary folder.
    """
    global _configured
    given = settings.checked(threads, memory, java_home, scratch_dir)
    before, _configured = _configured, given if given == Settings() else given.over(_configured)
    if any(getattr(before, n) != getattr(_configured, n) for n in vars(given) if n != "threads"):
        shutdown()


def shutdown() -> None:
    """Stops the engine and whatever it is doing. The next call starts it again."""
    shielded(_stop)


def current() -> Engine:
    """The engine. It may still be starting, and its first call waits for that."""
    engine = _engine
    return engine if engine is not None and engine.is_alive() else shielded(_start)


def threads() -> int | None:
    return _configured.threads or settings.threads_from_environment()


def _start() -> Engine:
    global _engine
    with _lock:
        if _engine is not None and not _engine.is_alive():
            _engine.bury()
            _engine = None
        if _engine is None:
            _engine = Engine(_configured.over(settings.from_environment()))
        return _engine


def _stop() -> None:
    global _engine
    with _lock:
        if _engine is not None:
            _engine.stop(_SHUT_DOWN)
            _engine = None


def _forget_parents_engine() -> None:
    global _engine, _lock
    _lock = threading.RLock()
    if _engine is not None:
        _engine.let_go()
        _inherited.append(_engine)  # Collecting it would wait for the parent's process.
        _engine = None


atexit.register(_stop)
if hasattr(os, "register_at_fork"):
    # A fork in the middle of a start would leave the child with a pipe that it cannot find.
    os.register_at_fork(
        before=lambda: _lock.acquire(),
        after_in_parent=lambda: _lock.release(),
        after_in_child=_forget_parents_engine,
    )
