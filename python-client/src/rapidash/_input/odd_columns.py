"""Columns of no ordinary type, as Arrow extension types that the engine's `OddColumns` reads.

The engine decides which comparisons each of them allows.
"""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from typing import Any, ClassVar

import numpy as np
import pyarrow as pa

from rapidash._input.source import Unusable, Values
from rapidash._pandas import pd

NUMBER_MARK = b"\xff"  # UTF-8 never has this byte.
UNKEPT_VALUE = "…"


class OddType(pa.ExtensionType):  # type: ignore[misc]
    NAME: ClassVar[str]
    STORAGE: ClassVar[pa.DataType]

    def __init__(self, note: str = "") -> None:
        self.note = note
        super().__init__(self.STORAGE, self.NAME)

    def __arrow_ext_serialize__(self) -> bytes:
        return self.note.encode(errors="backslashreplace")

    @classmethod
    def __arrow_ext_deserialize__(cls, storage: pa.DataType, serialized: bytes) -> OddType:
        return cls(serialized.decode(errors="replace"))

    def values(self, storage: pa.Array | pa.ChunkedArray) -> Values:
        chunks = storage.chunks if isinstance(storage, pa.ChunkedArray) else [storage]
        return Values(pa.chunked_array([self.wrap_array(chunk) for chunk in chunks], self))

    def shown(self, stored: Any) -> Any:
        """A value that is not missing, as the user knows it."""
        raise NotImplementedError


class Opaque(OddType):
    """Only says which rows are missing. The note is an `Unusable`'s reason."""

    NAME, STORAGE = "rapidash.opaque", pa.bool_()

    def shown(self, stored: bool) -> str:
        return UNKEPT_VALUE


class Ambiguous(Opaque):
    """Cells of a CSV file that could be read in two ways."""

    NAME, STORAGE = "rapidash.ambiguous", pa.string()

    def shown(self, stored: Any) -> str:
        return str(stored)


class Ticks(OddType):
    """SQL Server's times, which fit no unit of Arrow's. The note is "UTC" if they have a zone."""

    NAME, STORAGE = "rapidash.ticks", pa.int64()
    DIGITS = 7

    def shown(self, stored: int) -> pd.Timestamp:
        zone = self.note or None
        if abs(stored) * 100 < 2**63:
            return pd.Timestamp(np.datetime64(stored * 100, "ns"), tz=zone)
        return pd.Timestamp(np.datetime64(stored // 10, "us"), tz=zone)


class Mixed(OddType):
    """Text as UTF-8, and numbers spelled exactly behind a mark. Its note is as for `Opaque`."""

    NAME, STORAGE = "rapidash.mixed", pa.large_binary()

    def shown(self, stored: bytes) -> Any:
        if not stored.startswith(NUMBER_MARK):
            return stored.decode()
        number = Decimal(stored[1:].decode())
        is_whole = number.is_finite() and number == number.to_integral_value()
        return int(number) if is_whole else self._fraction(number)

    def _fraction(self, number: Decimal) -> Any:
        return float(number)


class MixedDecimals(Mixed):
    """Its fractions are decimals, so a constant such as 0.1 means itself and not a float."""

    NAME = "rapidash.mixed_decimals"

    def _fraction(self, number: Decimal) -> Any:
        return number


class Padded(OddType):
    """Integers that meet text as they are spelled. The note is their least number of digits."""

    NAME, STORAGE = "rapidash.padded", pa.int64()

    def shown(self, stored: int) -> str:
        return str(stored).rjust(int(self.note), "0")


# So that they come back from a loaded table's files as they went in.
for _kind in (Opaque, Ambiguous, Ticks, Mixed, MixedDecimals, Padded):
    try:
        pa.register_extension_type(_kind())
    except pa.ArrowKeyError:  # This module was reloaded.
        pa.unregister_extension_type(_kind.NAME)
        pa.register_extension_type(_kind())


def opaque(why: Unusable, missing: Iterable[Any]) -> Values:
    """A column for null tests alone, from a mask of its missing rows."""
    mask = np.asarray(missing, dtype=bool)
    return Opaque(why.reason).values(pa.array(~mask, mask=mask))


def unsearchable(kind: pa.DataType) -> Unusable | None:
    """Why a search leaves a column of this type out, if it does."""
    is_limited = isinstance(kind, Opaque | Mixed)
    return Unusable(kind.note, isinstance(kind, Ambiguous)) if is_limited else None


def shown(column: pa.ChunkedArray) -> pd.Series[Any]:
    stored = [value for chunk in column.chunks for value in chunk.storage.to_pylist()]
    values = [None if value is None else column.type.shown(value) for value in stored]
    return pd.Series(values, dtype=object)
