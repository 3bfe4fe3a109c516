"""DuckDB's types whose Arrow form loses their order or their meaning."""

from typing import Any

import numpy as np
import pyarrow as pa

from rapidash._input.dictionaries import as_ordered
from rapidash._input.source import Unusable

_VENDOR = "DuckDB"

# From the names in a relation to those that DuckDB gives in a lossless conversion.
_PRIVATE_NAMES = {"uhugeint": "uhugeint", "bit": "bit", "time with time zone": "time_tz"}


def with_declared_types(table: pa.Table, relation: Any) -> pa.Table:
    """Puts back what the relation knows of its columns, and their Arrow types do not say."""
    for at, (column, declared) in enumerate(zip(table.columns, relation.types, strict=True)):
        if declared.id == "enum" and pa.types.is_dictionary(column.type):
            column = as_ordered(column)
        elif declared.id in _PRIVATE_NAMES and not isinstance(column.type, pa.BaseExtensionType):
            kind = pa.opaque(column.type, _PRIVATE_NAMES[declared.id], _VENDOR)
            column = pa.chunked_array([kind.wrap_array(chunk) for chunk in column.chunks], kind)
        else:
            continue
        table = table.set_column(at, table.field(at).name, column)
    return table


def decode_private(kind: Any, storage: pa.ChunkedArray) -> pa.ChunkedArray | Unusable:
    """A column of Arrow's extension type for what only the writer knows."""
    name = kind.type_name if getattr(kind, "vendor_name", None) == _VENDOR else None
    is_128_bits = pa.types.is_decimal128(storage.type) or storage.type == pa.binary(16)
    if name in ("hugeint", "uhugeint") and is_128_bits:
        chunks = [_widened(chunk, signed=name == "hugeint") for chunk in storage.chunks]
        return pa.chunked_array(chunks, pa.decimal256(39))
    if name == "bit":
        return pa.chunked_array([list(map(_bits, storage.to_pylist()))], pa.large_string())
    if name == "time_tz":
        return Unusable("holds times of day with a zone, which need a date to be compared")
    return Unusable("holds a type private to the system that wrote it; cast it there")


def _widened(chunk: pa.Array, signed: bool) -> pa.Array:
    """Only a decimal of 256 bits has the 39 digits, and the sign, that these integers need."""
    validity, data = chunk.buffers()
    words = np.zeros((chunk.offset + len(chunk), 4), np.int64)
    if len(chunk):
        words[:, :2] = np.frombuffer(data, np.int64, 2 * len(words)).reshape(-1, 2)
    if signed:
        words[:, 2:] = words[:, 1:2] >> 63
    buffers = [validity, pa.py_buffer(words)]
    return pa.Array.from_buffers(pa.decimal256(39), len(chunk), buffers, offset=chunk.offset)


def _bits(stored: bytes | None) -> str | None:
    """The first byte counts the bits of padding that follow it."""
    return "".join(f"{byte:08b}" for byte in stored[1:])[stored[0] :] if stored else None
