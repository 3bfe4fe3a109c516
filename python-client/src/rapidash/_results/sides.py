"""Asks the engine what a formula computes in the few rows that a display shows."""

from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any, Literal

import numpy as np

from rapidash._display.shown import Side
from rapidash._engine import jobs
from rapidash._input import open_source
from rapidash._pandas import pd
from rapidash._staging.placing import Placed

_INT64 = range(-(2**63) + 1, 2**63)


@jobs.restarting
def evaluate(rule: str, columns: Mapping[str, Sequence[Any]]) -> list[Side]:
    """Both sides and their difference, or the one value that a range or list tests."""
    frame = pd.DataFrame({name: _column(values) for name, values in columns.items()})
    placed = Placed(open_source(frame), list(columns)).require(list(columns))
    return [
        Side(side["label"], side["computed"], [_value(text, side) for text in side["values"]])
        for side in placed.result("sides", rule=rule)
    ]


def _column(values: Sequence[Any]) -> "pd.Series[Any]":
    """As objects, integers beside a missing value stay exact. Times need a dtype for their zone."""
    has_zone = any(getattr(value, "tzinfo", None) for value in values)
    return pd.Series(values) if has_zone else pd.Series(values, dtype=object)


def _value(text: str | None, side: Mapping[str, Any]) -> Any:
    family = side["family"]
    if text is None or family in ("text", "binary", "boolean", "mixed"):
        return text
    if family == "number":
        return Decimal(text) if side["exact"] else float(text)
    count = int(Decimal(text))
    unit: Literal["ns", "us"] = "ns"
    if count not in _INT64:
        count, unit = count // 1000, "us"
    if count not in _INT64:
        return f"{text} ns"
    if family == "duration":
        return pd.Timedelta(np.timedelta64(count, unit))
    time: Any = pd.Timestamp(np.datetime64(count, unit))
    if family == "zoned_time":
        return time.tz_localize("UTC")
    return time.time() if family == "time_of_day" else time
