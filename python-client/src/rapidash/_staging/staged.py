"""Puts columns where the engine can map them. No rows cross the socket."""

import os
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import pyarrow as pa

from rapidash._engine import scratch
from rapidash._engine.process import Engine
from rapidash._errors import EngineError
from rapidash._input import Source, Unusable, Values
from rapidash._input.odd_columns import unsearchable
from rapidash._input.source import Block
from rapidash._threads import in_background, in_parallel

_LARGE_BYTES = 4 << 20  # From here on, each column is worth a file and a thread of its own.


class _Part(NamedTuple):
    """Consecutive rows of a column."""

    path: Path
    field: int
    numbers_as_text: bool = False
    unsearchable: Unusable | None = None


_Written = dict[str, _Part | Unusable]


class Staged:
    """Some columns of a source, as fields of Arrow files.

    With a `head`, which has each of the columns, they are staged in place of the source's rows.
    Unless `may_map`, the user's own files are not used. `progress` is told how many rows have been
    read, by one thread at a time.
    """

    def __init__(
        self,
        engine: Engine,
        source: Source,
        names: Sequence[str],
        head: Sequence[Values | Unusable] | None = None,
        may_map: bool = True,
        progress: Callable[[int], None] = lambda rows: None,
    ) -> None:
        self._progress = progress
        self.engine = engine
        self._files: list[Path] = []
        self._is_large = False
        self._is_deleted = False
        try:
            if head is None:
                written = self._stage(source, names, may_map)
                self._rows = source.rows
            else:
                written = self._write_whole(names, head)
                self._rows = _rows_in(head)
        except BaseException:
            self.delete()
            raise
        self.unusable: dict[str, Unusable] = {}
        self._parts: dict[str, list[_Part]] = {name: [] for name in names}
        for name, part in (each for columns in written for each in columns.items()):
            if isinstance(part, Unusable):
                self.unusable.setdefault(name, part)
                self._parts.pop(name, None)
            elif name in self._parts:
                self._parts[name].append(part)

    def describe(self) -> dict[str, Any]:
        columns = [
            {
                "name": name,
                "numbers_as_text": parts[0].numbers_as_text,
                "parts": [{"path": str(part.path), "field": part.field} for part in parts],
            }
            for name, parts in self._parts.items()
        ]
        return {"rows": self._rows, "names": list(self._parts), "columns": columns}

    def unsearchable(self) -> dict[str, Unusable]:
        """The columns that only some rules can name."""
        return {n: why for n, parts in self._parts.items() if (why := parts[0].unsearchable)}

    def is_intact(self) -> bool:
        """False once a cleaner of temporary files has removed any."""
        return all(map(os.path.exists, self._files))

    def mapped(self) -> dict[str, Values]:
        """The written columns, read from their files. On POSIX they outlive those."""
        paths = {part.path for parts in self._parts.values() for part in parts}
        tables = {path: read_table(self.engine, str(path), os.name == "posix") for path in paths}

        def joined(parts: list[_Part]) -> Values:
            pieces = [tables[part.path].column(part.field) for part in parts]
            chunks = [chunk for piece in pieces for chunk in piece.chunks]
            return Values(pa.chunked_array(chunks, pieces[0].type), parts[0].numbers_as_text)

        return {name: joined(parts) for name, parts in self._parts.items()}

    def delete(self) -> None:
        self._is_deleted = True
        if self._is_large:  # Freeing the pages takes milliseconds.
            in_background(lambda: scratch.delete(self._files))
        else:
            scratch.delete(self._files)

    def _stage(self, source: Source, names: Sequence[str], may_map: bool) -> list[_Written]:
        places = {name: source.in_place(name) for name in names if may_map}
        mapped: _Written = {n: _Part(at.path, at.field) for n, at in places.items() if at}
        names = [name for name in names if name not in mapped]
        while names and (blocks := source.blocks(names)) is not None:
            written = self._write_blocks(names, blocks)
            if source.confirm(names):
                return [mapped, *(written or self._write_whole(names, source.read(names)))]
            scratch.delete(self._files)
            self._files = []
        # As a head, a column is cut loose from the memory that it shares with other data.
        columns = source.read(names, None if may_map else source.rows) if names else []
        return [mapped, *self._write_whole(names, columns)]

    def _write_blocks(self, names: Sequence[str], blocks: Iterable[Block]) -> list[_Written]:
        """Each thread writes what it has decoded. Shared memory is spared: the size is unknown."""
        disk = self.engine.scratch.folders[0]
        done, counting = 0, threading.Lock()

        def write(block: Block) -> _Written:
            nonlocal done
            columns = block()
            written = self._write_file(disk, dict(zip(names, columns, strict=True)))
            with counting:
                done += _rows_in(columns)
                self._progress(done)
            return written

        written = in_parallel(partial(write, block) for block in blocks)
        self._is_large = len(written) > 1
        return written

    def _write_whole(
        self, names: Sequence[str], columns: Sequence[Values | Unusable]
    ) -> list[_Written]:
        arrays = [column.array for column in columns if isinstance(column, Values)]
        size = sum(array.get_total_buffer_size() for array in arrays)
        write = partial(self._write_file, self.engine.scratch.folder_for(size))
        named = dict(zip(names, columns, strict=True))
        self._is_large = size >= _LARGE_BYTES and sum(map(len, arrays)) >= _LARGE_BYTES // 64
        if not self._is_large or len(arrays) == 1:
            return [write(named)]
        return in_parallel([partial(write, {name: column}) for name, column in named.items()])

    def _write_file(self, folder: Path, columns: Mapping[str, Values | Unusable]) -> _Written:
        written: _Written = {n: why for n, why in columns.items() if isinstance(why, Unusable)}
        values = {name: each for name, each in columns.items() if isinstance(each, Values)}
        if self._is_deleted or not values:
            return written
        try:
            self._files.append(path := self.engine.scratch.new_file(folder))
            _write_stream(path, [each.array for each in values.values()])
        except EngineError:
            self.engine.require_running()
            if folder == (disk := self.engine.scratch.folders[0]):
                raise
            # Another program has filled shared memory meanwhile.
            return self._write_file(disk, columns)
        if self._is_deleted:  # By an interrupt, which does not wait for this thread.
            scratch.delete([path])
        for field, (name, each) in enumerate(values.items()):
            written[name] = _Part(path, field, each.numbers_as_text, unsearchable(each.array.type))
        return written


def _rows_in(columns: Sequence[Values | Unusable]) -> int:
    return max((len(each.array) for each in columns if isinstance(each, Values)), default=0)


def _write_stream(path: Path, arrays: Sequence[pa.ChunkedArray]) -> None:
    table = pa.Table.from_arrays(arrays, names=[str(field) for field in range(len(arrays))])
    try:
        with pa.OSFile(str(path), "ab") as file, pa.ipc.new_stream(file, table.schema) as writer:
            writer.write_table(table)
    except OSError as error:
        scratch.delete([path])
        raise scratch.cannot_write(path.parent, error) from None


def read_table(engine: Engine, path: str, mapped: bool = False) -> pa.Table:
    """Reads one of the engine's scratch files."""
    try:
        with (pa.memory_map if mapped else pa.OSFile)(path) as file:
            return pa.ipc.open_stream(file).read_all()
    except FileNotFoundError:
        engine.require_running()
        raise
