"""Users' frames and files, as columns that the engine reads."""

from __future__ import annotations

import os
import re
import stat
import sys
import warnings
from collections.abc import Callable
from pathlib import Path
from typing import Any

import pyarrow as pa

from rapidash._errors import DataError, OptionError, RapidashError
from rapidash._input.arrow_tables import TableSource
from rapidash._input.duckdb_types import with_declared_types
from rapidash._input.feather_v1 import open_feather_v1
from rapidash._input.files import reading
from rapidash._input.ipc_files import IpcSource, is_ipc
from rapidash._input.names import within_row_limit
from rapidash._input.options import READER_OPTIONS, CsvOptions, parse_options
from rapidash._input.pandas_frames import PandasSource
from rapidash._input.polars_frames import PolarsSource
from rapidash._input.source import InPlace, Source, Unusable, Values
from rapidash._pandas import is_frame

__all__ = ["READER_OPTIONS", "InPlace", "Source", "Unusable", "Values", "is_csv", "open_source"]


def open_source(data: Any, **reader_options: Any) -> Source:
    """Opens a frame, a stream or a file. A stream is read to its end, as it can be read once."""
    options = parse_options(reader_options)
    if isinstance(data, str | os.PathLike):
        return _open_path(os.fsdecode(data), options)
    _refuse_options(options, f"a {type(data).__name__}")
    if is_frame(data):
        return PandasSource(data)
    if isinstance(data, pa.Table):
        return TableSource(data)
    polars = sys.modules.get("polars")
    if polars and isinstance(data, polars.DataFrame | polars.LazyFrame):
        return PolarsSource(data)
    if type(data).__name__ == "DuckDBPyRelation":
        return TableSource(with_declared_types(_drain(data), data))
    return TableSource(_drain(data))


def is_csv(path: str) -> bool:
    expanded = Path(os.path.expanduser(path))
    with reading(expanded):
        return _format_of(expanded)[1] is None


def _refuse_options(options: dict[str, Any], what: str) -> None:
    if options:
        raise OptionError(
            f"the option '{next(iter(options))}' is for CSV files, and this is {what}. "
            "Leave it out."
        )


def _drain(data: Any) -> pa.Table:
    kind = type(data).__name__
    is_file_reader = isinstance(data, pa.ipc.RecordBatchFileReader)
    if kind == "Series":
        raise DataError("a Series is not a table. Pass `series.to_frame()`.")
    if kind == "DuckDBPyConnection":
        raise DataError("a DuckDB connection is not a table. Pass `connection.sql(query)`.")
    if not is_file_reader and not hasattr(data, "__arrow_c_stream__"):
        raise DataError(
            f"cannot read a table from a {kind}. Pass a pandas or Polars DataFrame, Arrow data, "
            "or the path of an Arrow, Feather, Parquet or CSV file."
        )
    try:
        if is_file_reader:
            return data.read_all()
        is_reader = isinstance(data, pa.RecordBatchReader)
        reader = data if is_reader else pa.RecordBatchReader.from_stream(data)
        batches, rows = [], 0
        for batch in reader:
            rows = within_row_limit(rows + batch.num_rows)
            batch.validate()
            batches.append(batch)
    except (RapidashError, MemoryError):
        raise
    except Exception as error:  # The producer is another library, with errors of its own.
        raise DataError(f"cannot read a table from this {kind}: {error}") from error
    if is_reader and not batches:
        warnings.warn(
            "the reader gave no rows. It can be read only once: `load` it to use it again.",
            stacklevel=1,
        )
    return pa.Table.from_batches(batches, reader.schema)


def _open_path(text: str, options: dict[str, Any]) -> Source:
    if not text or "\0" in text:
        raise DataError(f"{text!r} is not a path. Name a file or a folder.")
    if "://" in text:
        raise DataError(f"'{text}' is not a local file. Download it, or pass a frame read from it.")
    path = Path(os.path.expanduser(text)).absolute()
    with reading(path):
        what, opener = _format_of(path)
        if opener is None:
            from rapidash._input.csv.source import CsvSource

            return CsvSource(path, CsvOptions(**options))
        _refuse_options(options, what)
        return opener(path)


def _format_of(path: Path) -> tuple[str, Callable[[Path], Source] | None]:
    """Goes by the first bytes. The suffix only keeps a damaged file from being read as CSV."""
    mode = path.stat().st_mode
    if stat.S_ISDIR(mode):
        return "a folder", _open_parquet
    if not stat.S_ISREG(mode):
        return "a pipe", None  # What is read to look at it would be lost.
    with path.open("rb") as file:
        start = file.read(8)
    suffix = path.suffix.lower()
    if is_ipc(path, start):
        return "an Arrow file", IpcSource
    # A column of a CSV file may well be called PAR1, but no control character follows it.
    is_binary = re.search(rb"[\x00-\x08\x0e-\x1f]", start) is not None
    if start.startswith(b"FEA1") and is_binary:
        return "a Feather file", open_feather_v1
    if (start.startswith(b"PAR1") and is_binary) or suffix in (".parquet", ".pq"):
        return "a Parquet file", _open_parquet
    if suffix in (".arrow", ".arrows", ".feather", ".ipc"):
        return "an Arrow file", IpcSource
    return "a CSV file", None


def _open_parquet(path: Path) -> Source:
    from rapidash._input.parquet.source import ParquetSource

    return ParquetSource(path)
