"""Columns of Python objects, converted without rounding or truncating any value."""

from __future__ import annotations

import datetime as dt
import uuid
from collections.abc import Callable
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._input.odd_columns import NUMBER_MARK, Mixed, MixedDecimals
from rapidash._input.source import Unusable, Values
from rapidash._pandas import pd

Objects = npt.NDArray[Any]
Mask = npt.NDArray[np.bool_]

# Every integer up to this size is a float64.
EXACT_IN_FLOAT = 2**53

# What pandas reports for columns of which any part compares as the whole does.
_UNIFORM = {"string", "bytes", "boolean", "integer", "floating", "decimal", "empty"}


def convert_objects(objects: Objects, head: int | None = None) -> Values | Unusable:
    """The type is always judged on the whole column, as one late value can make it unusable."""
    kind = pd.api.types.infer_dtype(objects, skipna=True)
    try:
        if kind == "string":
            return _values(pa.array(objects[:head], pa.large_string(), from_pandas=True))
    except (pa.ArrowException, UnicodeError):
        pass  # The general path knows more kinds of missing value, and explains a refusal.
    converted = _convert(objects[:head] if kind in _UNIFORM else objects)
    if head is None or isinstance(converted, Unusable):
        return converted
    return Values(converted.array.slice(0, head), converted.numbers_as_text)


def missing_in(objects: Objects) -> Mask:
    try:
        return np.asarray(pd.isna(objects))
    except ArithmeticError:  # A signalling NaN refuses to be compared.
        nan = np.array([isinstance(each, Decimal) and each.is_nan() for each in objects])
        return np.asarray(pd.isna(np.where(nan, np.array(None), objects)))


def _convert(objects: Objects) -> Values | Unusable:
    missing = missing_in(objects)
    types = set(map(type, objects[~missing]))
    families = {_family(each) for each in types}
    if not families:
        return _values(pa.nulls(len(objects)))
    family = " and ".join(sorted(families))
    if family not in _CONVERTERS:
        if len(families) > 1:
            return Unusable(f"mixes {family}; convert it to one type")
        return Unusable(f"holds {family}, which cannot be compared")
    try:
        return _CONVERTERS[family](np.where(missing, np.array(None), objects), missing, types)
    except UnicodeError:
        return Unusable("holds text that is not valid Unicode; decode it again from its source")
    except (pa.ArrowException, OverflowError, ValueError):
        return Unusable(f"holds {family} beyond the range of their precision; clip or round them")


def _family(kind: type) -> str:
    for family, members in _families():
        if issubclass(kind, members):
            return family
    return f"{kind.__name__} objects"


def _values(array: pa.Array, numbers_as_text: bool = False) -> Values:
    chunked = array if isinstance(array, pa.ChunkedArray) else pa.chunked_array([array])
    return Values(chunked, numbers_as_text)


def _mapped(function: Callable[[Any], Any], objects: Objects) -> list[Any]:
    return [None if each is None else function(each) for each in objects]


def _all_are(types: set[type], *members: type) -> bool:
    return all(issubclass(each, members) for each in types)


def _numbers(objects: Objects, missing: Mask, types: set[type]) -> Values:
    if _all_are(types, int, np.integer):
        integers = objects if types == {int} else _mapped(int, objects)
        for integer_type in (pa.int64(), pa.uint64()):
            try:
                return _values(pa.array(integers, integer_type))
            except (OverflowError, pa.ArrowInvalid):
                continue
    elif _all_are(types, float, np.float32, np.float16, int, np.integer):
        integral = (int(each) for each in objects if isinstance(each, int | np.integer))
        if types == {float} or all(abs(each) <= EXACT_IN_FLOAT for each in integral):
            return _values(pa.array(np.where(missing, np.nan, objects).astype(np.float64)))
    elif types == {Decimal} and all(map(Decimal.is_finite, objects[~missing])):
        try:
            return _values(pa.array(objects))
        except pa.ArrowInvalid:
            pass  # More than the 76 digits of Arrow's widest decimal.
    return _values(pa.array(_mapped(_spell, objects), pa.large_string()), numbers_as_text=True)


def _numbers_and_text(objects: Objects, missing: Mask, types: set[type]) -> Values:
    def stored(value: Any) -> bytes:
        return str.encode(value) if isinstance(value, str) else NUMBER_MARK + _spell(value).encode()

    kind = MixedDecimals if any(issubclass(each, Decimal) for each in types) else Mixed
    reason = "mixes numbers and text, so it allows only == and !=; convert it to one type"
    return kind(reason).values(pa.array(_mapped(stored, objects), kind.STORAGE))


def _spell(number: Any) -> str:
    if isinstance(number, int | np.integer):
        return str(Decimal(int(number)))  # `str` refuses integers of over 4,300 digits.
    if number in (float("inf"), float("-inf")):
        return "inf" if number > 0 else "-inf"
    if isinstance(number, Decimal):
        return str(number)
    # The denominator is 2**k, and n / 2**k is n * 5**k / 10**k.
    numerator, denominator = number.as_integer_ratio()
    places = denominator.bit_length() - 1
    return f"{Decimal(numerator * 5**places)}E-{places}" if places else str(Decimal(numerator))


def _dates(objects: Objects, missing: Mask, types: set[type]) -> Values | Unusable:
    if types == {dt.date}:
        return _values(pa.array(objects, pa.date32()))
    moments = _mapped(_moment, objects)
    present = [each for each in moments if each is not None]
    zoned = {each.utcoffset() is not None for each in present}
    if len(zoned) > 1:
        return Unusable("mixes times with and without a zone; give all of them one")
    unit = "ns" if any(getattr(each, "nanosecond", 0) for each in present) else "us"
    return _values(pa.array(moments, pa.timestamp(unit, "UTC" if True in zoned else None)))


def _moment(value: Any) -> dt.datetime:
    moment = pd.Timestamp(value) if isinstance(value, np.datetime64) else value
    if not dt.MINYEAR <= moment.year <= dt.MAXYEAR:
        raise OverflowError  # pyarrow would read it as a day of 1970 or 1972.
    if isinstance(moment, dt.datetime):
        return moment
    return dt.datetime(moment.year, moment.month, moment.day)


def _durations(objects: Objects, missing: Mask, types: set[type]) -> Values:
    """In microseconds where that loses nothing, since nanoseconds span only 292 years."""
    nanoseconds = _mapped(_nanoseconds, objects)
    unit, size = ("ns", 1) if any(each and each % 1000 for each in nanoseconds) else ("us", 1000)
    return _values(pa.array([each and each // size for each in nanoseconds], pa.duration(unit)))


def _nanoseconds(value: Any) -> int:
    """pyarrow reads a `pd.Timedelta` in milliseconds as zero, so its parts are added up here."""
    span = pd.Timedelta(value) if isinstance(value, np.timedelta64) else value
    microseconds = (span.days * 86_400 + span.seconds) * 10**6 + span.microseconds
    return int(microseconds * 1000 + getattr(span, "nanoseconds", 0))


def _times(objects: Objects, missing: Mask, types: set[type]) -> Values | Unusable:
    if any(each.tzinfo is not None for each in objects[~missing]):
        return Unusable("holds times of day with a zone, which need a date to be compared")
    return _values(pa.array(objects, pa.time64("us")))


def _periods(objects: Objects, missing: Mask, types: set[type]) -> Values | Unusable:
    if len({each.freqstr for each in objects[~missing]}) > 1:
        return Unusable("mixes periods of different lengths; convert it to one frequency")
    return _values(period_starts(pd.PeriodIndex(objects)))


def period_starts(periods: pd.PeriodIndex) -> pa.Array:
    """The first instant of each period. `to_timestamp` would overflow on distant years."""
    finer = {pd.offsets.Milli: "ms", pd.offsets.Micro: "us", pd.offsets.Nano: "ns"}
    unit = next((unit for kind, unit in finer.items() if isinstance(periods.freq, kind)), "s")
    starts: Any = periods.asfreq("s", how="S") if unit == "s" else periods
    return pa.array(starts.asi8.view(f"datetime64[{unit}]"), from_pandas=True)


def _each(function: Callable[[Any], Any], arrow_type: pa.DataType) -> Callable[..., Values]:
    return lambda objects, *_: _values(pa.array(_mapped(function, objects), arrow_type))


_CONVERTERS: dict[str, Callable[[Objects, Mask, set[type]], Values | Unusable]] = {
    # `str` would give the name of an enumeration's member, not the text that it equals.
    "text": _each(str.__str__, pa.large_string()),
    "booleans": _each(bool, pa.bool_()),
    "bytes": _each(bytes, pa.large_binary()),
    "UUIDs": _each(str, pa.large_string()),
    "numbers": _numbers,
    "numbers and text": _numbers_and_text,
    "dates": _dates,
    "durations": _durations,
    "times of day": _times,
    "periods": _periods,
}


@cache
def _families() -> list[tuple[str, tuple[type, ...]]]:
    """The first match counts: a bool is an int, and NumPy's timedelta is one of its integers."""
    return [
        ("text", (str,)),
        ("booleans", (bool, np.bool_)),
        ("durations", (dt.timedelta, np.timedelta64)),
        ("numbers", (int, float, Decimal, np.integer, np.floating)),
        ("dates", (dt.date, np.datetime64)),
        ("times of day", (dt.time,)),
        ("bytes", (bytes, bytearray)),
        ("UUIDs", (uuid.UUID,)),
        ("periods", (pd.Period,)),
    ]
