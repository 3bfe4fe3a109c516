"""pandas frames. Rows and columns are found by position, since labels may repeat."""

from __future__ import annotations

import uuid
from collections.abc import Sequence
from decimal import Decimal
from typing import Any

import numpy as np

from rapidash._input import Values
from rapidash._input.objects import missing_in
from rapidash._output.arrow_tables import as_stored
from rapidash._output.changes import Changes, Mask, Objects, Original, literal_objects, objects
from rapidash._pandas import pd


class PandasOriginal(Original):
    def __init__(self, frame: pd.DataFrame) -> None:
        self._frame = frame
        self._columns = {str(label): at for at, label in enumerate(frame.columns.tolist())}
        names = enumerate(frame.index.names)
        self._levels = {str(name): level for level, name in names if name is not None}

    def split(self, is_bad: Mask) -> tuple[pd.DataFrame, pd.DataFrame]:
        return self._frame.take(np.flatnonzero(~is_bad)), self._frame.take(np.flatnonzero(is_bad))

    def changed(self, changes: Sequence[Changes]) -> tuple[pd.DataFrame, list[Changes]]:
        frame, made = self._frame.copy(), []
        for each in changes:
            old = self._values(each.name)
            literals, fits = _fitted(each.literals, old)
            made.append(own := each.fitting(fits))
            if each.name not in self._columns and isinstance(frame.index, pd.MultiIndex):
                frame.index = _with_level(frame.index, self._levels[each.name], own, literals)
                continue
            pool = pd.concat([old, literals], ignore_index=True) if fits.any() else old
            new = pool.take(own.indexer(len(old))).astype(old.dtype)
            if each.name in self._columns:
                frame.isetitem(self._columns[each.name], new.set_axis(frame.index))  # type: ignore[arg-type]
            else:
                frame.index = pd.Index(new, dtype=old.dtype).rename(frame.index.name)
        return frame, made

    def label(self, name: str) -> Any:
        if name in self._columns:
            return self._frame.columns.tolist()[self._columns[name]]
        return self._frame.index.names[self._levels[name]] if name in self._levels else name

    def known(self, name: str, literals: Values) -> Objects:
        fitted, fits = _fitted(literals, self._values(name))
        return np.where(fits, objects(fitted), literal_objects(literals))

    def _values(self, name: str) -> pd.Series[Any]:
        """A column or the index. Of one level among several, its distinct values."""
        if name in self._columns:
            return self._frame.iloc[:, self._columns[name]].reset_index(drop=True)
        index = self._frame.index
        level = index.levels[self._levels[name]] if isinstance(index, pd.MultiIndex) else index
        return pd.Series(level.array, dtype=level.dtype)


def _fitted(literals: Values, column: pd.Series[Any]) -> tuple[pd.Series[Any], Mask]:
    """In the column's dtype, and which of them it holds: a category that it lacks is none."""
    fitted = _as_dtype(literals, column)
    return fitted, fitted.notna().to_numpy() & literals.array.is_valid().to_numpy()


def _as_dtype(literals: Values, column: pd.Series[Any]) -> pd.Series[Any]:
    dtype = column.dtype
    if not len(literals.array):
        return column.iloc[:0]
    if isinstance(dtype, pd.ArrowDtype):
        stored = as_stored(literals, dtype.pyarrow_dtype)
        return pd.Series(pd.arrays.ArrowExtensionArray(stored))
    values = literal_objects(literals)
    if isinstance(dtype, pd.CategoricalDtype):
        return pd.Series(pd.Categorical.from_codes(_codes(values, dtype.categories), dtype=dtype))
    if pd.api.types.is_object_dtype(dtype):
        model = next(iter(column[~missing_in(column.to_numpy())]), None)
        return pd.Series([_like(model, value) for value in values], dtype=object)
    if dtype.kind in "iub":
        values = np.where(pd.isna(values), dtype.type(0), values)  # It may have no missing value.
    return pd.Series(values, dtype=object).astype(dtype)


def _codes(values: Objects, categories: pd.Index[Any]) -> Any:
    """The code of each literal, or -1. The engine knows bins and ranks by their labels."""
    texts = {str(each): code for code, each in enumerate(categories)}
    codes = categories.get_indexer(pd.Index(values, dtype=object))
    return [
        texts.get(str(v), -1) if code < 0 else code for v, code in zip(values, codes, strict=True)
    ]


def _like(model: Any, value: Any) -> Any:
    """In the class that the column's other objects have, where the engine saw another."""
    if value is None or isinstance(value, type(model)):
        return value
    if isinstance(model, uuid.UUID):
        return uuid.UUID(value)
    if isinstance(model, pd.Period):
        return pd.Period(value, model.freqstr)
    is_whole = isinstance(value, Decimal | float) and value % 1 == 0
    return int(value) if isinstance(model, int) and is_whole else value


def _with_level(
    index: pd.MultiIndex, level: int, changes: Changes, literals: pd.Series[Any]
) -> pd.MultiIndex:
    levels: list[Any] = list(index.levels)
    codes: list[Any] = list(index.codes)
    added = pd.Index(literals, dtype=levels[level].dtype)
    if len(added):
        levels[level] = levels[level].append(added.dropna()).unique().astype(added.dtype)
    pool = np.append(codes[level], levels[level].get_indexer(added))
    codes[level] = pool[changes.indexer(len(index))]
    return pd.MultiIndex(levels, codes, names=index.names)
