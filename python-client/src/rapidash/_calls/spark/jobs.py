"""Work in Spark's driver: a start, short polls, and a stop."""

import json
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from rapidash._calls.spark import spark_jar
from rapidash._engine.jobs import POLL_SECONDS, Listener, error_of
from rapidash._errors import EngineError
from rapidash._threads import in_background, shielded

T = TypeVar("T")


def through_spark(work: Callable[[], T]) -> T:
    """Talks to Spark's driver from another thread, so that Ctrl-C cannot spoil a connection."""
    with _driver_errors():
        return shielded(work)


@contextmanager
def _driver_errors() -> Iterator[None]:
    from py4j.protocol import Py4JError

    try:
        yield
    except (Py4JError, OSError) as error:
        cause = str(error).partition("\n\tat ")[0]
        raise EngineError(f"Spark's driver did not answer. Is it still running? {cause}") from None


class SparkJob:
    def __init__(self, frame: Any) -> None:
        self._job = through_spark(lambda: _new_job(frame.sparkSession))

    def start(self, frames: Callable[[], tuple[Any, Any]], request: dict[str, Any]) -> None:
        try:
            frame, ordered = through_spark(frames)
            # Only the caller's own thread has its job group, tags and local properties.
            with _driver_errors():
                self._job.start(frame._jdf, ordered._jdf, json.dumps(request))
        except BaseException:
            self.stop()
            raise

    def poll(self, first_event: int, wait: float) -> dict[str, Any]:
        text = through_spark(lambda: self._job.poll(first_event, int(1000 * wait)))
        reply: dict[str, Any] = json.loads(text)
        return reply

    def result(self, progress: Listener = lambda share: None) -> Any:
        """Waits for the one result. Ctrl-C stops the job."""
        try:
            while (reply := self.poll(0, POLL_SECONDS))["state"] == "running":
                progress(reply["share"])
        except BaseException:
            self.stop()
            raise
        if "error" in reply:
            raise error_of(reply["error"])
        return reply["result"]

    def stop(self) -> None:
        """Returns at once. A finalizer may call it."""
        in_background(lambda: self._job.stop())


def _new_job(session: Any) -> Any:
    from py4j.java_gateway import JavaClass

    context = session.sparkContext
    if context._jsc is None or context._jsc.sc().isStopped():
        raise EngineError("The DataFrame's Spark session has been stopped. Start a new one.")
    if int(session.version.partition(".")[0]) < 4:
        raise EngineError(f"Rapidash needs Spark 4, and this session runs {session.version}.")
    job = session._jvm.org.rapidash.spark.SparkJob
    if not isinstance(job, JavaClass):
        raise EngineError(
            "This Spark session lacks Rapidash's jar. In a new Python process, build the session "
            f'with .config("spark.jars", rapidash.spark_jar()), which is {spark_jar()}.'
        )
    return job(context._jsc.sc())
