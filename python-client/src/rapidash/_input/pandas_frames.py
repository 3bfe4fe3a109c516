"""pandas frames, converted column by column."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._input.arrow_types import convert_arrow, missing_rows
from rapidash._input.names import REPEATED, positions_by_name, within_row_limit
from rapidash._input.objects import convert_objects, missing_in, period_starts
from rapidash._input.odd_columns import OddType, opaque
from rapidash._input.source import HEAD_ROWS, Source, Unusable, Values
from rapidash._pandas import pd


class PandasSource(Source):
    """Named index levels come first. A column hides a level of the same name."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.rows = within_row_limit(len(frame))
        self._frame = frame
        self._labels: list[Any] = frame.columns.tolist()
        columns = list(map(str, self._labels))
        levels = {
            level: str(name)
            for level, name in enumerate(frame.index.names)
            if name is not None and str(name) not in columns
        }
        self._levels, self.levels = list(levels), list(levels.values())
        self._positions = positions_by_name([*levels.values(), *columns])
        self.names = list(self._positions)

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        positions = [self._positions[name] for name in names]
        return [REPEATED if at is None else _read(self._column(at, head), head) for at in positions]

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> pd.Series[Any]:
        position = self._positions[name]
        assert position is not None, "a repeated name cannot be in a rule"
        if position < len(self._levels):
            taken = _level(self._frame.index.take(rows), self._levels[position])
        else:
            # Arrow joins all of a column's chunks to take from it.
            head = int(rows.max()) + 1 if len(rows) else 0
            taken = self._column(position, head).array[:head].take(rows)
        dtype = object if str(taken.dtype) == "object" else None  # Else pandas infers another.
        series: pd.Series[Any] = pd.Series(taken, dtype=dtype).rename(None)
        return series

    def may_hold_text(self, name: str) -> bool:
        position = self._positions[name]
        if position is None:
            return False
        column = self._column(position, 0)
        if column.dtype != object:
            return column.dtype.kind in "OU"
        head = column.to_numpy()[:HEAD_ROWS]
        return all(isinstance(each, str) for each in head[~missing_in(head)])

    def copy_of(self, name: str) -> Source:
        return PandasSource(self.take(name, np.arange(self.rows)).to_frame(name))

    def labels(self) -> pd.Index[Any]:
        return self._frame.index

    def _column(self, position: int, head: int | None) -> Any:
        """A Series or an Index of at least the first `head` rows."""
        if position < len(self._levels):
            index, level = self._frame.index, self._levels[position]
            # Ranges and levels are spelled out on access, so they are cut first.
            is_objects = getattr(index, "levels", [index])[level].dtype == object
            return _level(index if is_objects else index[:head], level)
        position -= len(self._levels)
        label = self._labels[position]
        if type(label) is str and self._frame.columns.is_unique:
            return self._frame[label]  # Twice as fast as `iloc`.
        return self._frame.iloc[:, position]


def _level(index: Any, level: int) -> Any:
    if not isinstance(index, pd.MultiIndex):
        return index
    # `get_level_values` confuses numbers with names, and makes floats of integers beside a gap.
    values, codes = index.levels[level], np.asarray(index.codes[level])
    if values.dtype.kind in "iub" and (codes < 0).any():
        values = values.astype(object)
    return pd.Series(values.array.take(codes, allow_fill=True), dtype=values.dtype)


def _read(column: Any, head: int | None) -> Values:
    converted = _convert(column, head)
    if isinstance(converted, Values):
        return converted
    array = column.array[:head]
    if isinstance(array, pd.arrays.ArrowExtensionArray):
        return opaque(converted, missing_rows(array.__arrow_array__()))
    return opaque(
        converted, missing_in(np.asarray(array)) if column.dtype == object else array.isna()
    )


def _convert(column: Any, head: int | None) -> Values | Unusable:
    dtype = column.dtype
    if isinstance(dtype, np.dtype):
        return _convert_numpy(column.values, head)
    array = column.array
    if isinstance(array, pd.arrays.ArrowExtensionArray):
        return convert_arrow(column.array.__arrow_array__(), head)
    if head is not None and getattr(dtype, "subtype", None) != np.dtype(object):
        array = array[:head]
    if isinstance(array, pd.arrays.IntegerArray | pd.arrays.FloatingArray | pd.arrays.BooleanArray):
        return Values(pa.chunked_array([pa.array(array)]))
    if isinstance(dtype, pd.CategoricalDtype):
        return _convert_categorical(array, head)
    if isinstance(dtype, pd.DatetimeTZDtype):
        zone = getattr(dtype.tz, "key", None) or getattr(dtype.tz, "zone", None) or "UTC"
        instants = pa.array(array.tz_convert(None).to_numpy(), from_pandas=True)
        return Values(pa.chunked_array([instants.view(pa.timestamp(dtype.unit, zone))]))
    if isinstance(dtype, pd.PeriodDtype):
        return Values(pa.chunked_array([period_starts(pd.PeriodIndex(array))]))
    if isinstance(dtype, pd.IntervalDtype):
        return Unusable("holds intervals; compare their `left` and `right` as two columns")
    if isinstance(dtype, pd.SparseDtype) and array.sp_values.dtype.kind in "fmM":
        return _convert_numpy(np.asarray(array), head)
    if isinstance(dtype, pd.SparseDtype):
        return _convert_sparse(array, head)
    return convert_objects(np.asarray(array, dtype=object), head)


def _convert_numpy(array: npt.NDArray[Any], head: int | None) -> Values | Unusable:
    kind = array.dtype.kind
    if kind == "O":
        return convert_objects(array, head)
    if kind == "c":
        return Unusable("holds complex numbers, which cannot be compared")
    array = array[:head]
    if kind not in "biufmM" or array.dtype.itemsize > 8:
        return convert_objects(array.astype(object))
    if not array.dtype.isnative:
        array = array.astype(array.dtype.newbyteorder("="))
    return Values(pa.chunked_array([pa.array(array, from_pandas=kind in "mM")]))


def _convert_sparse(array: Any, head: int | None) -> Values | Unusable:
    """`to_dense` would round large integers, or invent one, where the fill value is missing."""
    missing_fill = pd.isna(array.fill_value)
    dtype = object if missing_fill else array.sp_values.dtype
    dense = np.full(len(array), None if missing_fill else array.fill_value, dtype)
    dense[array.sp_index.indices] = array.sp_values
    return _convert_numpy(dense, head)


def _is_spelled(values: Values) -> bool:
    """The engine reads such values from a column, and not from a dictionary."""
    return values.numbers_as_text or isinstance(values.array.type, OddType)


def _convert_categorical(array: Any, head: int | None) -> Values | Unusable:
    if head is not None and not array.ordered and array.categories.dtype != object:
        array = array.remove_unused_categories() if len(array.categories) > head else array
    categories = array.categories
    entries = _convert(categories, None)
    if isinstance(entries, Unusable) or _is_spelled(entries):
        # Bins and ranks are compared by their place, so their labels will do.
        labels = [str(each) for each in categories]
        by_place = array.ordered or isinstance(categories, pd.IntervalIndex)
        if by_place and len(set(labels)) == len(labels):
            entries = Values(pa.chunked_array([labels], pa.large_string()))
    if isinstance(entries, Unusable):
        return entries
    indices = pa.array(array.codes, mask=array.codes < 0)
    if _is_spelled(entries):
        return Values(entries.array.take(indices), entries.numbers_as_text)
    if not len(categories):
        return Values(pa.chunked_array([pa.nulls(len(array))]))
    dictionary = entries.array.combine_chunks()
    column = pa.DictionaryArray.from_arrays(indices, dictionary, ordered=array.ordered, safe=False)
    return convert_arrow(pa.chunked_array([column]), head)
