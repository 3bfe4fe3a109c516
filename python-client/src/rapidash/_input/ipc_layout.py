"""The batches of an Arrow IPC file or stream, from its metadata alone.

pyarrow tells neither a batch's length nor whether it is compressed without loading it. The few
FlatBuffers fields that say so are read here; their numbers are those of Arrow's `Message.fbs`,
`File.fbs` and `Schema.fbs`.
"""

import os
import struct
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

FILE_MAGIC = b"ARROW1"
CONTINUATION = b"\xff\xff\xff\xff"

_SCHEMA, _DICTIONARY, _RECORD_BATCH = 1, 2, 3
_VERSION_5 = 4

_uint16 = struct.Struct("<H").unpack_from
_int32 = struct.Struct("<i").unpack_from
_int64 = struct.Struct("<q").unpack_from
_OFFSETS = [struct.Struct(f"<{count}H").unpack_from for count in range(5)]
_BLOCK = struct.Struct("<qi4xq")

_Read = Callable[[int, int], bytes]


@dataclass
class Layout:
    is_stream: bool
    batch_rows: list[int]
    compressed: bool = False
    mappable: bool = True
    """Little-endian, in today's framing, and with each dictionary written once."""


def read_layout(path: Path) -> Layout:
    """Raises `ValueError`, `IndexError` or `struct.error` where the metadata makes no sense."""
    # A small read costs a third of the page fault that a mapping would take for each batch.
    with path.open("rb", buffering=0) as file:
        size = file.seek(0, os.SEEK_END)

        def read(position: int, length: int) -> bytes:
            if position < 0 or length < 0 or position + length > size:
                raise ValueError("a part of it is missing")
            file.seek(position)
            return file.read(length)

        layout = Layout(is_stream=read(0, 6) != FILE_MAGIC, batch_rows=[])
        messages = _stream_messages if layout.is_stream else _file_messages
        _note_messages(messages(read, size, layout), layout)
    return layout


def _note_messages(messages: Iterator[bytes], layout: Layout) -> None:
    dictionaries = set()
    for data in messages:
        version, kind, header = _fields(data, _int32(data, 0)[0], 3)
        if not version or _uint16(data, version)[0] != _VERSION_5:
            layout.mappable = False
        header = _follow(data, header)
        if data[kind] == _SCHEMA:
            _note_byte_order(data, header, layout)
            continue
        if data[kind] == _DICTIONARY:
            identifier, batch = _fields(data, header, 2)
            number = _long(data, identifier)
            layout.mappable &= number not in dictionaries
            dictionaries.add(number)
            header = _follow(data, batch)
        length, _, _, compression = _fields(data, header, 4)
        layout.compressed |= bool(compression)
        if data[kind] == _RECORD_BATCH:
            layout.batch_rows.append(_long(data, length))


def _file_messages(read: _Read, size: int, layout: Layout) -> Iterator[bytes]:
    tail = read(size - 10, 10)
    if not tail.endswith(FILE_MAGIC):
        raise ValueError("its footer is missing")
    end = size - 10 - _int32(tail, 0)[0]
    footer = read(end, size - 10 - end)
    _, schema, *vectors = _fields(footer, _int32(footer, 0)[0], 4)
    _note_byte_order(footer, _follow(footer, schema), layout)
    for vector in filter(None, vectors):
        start = _follow(footer, vector) + 4
        blocks = footer[start : start + _BLOCK.size * _int32(footer, start - 4)[0]]
        for offset, metadata_size, body_size in _BLOCK.iter_unpack(blocks):
            if body_size < 0 or offset + metadata_size + body_size > end:
                raise ValueError("a batch lies beyond its end")
            framed = read(offset, metadata_size)
            yield framed[_marker_size(framed, layout) + 4 :]


def _stream_messages(read: _Read, size: int, layout: Layout) -> Iterator[bytes]:
    position = 0
    while position < size:
        position += _marker_size(read(position, 4), layout)
        (metadata_size,) = _int32(read(position, 4), 0)
        if metadata_size == 0:
            return
        data = read(position + 4, metadata_size)
        position += 4 + metadata_size + _long(data, _fields(data, _int32(data, 0)[0], 4)[3])
        yield data
    # The format lets a stream stop without its marker, but so does a copy that broke off.
    raise ValueError("its end marker is missing")


def _marker_size(framed: bytes, layout: Layout) -> int:
    if framed.startswith(CONTINUATION):
        return len(CONTINUATION)
    layout.mappable = False
    return 0


def _note_byte_order(data: bytes, schema: int, layout: Layout) -> None:
    (endianness,) = _fields(data, schema, 1)
    if endianness and data[endianness]:
        layout.mappable = False


def _fields(data: bytes, table: int, count: int) -> list[int]:
    """Where the table's first fields lie, with 0 for those left at their default."""
    vtable = table - _int32(data, table)[0]
    stored = _uint16(data, vtable)[0] // 2 - 2
    if stored < 0:
        raise ValueError("a part of its metadata is missing")
    offsets = _OFFSETS[min(stored, count)](data, vtable + 4) + (0,) * (count - stored)
    return [offset and table + offset for offset in offsets]


def _follow(data: bytes, position: int) -> int:
    if position <= 0:
        raise ValueError("a part of its metadata is missing")
    return position + int(_int32(data, position)[0])


def _long(data: bytes, position: int) -> int:
    number = int(_int64(data, position)[0]) if position else 0
    if number < 0:
        raise ValueError("a batch has a negative size")
    return number
