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

if TYPE_CHECKING:
    from rapidash._engine.connections import Connections

_EXIT_SECONDS = 5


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
        try:
            self._process = launcher.launch(settings, self.scratch, self._token)
        except BaseException:
            self.scratch.remove()
            raise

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
            self.stop(self._describe_loss())
            raise EngineError(self._end) from None
        return reply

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
        how = "stopped answering" if code is None else f"died (exit status {code})"
        return (
            f"The engine {how}. If the system killed it for lack of memory, lower "
            "rapidash.configure(memory=...) or use fewer columns. The next call starts a new one."
        )

    def stop(self, reason: str) -> None:
        """Ends the process and removes its files. Calls under way fail with the first reason."""
        self._end = self._end or reason
        self._process.kill()
        self.let_go()
        with contextlib.suppress(subprocess.TimeoutExpired):
            self._process.wait(_EXIT_SECONDS)
        if self._connections is not None:
            self._connections.close()
        self.scratch.remove()

    def let_go(self) -> None:
        """Closes this process's end of the pipe whose closing tells the engine to exit."""
        assert self._process.stdin is not None
        with contextlib.suppress(OSError):
            self._process.stdin.close()
