"""Everything that Rapidash raises on purpose."""

import os
import traceback

_PACKAGE = os.path.dirname(__file__) + os.sep


class RapidashError(Exception):
    """The base of all errors below."""

    __module__ = "rapidash"

    def _render_traceback_(self) -> list[str]:
        """IPython shows these lines in place of its own: the caller's frames, and the message."""
        frames = traceback.extract_tb(self.__traceback__)
        shell = f"{os.sep}IPython{os.sep}"
        own = [f for f in frames if not f.filename.startswith(_PACKAGE) and shell not in f.filename]
        lines = [line.rstrip() for line in traceback.format_list(own)]
        return [*lines, f"{type(self).__name__}: {self}"]


class ConstraintError(RapidashError, ValueError):
    """A rule cannot be read, names an unknown column, or compares incomparable types."""

    __module__ = "rapidash"


class DataError(RapidashError, ValueError):
    """The input cannot be read."""

    __module__ = "rapidash"


class AmbiguityError(ConstraintError, DataError):
    """A rule names a column whose cells could be read in two ways."""


class OptionError(RapidashError, ValueError):
    """An argument or a setting has a value that is not allowed."""

    __module__ = "rapidash"


class UnknownNameError(OptionError, KeyError):
    """A rule set has no rule of some name."""

    __str__ = Exception.__str__  # A KeyError would put its message in quotes.


class LimitError(RapidashError):
    """A table, a rule or a result is beyond a documented limit."""

    __module__ = "rapidash"


class EngineError(RapidashError):
    """The Java engine could not start, crashed, or ran out of memory or scratch space."""

    __module__ = "rapidash"


class ViolationError(RapidashError):
    """Raised by `Report.raise_if_violated` when a rule did not pass."""

    __module__ = "rapidash"
