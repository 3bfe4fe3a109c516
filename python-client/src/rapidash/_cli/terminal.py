"""Results to standard output, everything else to standard error, and the exit statuses."""

import errno
import io
import os
import re
import sys
from typing import TextIO

from rapidash._display.words import printable, printable_lines
from rapidash._errors import ConstraintError
from rapidash._input import READER_OPTIONS

OK, VIOLATED, ERROR, INTERRUPTED = 0, 1, 2, 130

_OPTIONS = "|".join(
    [*READER_OPTIONS, "columns", "max_predicates", "time_limit", "tolerance", "threads", "memory"]
)
_MENTIONS = re.compile(
    r"(?:rapidash\.)?configure\((\w+)=\.\.\.\)"
    rf"|`({_OPTIONS})`"
    rf"|^({_OPTIONS})(?= must be | is )"
    rf"|(?<![^ ])({_OPTIONS})="
)


def prepare() -> None:
    """A character that the terminal's encoding lacks is spelled out, and is no error."""
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")


def emit(text: str) -> bool:
    """Prints a result at once. False if its reader has gone, as `head` does."""
    return _write(sys.stdout, text)


def say(text: str) -> None:
    _write(sys.stderr, text)


def show_warning(message: Warning | str, *where: object, **details: object) -> None:
    say(f"rapidash: warning: {printable(with_flags(str(message)))}")


def show_error(error: Exception) -> None:
    # What follows a rule's error points into the rule, so it must stay as it is.
    message, newline, rule = str(error).partition("\n")
    if isinstance(error, ConstraintError):
        message, remedy, rest = message.partition(". Pass ")
        message += remedy + with_flags(rest) + newline + rule
    else:
        message = with_flags(str(error))
    say(f"rapidash: error: {message}")


def with_flags(message: str) -> str:
    """Words a message's remedy for the command line.

    >>> with_flags("Pass header=0, or `types`.")
    'Pass --header 0, or --types.'
    """

    def flag(match: re.Match[str]) -> str:
        name = next(group for group in match.groups() if group)
        return f"--{name.replace('_', '-')}{' ' if match[0].endswith('=') else ''}"

    return _MENTIONS.sub(flag, message)


def _is_closed_pipe(error: OSError) -> bool:
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL
    return on_windows or isinstance(error, BrokenPipeError)


def _write(stream: TextIO | None, text: str) -> bool:
    if stream is None:
        return False
    try:
        print(printable_lines(text), file=stream, flush=True)
    except OSError as error:
        # Python flushes the stream again as it exits, and would complain.
        with open(os.devnull, "w") as nowhere:
            os.dup2(nowhere.fileno(), stream.fileno())
        if _is_closed_pipe(error) or stream is sys.stderr:
            return False
        raise
    return True
