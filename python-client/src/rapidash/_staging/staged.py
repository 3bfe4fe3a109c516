"""Puts columns where the engine can map them. No rows cross the socket."""

import os
from collections.abc import Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import pyarrow as pa

from rapidash._engine import scratch
from rapidash._engine.process import Engine
from rapidash._engine.threads import in_background, in_parallel
from rapidash._errors import EngineError
from rapidash._input import Source, Unusable, Values

_LARGE_BYTES = 4 << 20  # From here on, each column is worth a file and a thread of its own.


class Staged:
    """Some columns of a source, as fields of Arrow files."""

    def __init__(
        self, engine: Engine, source: Source, names: Sequence[str], head: int | None = None
    ) -> None:
        self.engine = engine
        self.unusable: dict[str, Unusable] = {}
        self._columns: list[dict[str, Any]] = []
        self._files: list[Path] = []
        self._rows = source.rows if head is None else head
        self._is_large = False
        self._is_deleted = False
        converted = []
        for name in names:
            if head is None and (place := source.in_place(name)):
                self._columns.append({"name": name, "path": str(place.path), "field": place.field})
            else:
                converted.append(name)
        values = {}
        for name, column in zip(converted, source.read(converted, head), strict=True):
            if isinstance(column, Unusable):
                self.unusable[name] = column
            else:
                values[name] = column
        try:
            self._write(values)
        except BaseException:
            self.delete()
            raise

    def describe(self) -> dict[str, Any]:
        names = [column["name"] for column in self._columns]
        return {"rows": self._rows, "names": names, "columns": self._columns}

    def mapped(self) -> dict[str, Values]:
        """The written columns, read from their files. On POSIX they outlive those."""
        paths = {column["path"] for column in self._columns}
        tables = {path: read_table(self.engine, path, os.name == "posix") for path in paths}
        return {
            column["name"]: Values(
                tables[column["path"]].column(column["field"]), column["numbers_as_text"]
            )
            for column in self._columns
        }

    def delete(self) -> None:
        self._is_deleted = True
        if self._is_large:  # Freeing the pages takes milliseconds.
            in_background(lambda: scratch.delete(self._files))
        else:
            scratch.delete(self._files)

    def _write(self, values: Mapping[str, Values]) -> None:
        if not values:
            return
        size = sum(column.array.get_total_buffer_size() for column in values.values())
        folder = self.engine.scratch.folder_for(size)
        self._is_large = size >= _LARGE_BYTES and self._rows * len(values) >= _LARGE_BYTES // 64
        groups = [[name] for name in values] if self._is_large else [list(values)]
        writes = []
        for names in groups:
            columns = [
                {"name": name, "field": field, "numbers_as_text": values[name].numbers_as_text}
                for field, name in enumerate(names)
            ]
            self._columns += columns
            arrays = [values[name].array for name in names]
            writes.append(partial(self._write_file, folder, columns, arrays))
        if len(writes) == 1:
            writes[0]()
        else:
            in_parallel(writes)

    def _write_file(
        self, folder: Path, columns: list[dict[str, Any]], arrays: Sequence[pa.ChunkedArray]
    ) -> None:
        if self._is_deleted:
            return
        try:
            self._files.append(path := self.engine.scratch.new_file(folder))
            _write_stream(path, arrays)
        except EngineError:
            self.engine.require_running()
            if folder == (disk := self.engine.scratch.folders[0]):
                raise
            # Another program has filled shared memory meanwhile.
            self._write_file(disk, columns, arrays)
            return
        if self._is_deleted:  # By an interrupt, which does not wait for this thread.
            scratch.delete([path])
        for column in columns:
            column["path"] = str(path)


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
