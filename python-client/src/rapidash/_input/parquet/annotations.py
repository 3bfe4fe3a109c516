"""What a file says of a column's meaning, where pyarrow hands over bare bytes."""

import base64
import os
import warnings
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from rapidash._input.arrow_types import INTERVAL
from rapidash._input.source import Unusable

_ARROW_SCHEMA = b"ARROW:schema"
_IGNORED_SCHEMA = b"arrow:schema"  # As long as the real key, so that the footer stays whole.
_TAIL_BYTES = 8
_STORED_INTERVAL = np.dtype([("months", "<i4"), ("days", "<i4"), ("milliseconds", "<u4")])


def read_metadata(path: Path) -> tuple[pq.FileMetaData, bool]:
    """The footer, and whether its Arrow types had to be ignored.

    One 128-bit integer among them, as Polars writes it, makes pyarrow refuse the whole file.
    """
    try:
        return pq.read_metadata(str(path)), False
    except pa.ArrowNotImplementedError as error:
        if "more than 64 bits" not in str(error):
            raise
    with path.open("rb") as file:
        file.seek(-_TAIL_BYTES, os.SEEK_END)
        file.seek(-_TAIL_BYTES - int.from_bytes(file.read(4), "little"), os.SEEK_END)
        footer = file.read().replace(_ARROW_SCHEMA, _IGNORED_SCHEMA)
    metadata = pq.read_metadata(pa.BufferReader(b"PAR1" + footer))
    if b"_PL_ENUM" in base64.b64decode(metadata.metadata[_IGNORED_SCHEMA]):
        warnings.warn(
            f"the Enum columns of '{path}' are ordered as plain text, since its 128-bit integers "
            "hide their declared order. Pass `polars.read_parquet(path)` to keep it.",
            stacklevel=1,
        )
    return metadata, True


def declared(field: pa.Field, leaf: pq.ColumnSchema, lacks_types: bool) -> pa.Field | Unusable:
    """The field with the type that `decoded` gives it."""
    logical = leaf.logical_type.type
    if str(leaf.logical_type) == "Undefined":
        return Unusable("holds a type that this version of pyarrow does not know; upgrade it")
    if field.type == pa.binary(16) and logical == "UUID":  # Before pyarrow 21.
        return pa.field(field.name, pa.uuid())
    if field.type == pa.binary(16) and lacks_types:
        return Unusable("holds 128-bit integers, which pyarrow cannot read; pass a Polars frame")
    if field.type == pa.binary(12) and leaf.converted_type == "INTERVAL":
        return pa.field(field.name, pa.month_day_nano_interval())
    if field.type == pa.binary() and logical in ("ENUM", "JSON"):
        return pa.field(field.name, pa.string())
    return field


def decoded(column: pa.ChunkedArray, field: pa.Field | Unusable) -> pa.ChunkedArray:
    if isinstance(field, Unusable) or column.type == field.type:
        return column
    if pa.types.is_interval(field.type):
        return pa.chunked_array(map(_intervals, column.chunks), field.type)
    return column if pa.types.is_dictionary(column.type) else column.cast(field.type)


def _intervals(chunk: pa.Array) -> pa.Array:
    validity, data = chunk.buffers()
    rows = chunk.offset + len(chunk)
    stored = np.frombuffer(data or b"", _STORED_INTERVAL, rows)
    spans = np.empty(rows, INTERVAL)
    spans["months"], spans["days"] = stored["months"], stored["days"]
    spans["nanoseconds"] = stored["milliseconds"].astype(np.int64) * 10**6
    buffers = [validity, pa.py_buffer(spans.view(np.uint8))]
    kind = pa.month_day_nano_interval()
    return pa.Array.from_buffers(kind, len(chunk), buffers, offset=chunk.offset)
