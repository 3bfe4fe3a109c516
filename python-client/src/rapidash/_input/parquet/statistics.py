"""Bounds on a column's values in each row group, from the footer. None of them is too tight."""

import math
from typing import Any

import pyarrow as pa
import pyarrow.parquet as pq

from rapidash._input import arrow_types

_UNITS = {"ms": "milliseconds", "us": "microseconds", "ns": "nanoseconds"}
_BEFORE_SURROGATES, _LAST_CHARACTER = "\ud7ff", "\U0010ffff"


def has_bounds(kind: pa.DataType) -> bool:
    """Whether Parquet orders values of this type as rules do."""
    tests = (
        pa.types.is_integer,
        pa.types.is_float32,
        pa.types.is_float64,
        pa.types.is_decimal,
        pa.types.is_date32,
        pa.types.is_timestamp,
        arrow_types.is_text,
    )
    return any(test(kind) for test in tests)


def bounds(chunk: pq.ColumnChunkMetaData, kind: pa.DataType, missing_is_greatest: bool) -> pa.Array:
    """The least and the greatest value that a chunk may hold. Either is null if it is unknown."""
    known = chunk.statistics
    if known is None or not known.has_min_max or chunk.physical_type == "INT96":
        return pa.nulls(2, kind)
    try:
        low, high = _extremes(known, kind)
        # A NaN is missing too, and no writer counts those.
        may_lack = not known.has_null_count or known.null_count or pa.types.is_floating(kind)
        return pa.array([low, None if missing_is_greatest and may_lack else high], kind)
    except (ValueError, TypeError, OverflowError, pa.ArrowException):  # As for cut UTF-8.
        return pa.nulls(2, kind)


def _extremes(known: pq.Statistics, kind: pa.DataType) -> tuple[Any, Any]:
    if pa.types.is_timestamp(kind):
        # Seconds are stored as milliseconds, and old files hold nanoseconds as microseconds.
        is_same = f"timeUnit={_UNITS.get(kind.unit)}" in str(known.logical_type)
        low, high = (known.min_raw, known.max_raw) if is_same else (None, None)
    elif arrow_types.is_text(kind):
        low, high = known.min_raw.decode(), _beyond(known.max_raw.decode())
    else:
        low, high = known.min, known.max
    if any(isinstance(value, float) and math.isnan(value) for value in (low, high)):
        return None, None  # A writer that let NaN in may have got the other one wrong too.
    is_reversed = low is not None and high is not None and low > high
    return (None, None) if is_reversed else (low, high)


def _beyond(prefix: str) -> str | None:
    """A text after all that start so. A writer may have cut the greatest value short.

    >>> _beyond("ab"), _beyond("")
    ('ac', None)
    """
    kept = prefix.rstrip(_BEFORE_SURROGATES + _LAST_CHARACTER)
    return kept[:-1] + chr(ord(kept[-1]) + 1) if kept else None
