"""Quick looks at Arrow's strings, through their bytes where a kernel would be slow."""

from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.compute as pc

Bytes = npt.NDArray[np.uint8]
Mask = npt.NDArray[np.bool_]


def as_value(data: bytes) -> pa.Array:
    """The bytes as one Arrow value, without a copy."""
    offsets = pa.py_buffer(np.array([0, len(data)], np.int32))
    return pa.Array.from_buffers(pa.binary(), 1, [None, offsets, pa.py_buffer(data)])


def unpacked(cells: pa.Array) -> tuple[npt.NDArray[np.int32], Bytes]:
    """The offsets, one more than there are cells, and the bytes up to the last of them."""
    _, offsets, data = cells.buffers()
    offsets = np.frombuffer(offsets, np.int32, len(cells) + 1, 4 * cells.offset)
    return offsets, np.frombuffer(data, np.uint8, offsets[-1]) if offsets[-1] else np.zeros(1, "B")


def last_bytes(cells: pa.Array) -> Bytes:
    """For an empty or missing cell, that of a neighbour."""
    offsets, data = unpacked(cells)
    return data.take(offsets[1:] - 1, mode="wrap")


def trimmed(cells: pa.Array, padding: str) -> pa.Array:
    """Without the padding, and with null for an empty cell."""
    offsets, data = unpacked(cells)
    if padding and data.min() <= ord(" "):
        edges = data.take(offsets[:-1], mode="wrap"), last_bytes(cells)
        if any((edge <= ord(" ")).any() for edge in edges):
            cells = pc.ascii_trim(cells, padding)
            offsets, _ = unpacked(cells)
    is_empty = offsets[1:] == offsets[:-1]
    return cells if np.count_nonzero(is_empty) <= cells.null_count else blanked(cells, is_empty)


def blanked(cells: pa.Array, where: Any) -> pa.Array:
    return pc.if_else(where, pa.scalar(None, cells.type), cells)


def as_mask(flags: pa.Array) -> Mask:
    return np.asarray(flags.fill_null(False))


def all_match(cells: pa.Array, pattern: str) -> bool:
    return bool(pc.all(pc.match_substring_regex(cells, pattern), min_count=0).as_py())


def cast_or_none(cells: pa.Array, kind: pa.DataType) -> Any:
    try:
        cells.slice(0, 64).cast(kind)  # A failing cast goes on to the end, and slowly.
        return cells.cast(kind)
    except pa.ArrowInvalid:
        return None
