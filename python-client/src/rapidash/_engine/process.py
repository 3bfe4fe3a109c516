"""One run of the engine, from its start to its end."""

import contextlib
import json
import os
import secrets
import subprocess
import threading
from typing import TYPE_CHECKING, Any

from rapidash._engine import launcher
from rapidash._engine.scratch import Scratch
from rapidash._engine.settings import Settings
from rapidash._errors import EngineError
from rapidash._threads import in_background

if TYPE_CHECKING:
    from rapidash._engine.connections import Connections

_EXIT_SECONDS = 5
_OUT_OF_MEMORY = 3  # An exit status of the engine's `Main`.


class Engine:
    """Its methods block and hold locks, so the main thread calls them through `shielded`."""

    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.scratch = Scratch(settings.scratch_dir)
        self._token = secrets.token_hex(32)
        self._owner = os.getpid()
        self._lock = threading.Lock()
        self._connections: Connections | None = None
        self._end: str | None = None
        self.has_died = False
        """Whether it had started, and then ended without being told to."""
        try:
            self._process = launcher.launch(settings, self.scratch, self._token)
        except BaseException:
            self.scratch.remove()
            raise
        in_background(self.scratch.sweep_neighbours)

    @property
    def pid(self) -> int:
        return self._process.pid

    def is_ours(self) -> bool:
        """False in a forked child, which must leave its parent's engine alone."""
        return self._owner == os.getpid()

    def is_alive(self) -> bool:
        return self.is_ours() and self._end is None and self._process.poll() is None

    def call(self, request: dict[str, Any]) -> dict[str, Any]:
        if not self.is_ours():
            raise EngineError("This search belongs to the parent process. Start a new one here.")
        text = json.dumps(request)
        try:
            reply: dict[str, Any] = json.loads(self._connect().call(text))
        except ConnectionError:
            self.bury()
            raise EngineError(self._end) from None
        self.require_running()
        return reply

    def require_running(self) -> None:
        """Raises if another thread has stopped it, which also explains a lost scratch file."""
        if self._end is not None:
            raise EngineError(self._end) from None

    def bury(self) -> None:
        """Clears up after an engine that has gone or does not answer."""
        if self._end is None:
            self.has_died = True
        self.stop(self._end or self._describe_loss())

    def _connect(self) -> "Connections":
        # The import is slow enough to be worth doing while Java starts.
        from rapidash._engine.connections import Connections

        with self._lock:
            if self._end is None and self._connections is None:
                try:
                    port = launcher.await_port(self._process, self.scratch)
                    self._connections = Connections(port, self._token)
                except EngineError as error:
                    self._end = self._end or str(error)
            if self._end is not None or self._connections is None:
                raise ConnectionError
            return self._connections

    def _describe_loss(self) -> str:
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(1)
        code = self._process.returncode
        if code == _OUT_OF_MEMORY:
            return (
                "The engine ran out of memory and ended. Give it more with "
                "rapidash.configure(memory=...), or use fewer columns or rows. "
                "The next call starts a new one."
            )
        how = "stopped answering" if code is None else f"died (exit status {code})"
        return (
            f"The engine {how}. If the system killed it for lack of memory, lower "
            "rapidash.configure(memory=...) or use fewer columns. The next call starts a new one."
        )

    def stop(self, reason: str) -> None:
        """Ends the process and removes its files. Calls under way fail with the first reason."""
        self._end = self._end or reason
        # First, since a pool may kill its worker at any step, and a live engine would finish this.
        self.scratch.remove()
        self._process.kill()
        self._close_input()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        with self._lock:
            assert self._process.stdout is not None
            self._process.stdout.close()
        if self._connections is not None:
            self._connections.close()
        self.scratch.remove()  # Windows keeps a file while it is mapped.

    def let_go(self) -> None:
        """In a forked child, which must keep neither the engine nor its folders from ending."""
        self._close_input()
        self.scratch.let_go()

    def _close_input(self) -> None:
        """Closes this process's end of the pipe whose closing tells the engine to exit."""
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
