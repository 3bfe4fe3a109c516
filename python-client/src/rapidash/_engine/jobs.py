"""Work in the engine: a start, short polls, and a stop."""

import functools
import itertools
from collections.abc import Callable
from typing import Any, ParamSpec, TypeVar

from rapidash._engine import session
from rapidash._engine.process import Engine
from rapidash._errors import (
    ConstraintError,
    DataError,
    EngineError,
    LimitError,
    OptionError,
    RapidashError,
)
from rapidash._threads import in_background, shielded

P = ParamSpec("P")
T = TypeVar("T")
Listener = Callable[[float], None]
"""Is told the share of a job that is done, while the caller waits."""

POLL_SECONDS = 0.25
_START_SECONDS = 0.05  # Small jobs end within it. An engine that dies later had the job.
_ERRORS = {
    "constraint": ConstraintError,
    "data": DataError,
    "option": OptionError,
    "limit": LimitError,
    "engine": EngineError,
}

_ids = itertools.count()


def error_of(error: dict[str, str]) -> RapidashError:
    return _ERRORS[error["kind"]](error["message"])


def restarting(call: Callable[P, T]) -> Callable[P, T]:
    """Makes a call once more if its engine died before it took the job.

    A killed process looks alive for a moment, so asking first would not do.
    """

    @functools.wraps(call)
    def calling(*arguments: P.args, **keywords: P.kwargs) -> T:
        try:
            return call(*arguments, **keywords)
        except EngineError as error:
            if not getattr(error, "_before_job", False):
                raise
        return call(*arguments, **keywords)

    return calling


class Job:
    def __init__(
        self,
        engine: Engine,
        clean_up: Callable[[], None] = lambda: None,
        check_input: Callable[[bool], None] = lambda is_open: None,
    ) -> None:
        """`clean_up` runs once the engine has let go of the job's files.

        `check_input` runs after each reply, and raises if the reply may rest on changed data.
        """
        self._check_input = check_input
        self._engine = engine
        self._id = next(_ids)
        self._clean_up = clean_up

    def start(self, call: str, arguments: dict[str, Any]) -> dict[str, Any]:
        request = {**arguments, "call": call, "threads": session.threads()}
        try:
            reply = self._send(request, _START_SECONDS)
        except EngineError as error:
            vars(error)["_before_job"] = self._engine.has_died
            raise
        self._check_input(False)
        if "error" in reply:
            raise error_of(reply["error"])
        return reply

    def poll(self, first_event: int, wait: float) -> dict[str, Any]:
        reply = self._send({"call": "poll", "from": first_event}, wait)
        self._check_input(True)
        return reply

    def result(self, call: str, arguments: dict[str, Any], progress: Listener | None = None) -> Any:
        """Runs a job that has one result. Ctrl-C stops it."""
        try:
            reply = self.start(call, arguments)
            while reply["state"] == "running":
                if progress is not None:
                    progress(reply.get("share", 0.0))
                reply = self.poll(0, POLL_SECONDS)
            if "error" in reply:
                raise error_of(reply["error"])
        except BaseException:
            self.stop()
            raise
        self._clean_up()
        return reply["result"]

    def stop(self) -> None:
        """Returns at once. A finalizer may call it."""
        if self._engine.is_ours():
            in_background(self._stop)

    def _stop(self) -> None:
        try:
            self._engine.call({"call": "stop", "job": self._id})
        finally:
            self._clean_up()

    def _send(self, request: dict[str, Any], wait: float) -> dict[str, Any]:
        request |= {"job": self._id, "wait_ms": int(1000 * wait)}
        return shielded(lambda: self._engine.call(request))


@restarting
def run(call: str, **arguments: Any) -> Any:
    """The result of a call that needs no table."""
    return Job(session.current()).result(call, arguments)
