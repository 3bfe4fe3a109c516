"""Spark's column types, and their values as the driver sends them back."""

import struct
from collections.abc import Iterator
from dataclasses import dataclass
from decimal import Decimal
from typing import Any

import pandas as pd

from rapidash._input.odd_columns import UNKEPT_VALUE

OPAQUE = "OPAQUE"  # Any other type, of which only the missing rows are read.

_KINDS = {
    "NullType": "NULL",
    "BooleanType": "BOOLEAN",
    "ByteType": "INT8",
    "ShortType": "INT16",
    "IntegerType": "INT32",
    "LongType": "INT64",
    "FloatType": "FLOAT32",
    "DoubleType": "FLOAT64",
    "DecimalType": "DECIMAL",
    "StringType": "TEXT",
    "CharType": "TEXT",
    "VarcharType": "TEXT",
    "BinaryType": "BINARY",
    "DateType": "DATE",
    "TimestampNTZType": "NAIVE_TIME",
    "TimestampType": "ZONED_TIME",
    "TimeType": "TIME_OF_DAY",
    "DayTimeIntervalType": "DURATION",
}
_DIGITS_IN_KEY = 18
_WIDE_ZERO = 1 << 127
_KEY = struct.Struct(">?q")
_LENGTH = struct.Struct(">?i")


@dataclass(frozen=True)
class Field:
    """A column of the frame. It mirrors the Java class of this name."""

    name: str
    kind: str
    precision: int
    digits: int

    def values(self, packed: bytes) -> "pd.Series[Any]":
        import pyarrow as pa

        cells = [None if cell is None else self._value(cell) for cell in self._cells(packed)]
        if self.kind in ("DECIMAL", OPAQUE):
            return pd.Series(cells, dtype=object)
        kind = {
            "TEXT": pa.string(),
            "DATE": pa.date32(),
            "NAIVE_TIME": pa.timestamp("us"),
            "ZONED_TIME": pa.timestamp("us", "UTC"),
            "TIME_OF_DAY": pa.time64("us"),
            "DURATION": pa.duration("us"),
        }.get(self.kind) or pa.type_for_alias(self.kind.lower())
        values: pd.Series[Any] = pa.array(cells, kind).to_pandas(integer_object_nulls=True)
        return values

    def _cells(self, packed: bytes) -> Iterator[int | bytes | None]:
        has_keys = self.kind not in ("TEXT", "BINARY") and self.precision <= _DIGITS_IN_KEY
        if has_keys:
            yield from (None if missing else key for missing, key in _KEY.iter_unpack(packed))
            return
        end = 0
        while end < len(packed):
            missing, length = _LENGTH.unpack_from(packed, end)
            end += _LENGTH.size + length
            yield None if missing else packed[end - length : end]

    def _value(self, cell: Any) -> Any:
        match self.kind:
            case "BOOLEAN":
                return bool(cell)
            case "FLOAT32" | "FLOAT64":
                (magnitude,) = struct.unpack(">d", abs(cell).to_bytes(8, "big"))
                return -magnitude if cell < 0 else magnitude
            case "DECIMAL":
                steps = cell if isinstance(cell, int) else int.from_bytes(cell, "big") - _WIDE_ZERO
                return Decimal(f"{steps}e{-self.digits}")
            case "TEXT":
                return cell.decode(errors="backslashreplace")
            case "OPAQUE":
                return UNKEPT_VALUE
            case "TIME_OF_DAY":
                return cell // 1000
        return cell


def field_of(column: Any) -> Field:
    """The field for a column of Spark's schema."""
    kind = _KINDS.get(type(column.dataType).__name__, OPAQUE)
    if kind == "DECIMAL":
        return Field(column.name, kind, column.dataType.precision, column.dataType.scale)
    return Field(column.name, kind, 0, 0)
