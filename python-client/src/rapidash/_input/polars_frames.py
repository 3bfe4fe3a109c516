"""Polars frames. Polars is never imported: whoever has such a frame has loaded it."""

import sys
from collections.abc import Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input.arrow_types import convert_arrow, to_series
from rapidash._input.dictionaries import as_ordered
from rapidash._input.names import within_row_limit
from rapidash._input.objects import convert_objects, missing_in
from rapidash._input.odd_columns import opaque
from rapidash._input.source import Source, Unusable, Values
from rapidash._pandas import pd

_WIDER_THAN_ARROW = ("Int128", "UInt128")


class PolarsSource(Source):
    def __init__(self, frame: Any) -> None:
        polars = sys.modules["polars"]
        if not hasattr(polars.Series, "__arrow_c_stream__"):
            raise DataError(
                f"Polars {polars.__version__} cannot hand over its columns, which takes 1.3 or "
                "later. Upgrade it, or pass `frame.to_arrow()`."
            )
        if isinstance(frame, polars.LazyFrame):
            try:
                frame = frame.collect()
            except (polars.exceptions.PolarsError, OSError) as error:
                raise DataError(f"the LazyFrame's query failed: {error}") from error
        self.rows = within_row_limit(frame.height)
        self.names = frame.columns
        self.frame = frame

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        return [_read(self.frame.get_column(name), head) for name in names]

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        taken = self.frame.get_column(name).gather(rows)
        if str(taken.dtype) not in ("Object", *_WIDER_THAN_ARROW):
            converted = _convert(taken, None)
            if isinstance(converted, Values):
                return to_series(converted.array)
        return pd.Series(taken.to_list(), dtype=object)

    def may_hold_text(self, name: str) -> bool:
        return str(self.frame.schema[name]).startswith(("String", "Categorical", "Object"))

    def copy_of(self, name: str) -> Source:
        return PolarsSource(self.frame.get_column(name).clone().to_frame())


def _read(series: Any, head: int | None) -> Values:
    converted = _convert(series, head)
    if isinstance(converted, Values):
        return converted
    series = series[:head]
    is_objects = str(series.dtype) == "Object"
    return opaque(converted, missing_in(_objects(series)) if is_objects else series.is_null())


def _objects(series: Any) -> npt.NDArray[Any]:
    return np.fromiter(series.to_list(), object, len(series))


def _convert(series: Any, head: int | None) -> Values | Unusable:
    dtype = str(series.dtype)
    if dtype == "Object":
        return convert_objects(_objects(series), head)
    if series.dtype.is_nested():
        kind = "structs" if dtype.startswith("Struct") else "lists"
        return Unusable(f"holds {kind}, which cannot be compared")
    if head is not None:
        series = series.head(head)
    if dtype in _WIDER_THAN_ARROW:
        return Values(pa.chunked_array(series.cast(str)), numbers_as_text=True)
    column = pa.chunked_array(series)
    # Only later versions of Polars mark an Enum as ordered.
    return convert_arrow(as_ordered(column) if dtype.startswith("Enum") else column, head)
