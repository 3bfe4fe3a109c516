"""New values for some cells, and what every kind of table does with them."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from decimal import Decimal
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._input import Unusable, Values
from rapidash._input.arrow_types import is_text
from rapidash._input.odd_columns import OddType, Padded, Ticks
from rapidash._input.taking import take_values
from rapidash._pandas import pd

Rows = npt.NDArray[np.int64]
Mask = npt.NDArray[np.bool_]
Objects = npt.NDArray[Any]

_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_NANOSECONDS_A_DAY = 86_400 * 10**9


@dataclass(frozen=True)
class Changes:
    """New values in one column. Most are copied from another row, which keeps every detail."""

    name: str
    rows: Rows
    origins: Rows
    """For each of `rows` the position to copy from, or `~k` for literal number k."""
    literals: Values
    """In the type that the engine reads the column in."""

    def only(self, kept: Mask) -> Changes:
        return replace(self, rows=self.rows[kept], origins=self.origins[kept])

    def fitting(self, fits: npt.ArrayLike) -> Changes:
        """Without those that need a literal which does not fit."""
        return self.only(np.append(fits, True).astype(bool)[np.maximum(~self.origins, -1)])

    def indexer(self, rows: int) -> Rows:
        """Takes the changed column from the old one followed by the literals."""
        indexer = np.arange(rows, dtype=np.int64)
        indexer[self.rows] = np.where(self.origins < 0, rows + ~self.origins, self.origins)
        return indexer


class Original(ABC):
    """A table as its user gave it. It is never changed."""

    @abstractmethod
    def split(self, is_bad: Mask) -> tuple[Any, Any]:
        """The other rows, and these."""

    @abstractmethod
    def changed(self, changes: Sequence[Changes]) -> tuple[Any, list[Changes]]:
        """A copy of the same types, and of each column's changes those that its type allowed."""

    def label(self, name: str) -> Any:
        """What the user calls a column."""
        return name

    def known(self, name: str, literals: Values) -> Objects:
        """Literals for a column, as the user knows its values."""
        return literal_objects(literals)


def objects(values: pd.Series[Any]) -> Objects:
    """Python's own numbers, except for short floats, which would gain digits as those."""
    if values.dtype in (np.float16, np.float32):
        return np.fromiter(values.to_numpy(), object, len(values))
    return values.astype(object).to_numpy(copy=True)


def literal_objects(literals: Values) -> Objects:
    return objects(take_values(literals, np.arange(len(literals.array), dtype=np.int64)))


def parse_literals(texts: Sequence[str], column: Values | Unusable | None) -> Values:
    """The engine's texts in the type of a column. One that does not fit it is missing."""
    if not isinstance(column, Values):
        return Values(pa.chunked_array([pa.nulls(len(texts))]))
    kind = column.array.type
    kind = kind.value_type if pa.types.is_dictionary(kind) else kind
    array = each_that_fits(texts, lambda some: _parsed(some, kind), kind)
    return Values(array, column.numbers_as_text)


def each_that_fits(
    values: Any, convert: Callable[[Any], pa.Array], kind: pa.DataType
) -> pa.ChunkedArray:
    """Converts all at once, or else in halves, down to the values that fail and are missing."""
    try:
        return pa.chunked_array([convert(values)], kind)
    except (pa.ArrowException, ValueError, TypeError, ArithmeticError):
        if len(values) < 2:
            return pa.chunked_array([pa.nulls(len(values), kind)])
    middle = len(values) // 2
    halves = (each_that_fits(half, convert, kind) for half in (values[:middle], values[middle:]))
    return pa.chunked_array([chunk for half in halves for chunk in half.chunks], kind)


def _parsed(texts: Sequence[str], kind: pa.DataType) -> pa.Array:
    if isinstance(kind, Ticks):
        return kind.wrap_array(pa.array([_count(text, 100) for text in texts], kind.STORAGE))
    if isinstance(kind, Padded):
        return kind.wrap_array(_parsed(texts, kind.STORAGE))
    if isinstance(kind, OddType):
        raise ValueError("text and numbers cannot be told apart")
    if pa.types.is_boolean(kind):
        return pa.array([text == "true" for text in texts], kind)
    if pa.types.is_integer(kind):
        return pa.array([_count(text, 1) for text in texts], kind)
    if pa.types.is_floating(kind):
        return pa.array(np.array([float(text) for text in texts], kind.to_pandas_dtype()))
    if pa.types.is_decimal(kind):
        return pa.array([Decimal(text) for text in texts], kind)
    if pa.types.is_temporal(kind):
        is_days = pa.types.is_date32(kind)
        size = _NANOSECONDS_A_DAY if is_days else _NANOSECONDS[getattr(kind, "unit", "ms")]
        counts = [_count(text, size) for text in texts]
        return pa.array(counts, pa.int32() if kind.bit_width == 32 else pa.int64()).view(kind)
    return pa.array(texts if is_text(kind) else [text.encode() for text in texts], kind)


def _count(text: str, size: int) -> int:
    numerator, denominator = Decimal(text).as_integer_ratio()
    count, rest = divmod(numerator, denominator * size)
    if rest:
        raise ValueError("it lies between two values of the type")
    return count
