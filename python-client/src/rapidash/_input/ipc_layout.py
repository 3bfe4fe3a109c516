"""The batches of an Arrow IPC file or stream, from its metadata alone.

pyarrow tells neither a batch's length nor whether it is compressed without loading it. The few
FlatBuffers fields that say so are read here; their numbers are those of Arrow's `Message.fbs`,
`File.fbs` and `Schema.fbs`.
"""

import struct
from collections.abc import Iterator
from dataclasses import dataclass

FILE_MAGIC = b"ARROW1"
CONTINUATION = b"\xff\xff\xff\xff"

_SCHEMA, _DICTIONARY, _RECORD_BATCH = 1, 2, 3
_VERSION_5 = 4

_uint16 = struct.Struct("<H").unpack_from
_int32 = struct.Struct("<i").unpack_from
_int64 = struct.Struct("<q").unpack_from
_BLOCK = struct.Struct("<qi4xq")


@dataclass
class Layout:
    is_stream: bool
    batch_rows: list[int]
    compressed: bool = False
    mappable: bool = True
    """Little-endian, in today's framing, and with each dictionary written once."""


def read_layout(data: memoryview) -> Layout:
    """Raises `ValueError`, `IndexError` or `struct.error` where the metadata makes no sense."""
    layout = Layout(is_stream=data[:6] != FILE_MAGIC, batch_rows=[])
    dictionaries = set()
    for message in _stream_messages(data, layout) if layout.is_stream else _blocks(data, layout):
        version, kind, header = _fields(data, message, 3)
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
    return layout


def _blocks(data: memoryview, layout: Layout) -> Iterator[int]:
    if data[-6:] != FILE_MAGIC:
        raise ValueError("its footer is missing")
    footer = len(data) - 10 - _int32(data, len(data) - 10)[0]
    _, schema, *vectors = _fields(data, _follow(data, footer), 4)
    _note_byte_order(data, _follow(data, schema), layout)
    for vector in filter(None, vectors):
        start = _follow(data, vector) + 4
        blocks = data[start : start + _BLOCK.size * _int32(data, start - 4)[0]]
        for offset, metadata_size, body_size in _BLOCK.iter_unpack(blocks):
            if min(offset, metadata_size, body_size) < 0:
                raise ValueError("a batch has a negative size")
            if offset + metadata_size + body_size > footer:
                raise ValueError("a batch lies beyond its end")
            yield _follow(data, _after_marker(data, offset, layout) + 4)


def _stream_messages(data: memoryview, layout: Layout) -> Iterator[int]:
    position = 0
    while position < len(data):
        position = _after_marker(data, position, layout)
        (metadata_size,) = _int32(data, position)
        if metadata_size == 0:
            return
        message = _follow(data, position + 4)
        position += 4 + metadata_size + _long(data, _fields(data, message, 4)[3])
        if metadata_size < 0 or position > len(data):
            raise ValueError("a batch lies beyond its end")
        yield message
    # The format lets a stream stop without its marker, but so does a copy that broke off.
    raise ValueError("its end marker is missing")


def _after_marker(data: memoryview, position: int, layout: Layout) -> int:
    if _int32(data, position)[0] == -1:
        return position + 4
    layout.mappable = False
    return position


def _note_byte_order(data: memoryview, schema: int, layout: Layout) -> None:
    (endianness,) = _fields(data, schema, 1)
    if endianness and data[endianness]:
        layout.mappable = False


def _fields(data: memoryview, table: int, count: int) -> list[int]:
    """Where the table's first fields lie, with 0 for those left at their default."""
    vtable = table - _int32(data, table)[0]
    stored = max(0, min(count, _uint16(data, vtable)[0] // 2 - 2))
    offsets = struct.unpack_from(f"<{stored}H", data, vtable + 4)
    return [offset and table + offset for offset in offsets] + [0] * (count - stored)


def _follow(data: memoryview, position: int) -> int:
    if position <= 0:
        raise ValueError("a part of its metadata is missing")
    return position + int(_int32(data, position)[0])


def _long(data: memoryview, position: int) -> int:
    number = int(_int64(data, position)[0]) if position else 0
    if number < 0:
        raise ValueError("a batch has a negative size")
    return number
