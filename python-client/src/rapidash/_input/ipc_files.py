"""Arrow IPC files and streams, which include Feather since its second version."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from pathlib import Path

import pyarrow as pa

from rapidash._input.arrow_types import engine_reads, extension_of
from rapidash._input.files import FileSource, fingerprint, require_unchanged
from rapidash._input.ipc_layout import read_layout
from rapidash._input.source import InPlace

# To the engine, these would name its own open files.
_OWN_FILES = ("/dev/fd/", "/dev/stdin", "/proc/self/")


class IpcSource(FileSource):
    def __init__(self, path: Path) -> None:
        self._seen = fingerprint(path)
        self._layout = read_layout(path)
        self._layout.mappable &= not str(path).startswith(_OWN_FILES)
        self._is_mapped = False
        self._open = pa.ipc.open_stream if self._layout.is_stream else pa.ipc.open_file
        super().__init__(path, self._open(_mapped(path)).schema, self._layout.batch_rows)

    def in_place(self, name: str) -> InPlace | None:
        field = self._fields.get(name)
        if field is None or self._layout.compressed or not self._layout.mappable or not self.rows:
            return None
        described = self._schema.field(field)
        if not engine_reads(described.type) or extension_of(described):
            return None
        self._is_mapped = True
        return InPlace(self._path, field)

    def change_check(self) -> Callable[[bool], None]:
        if self._is_mapped:
            return partial(require_unchanged, self._path, self._seen)
        return super().change_check()

    def _batches(
        self, batches: list[int], fields: list[int], head: int | None
    ) -> Iterator[Sequence[pa.Array]]:
        require_unchanged(self._path, self._seen)
        # Choosing fields saves decompressing the others, but makes pyarrow copy mapped ones.
        chosen = self._layout.compressed
        options = pa.ipc.IpcReadOptions(included_fields=fields if chosen else None)
        reader = self._open(_mapped(self._path), options=options)
        stream = enumerate(reader) if self._layout.is_stream else None
        for number in batches:
            if stream is None:
                batch = reader.get_batch(number)
            else:
                batch = next((batch for at, batch in stream if at == number), None)
            if batch is None or batch.num_rows != self._batch_rows[number]:
                raise ValueError("a batch has the wrong length")
            batch = batch if chosen else batch.select(fields)
            batch.validate()
            yield batch.columns


def _mapped(path: Path) -> pa.Buffer:
    """The mapping lasts as long as any array that points into it."""
    with pa.memory_map(str(path)) as file:
        return file.read_buffer()
