"""Arrow IPC files and streams, which include Feather since its second version."""

import itertools
import mmap
import re
import shutil
from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from rapidash._engine import jobs, scratch, session
from rapidash._input.arrow_types import (
    convert_arrow,
    depends_on_all_rows,
    engine_reads,
    extension_of,
    missing_rows,
)
from rapidash._input.files import FileSource, fingerprint, require_unchanged
from rapidash._input.odd_columns import Opaque, opaque
from rapidash._input.source import Block, InPlace, Unusable, Values, rows_of

# To the engine the first three would name its own open files, and its names must be Unicode.
_NOT_FOR_THE_ENGINE = re.compile("^/dev/fd/|^/dev/stdin|^/proc/self/|[\udc80-\udcff]")

_BLOCK_ROWS = 1 << 16  # A shorter file is converted at once.
_BLOCK_BYTES = 16 << 20


def is_ipc(path: Path, start: bytes) -> bool:
    """Whether a file with these first eight bytes is Arrow's."""
    if start.startswith((b"ARROW1\0", b"\xff\xff\xff\xff")):
        return True
    # Before Arrow 0.15, a stream began with two small numbers and no mark.
    if not re.fullmatch(rb"...\0.\0\0\0", start, re.DOTALL):
        return False
    try:
        with pa.memory_map(str(path)) as file:
            return bool(pa.ipc.read_message(file).type == "schema")
    except (pa.ArrowException, OSError, EOFError):
        return False


class IpcSource(FileSource):
    """The engine parses the metadata. pyarrow decodes what cannot be mapped, and what is shown."""

    def __init__(self, path: Path) -> None:
        self._path = path
        self._seen = fingerprint(path)
        self._outline = _outline(path)
        self._is_mapped = False
        self._open = pa.ipc.open_stream if self._outline["is_stream"] else pa.ipc.open_file
        schema = self._open(self._contents()).schema
        self._lost: dict[int | None, str] = {
            int(field): why for field, why in self._outline["unreadable"].items()
        }
        self._foreign = {tag["field"]: tag["reason"] for tag in self._outline["foreign_types"]}
        for field, reason in self._foreign.items():
            schema = schema.set(field, pa.field(schema.field(field).name, Opaque(reason)))
        super().__init__(path, schema, self._outline["batch_rows"])

    def in_place(self, name: str) -> InPlace | None:
        field = self._fields.get(name)
        if field is None or field in self._lost or not (self._outline["is_mappable"] and self.rows):
            return None
        described = self._schema.field(field)
        if not engine_reads(described.type) or extension_of(described):
            return None
        # A search has to be told beforehand if the orders conflict.
        if getattr(described.type, "ordered", False) and self._outline["replaces_dictionary"]:
            return None
        self._is_mapped = True
        return InPlace(self._path, field)

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        reasons = [self._lost.get(self._fields.get(name)) for name in names]
        found = [name for name, reason in zip(names, reasons, strict=True) if not reason]
        columns = iter(super().read(found, head))
        return [Unusable(reason) if reason else next(columns) for reason in reasons]

    def whole(self) -> pa.Table:
        """Not mapped, since its reader may go on to write over the file."""
        with self._reading():
            require_unchanged(self._path, self._seen)
            table = self._open(pa.py_buffer(self._path.read_bytes())).read_all()
            for column in table.columns:
                self._checked(column)
            return table

    def blocks(self, names: Sequence[str]) -> Iterator[Block] | None:
        is_long = len(self._batch_rows) > 1 and self.rows > _BLOCK_ROWS
        return self._blocks(names) if is_long else None

    def _blocks(self, names: Sequence[str]) -> Iterator[Block]:
        """One reader goes through the batches, as a stream needs, and decompresses on all cores."""
        fields = {name: field for name in names if (field := self._streamed(name)) is not None}
        whole = {name: self.read([name])[0] for name in names if name not in fields}
        order, batches = sorted(fields.values()), self._first_batches(None)

        def block(start: int, end: int, held: list[Sequence[pa.Array]]) -> list[Values | Unusable]:
            columns = {name: rows_of(column, start, end) for name, column in whole.items()}
            with self._reading():
                for name, field in fields.items():
                    column = pa.chunked_array([arrays[order.index(field)] for arrays in held])
                    columns[name] = convert_arrow(self._checked(column), None, self._field(field))
            return [columns[name] for name in names]

        start = end = size = 0
        held: list[Sequence[pa.Array]] = []
        read = self._batches(batches, order, None) if order else itertools.repeat([])
        with self._reading():
            for batch, arrays in zip(batches, read, strict=False):
                held.append(arrays)
                end += self._batch_rows[batch]
                size += sum(getattr(array, "indices", array).nbytes for array in arrays)
                if size >= _BLOCK_BYTES or end == self.rows:
                    yield partial(block, start, end, held)
                    start, size, held = end, 0, []

    def _streamed(self, name: str) -> int | None:
        """The column's field, if each batch of it can be converted on its own."""
        field = self._fields.get(name)
        if field is None or field in self._lost or field in self._foreign or self._refusal(field):
            return None
        described = self._field(field)
        is_private = extension_of(described) == "arrow.opaque"
        return None if is_private or depends_on_all_rows(described.type) else field

    def change_check(self) -> Callable[[bool], None]:
        if self._is_mapped:
            return partial(require_unchanged, self._path, self._seen)
        return super().change_check()

    def _batches(
        self, batches: list[int], fields: list[int], head: int | None
    ) -> Iterator[Sequence[pa.Array]]:
        require_unchanged(self._path, self._seen)
        # Choosing fields saves decompressing the others, but makes pyarrow copy mapped ones.
        chosen = self._outline["is_compressed"] or self._lost
        options = pa.ipc.IpcReadOptions(included_fields=fields if chosen else None)
        reader = self._open(self._contents(), options=options)
        stream = enumerate(reader) if self._outline["is_stream"] else None
        for number in batches:
            if stream is None:
                batch = reader.get_batch(number)
            else:
                batch = next((batch for at, batch in stream if at == number), None)
            if batch is None or batch.num_rows != self._batch_rows[number]:
                raise ValueError("a batch has the wrong length")
            batch = batch if chosen else batch.select(fields)
            batch.validate()
            yield [self._column(*each) for each in zip(fields, batch.columns, strict=True)]

    def _column(self, field: int, array: pa.Array) -> pa.Array:
        if field not in self._foreign:
            return array
        missing = missing_rows(pa.chunked_array([self._checked(array)]))
        return opaque(Unusable(self._foreign[field]), missing).array.chunk(0)

    def _contents(self) -> pa.Buffer | pa.OSFile:
        """The mapping lasts as long as any array that points into it."""
        if not self._outline["foreign_types"]:
            if self._outline["is_compressed"]:  # Its mapped pages would add up, and serve nothing.
                return pa.OSFile(str(self._path))
            with pa.memory_map(str(self._path)) as mapped:
                return mapped.read_buffer()
        # One type that pyarrow lacks would stop it, so in a private mapping each gets a stand-in.
        with self._path.open("rb") as file:
            private = mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_COPY)
        for tag in self._outline["foreign_types"]:
            private[tag["position"]] = tag["stand_in"]
        return pa.py_buffer(private)


def _outline(path: Path) -> dict[str, Any]:
    if not _NOT_FOR_THE_ENGINE.search(str(path)):
        return dict(jobs.run("describe_file", path=str(path)))
    folders = session.current().scratch
    copy = folders.new_file(folders.folder_for(path.stat().st_size))
    try:
        shutil.copyfile(path, copy)
        return {**jobs.run("describe_file", path=str(copy)), "is_mappable": False}
    finally:
        scratch.delete([copy])
