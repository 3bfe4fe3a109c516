"""Gives a user's table back: some of its rows, or all with some cells changed."""

import os
from typing import Any

import pyarrow as pa

from rapidash._input import Source
from rapidash._input.polars_frames import PolarsSource
from rapidash._output.arrow_tables import ArrowOriginal
from rapidash._output.changes import Original
from rapidash._output.files import FileOriginal
from rapidash._output.pandas_frames import PandasOriginal
from rapidash._output.polars_frames import PolarsOriginal
from rapidash._pandas import is_frame
from rapidash._staging.snapshot import Snapshot


def detached(data: Any) -> Any:
    """A pandas frame can be changed in place, so a result that outlives its call needs a copy."""
    return data.copy() if is_frame(data) else data


def original_of(data: Any, source: Source) -> Original:
    """`source` has been opened on `data`, which may be spent by that."""
    if is_frame(data):
        return PandasOriginal(data)
    if isinstance(source, PolarsSource):
        return PolarsOriginal(source.frame.clone(), is_lazy=type(data).__name__ == "LazyFrame")
    if isinstance(data, str | os.PathLike | Source) or isinstance(source, Snapshot):
        return FileOriginal(source)
    return ArrowOriginal(source.whole(), as_batch=isinstance(data, pa.RecordBatch))
