"""The one type for a column whose parts store it in several. It never changes a value."""

from collections.abc import Callable, Collection

import pyarrow as pa

from rapidash._input.arrow_types import is_text
from rapidash._input.odd_columns import Mixed

_UNITS = ["s", "ms", "us", "ns"]
_MOST_DIGITS = {pa.decimal128: 38, pa.decimal256: 76}
_INTEGER_DIGITS = 20

Kinds = Collection[pa.DataType]


def common_type(kinds: Kinds) -> pa.DataType | None:
    """A cast to it either keeps each value or fails, as for a large integer among floats."""
    if len(kinds) <= 1:
        return next(iter(kinds), pa.null())
    ordered = [kind for kind in kinds if pa.types.is_dictionary(kind) and kind.ordered]
    values = {kind.value_type if pa.types.is_dictionary(kind) else kind for kind in kinds}
    common = _common_values(values) if len(values) > 1 else values.pop()
    if common is None or not ordered:
        return common
    if len(ordered) == len(kinds):
        return pa.dictionary(pa.int32(), common, ordered=True)
    why = "is an ordered categorical in only some parts; write all of them with one schema"
    return Mixed(why) if is_text(common) else None


def _is_bytes(kind: pa.DataType) -> bool:
    is_fixed = pa.types.is_fixed_size_binary(kind) and not pa.types.is_decimal(kind)
    return is_fixed or kind in (pa.binary(), pa.large_binary(), pa.binary_view())


def _common_values(kinds: Kinds) -> pa.DataType | None:
    def all_are(*tests: Callable[[pa.DataType], bool]) -> bool:
        return all(any(test(kind) for test in tests) for kind in kinds)

    types = pa.types
    if all_are(is_text):
        return pa.large_string()
    if all_are(is_text, _is_bytes):  # Older writers do not mark their text.
        return pa.large_binary()
    if all_are(types.is_integer) and pa.uint64() not in kinds:
        return pa.int64()
    if all_are(types.is_unsigned_integer):
        return pa.uint64()
    if all_are(types.is_integer, types.is_decimal):
        return _common_decimal(kinds)
    if all_are(types.is_integer, types.is_floating):
        # The narrowest, since a constant such as 0.1 means the nearest float of that width.
        is_narrow = all(kind.bit_width < 32 or kind == pa.float32() for kind in kinds)
        return pa.float32() if is_narrow else pa.float64()
    if all_are(types.is_date):
        return pa.date64()
    if all_are(types.is_date, types.is_timestamp):
        zones = {getattr(kind, "tz", None) for kind in kinds}
        if len(zones) > 1 and None in zones:
            return None
        return pa.timestamp(_finest(kinds), zones.pop() if len(zones) == 1 else "UTC")
    if all_are(types.is_time):
        return pa.time64("ns")
    return pa.duration(_finest(kinds)) if all_are(types.is_duration) else None


def _finest(kinds: Kinds) -> str:
    return max((getattr(kind, "unit", "ms") for kind in kinds), key=_UNITS.index)


def _common_decimal(kinds: Kinds) -> pa.DataType | None:
    places = max(0, *(getattr(kind, "scale", 0) for kind in kinds))
    digits = places + max(
        kind.precision - kind.scale if pa.types.is_decimal(kind) else _INTEGER_DIGITS
        for kind in kinds
    )
    return next((new(digits, places) for new, most in _MOST_DIGITS.items() if digits <= most), None)
