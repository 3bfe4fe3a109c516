"""Checks of the arguments that several calls share."""

import math
import numbers
import reprlib
import time
from collections.abc import Iterable
from typing import Any, Literal

from rapidash._errors import OptionError

Nulls = Literal["skip", "value"]
Method = Literal["auto", "range-tree", "kd-tree"]


def nulls(value: Any) -> Nulls:
    if not isinstance(value, str) or value not in ("skip", "value"):
        raise OptionError(f"nulls must be 'skip' or 'value', not {value!r}.")
    return "skip" if value == "skip" else "value"


def method(value: Any) -> str:
    if not isinstance(value, str) or value not in ("auto", "range-tree", "kd-tree"):
        raise OptionError(f"method must be 'auto', 'range-tree' or 'kd-tree', not {value!r}.")
    return value


def tolerance(value: Any) -> float:
    if not _is_number(value) or not 0 <= value < 1:
        raise OptionError(
            f"tolerance is a share of the rows, from 0 to below 1 (0.01 for 1%), not {value!r}."
        )
    return float(value)


def chance(value: Any, name: str) -> float:
    if not _is_number(value) or not 0 <= value <= 1:
        raise OptionError(f"{name} must be a number from 0 to 1, not {value!r}.")
    return float(value)


def seconds(value: Any, name: str) -> float | None:
    if value is not None and (not _is_number(value) or not value >= 0):
        raise OptionError(f"{name} must be a number of seconds or None, not {value!r}.")
    return None if value is None or math.isinf(value) else float(value)


def deadline(time_limit: Any) -> float | None:
    """By `time.monotonic`."""
    limit = seconds(time_limit, "time_limit")
    return None if limit is None else time.monotonic() + limit


def seconds_until(end: float | None) -> float | None:
    return None if end is None else end - time.monotonic()


def progress(value: Any) -> bool | None:
    return None if value is None else flag(value, "progress")


def columns(labels: Any) -> list[str] | None:
    """The columns to search, or None for all."""
    chosen = None if labels is None else names(labels)
    if chosen == []:
        raise OptionError("columns is empty. Name some, or pass None for all.")
    return chosen


def bound(value: Any, name: str, least: int) -> int | None:
    """A whole number, or None for no bound."""
    if value is None:
        return None
    if isinstance(value, bool) or not isinstance(value, numbers.Integral) or int(value) < least:
        raise OptionError(f"{name} must be a whole number from {least}, or None, not {value!r}.")
    return min(int(value), 2**31 - 2)


def count(value: Any, name: str) -> int:
    if (
        isinstance(value, bool)
        or not isinstance(value, numbers.Integral)
        or not 0 <= int(value) < 2**63
    ):
        raise OptionError(f"{name} must be a whole number from 0, not {value!r}.")
    return int(value)


def flag(value: Any, name: str) -> bool:
    if isinstance(value, Iterable) or value not in (True, False):
        raise OptionError(f"{name} must be True or False, not {value!r}.")
    return bool(value)


def is_several(labels: Any) -> bool:
    """A tuple is not: it is one label, as of a column under two rows of headings."""
    return isinstance(labels, Iterable) and not isinstance(labels, str | bytes | tuple)


def name(label: Any) -> str:
    """The name of one column."""
    if is_several(label):
        raise OptionError(
            f"one column's name is needed here, not the {type(label).__name__} "
            f"{reprlib.repr(label)}. Pass a single name, or write a rule for each."
        )
    return str(label)


def names(labels: Any) -> list[str]:
    """Column names, each once, from one label or several."""
    if isinstance(labels, str | bytes) or not isinstance(labels, Iterable):
        return [str(labels)]
    listed = [name(label) for label in labels]
    return sorted(listed) if isinstance(labels, set | frozenset) else list(dict.fromkeys(listed))


def _is_number(value: Any) -> bool:
    return isinstance(value, numbers.Real) and not isinstance(value, bool)
