"""Everything that Rapidash raises on purpose."""


class RapidashError(Exception):
    """The base of all errors below."""

    __module__ = "rapidash"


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


class LimitError(RapidashError):
    """A table, a rule or a result is beyond a documented limit."""

    __module__ = "rapidash"


class EngineError(RapidashError):
    """The Java engine could not start, crashed, or ran out of memory or scratch space."""

    __module__ = "rapidash"


class ViolationError(RapidashError):
    """Raised by `Report.raise_if_violated` when a rule did not pass."""

    __module__ = "rapidash"
