"""Puts columns where the engine can map them. No rows cross the socket."""

import os
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import pyarrow as pa

from rapidash._engine import scratch
from rapidash._engine.process import Engine
from rapidash._engine.threads import in_background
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
        tables = {str(path): read_table(path, mapped=os.name == "posix") for path in self._files}
        return {
            column["name"]: Values(
                tables[column["path"]].column(column["field"]), column["numbers_as_text"]
            )
            for column in self._columns
        }

    def delete(self) -> None:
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
            path = self.engine.scratch.new_file(folder)
            self._files.append(path)
            writes.append((path, [values[name].array for name in names]))
            for field, name in enumerate(names):
                spelled = values[name].numbers_as_text
                self._columns.append(
                    {"name": name, "path": str(path), "field": field, "numbers_as_text": spelled}
                )
        if len(writes) == 1:
            _write_file(*writes[0])
            return
        pool = ThreadPoolExecutor(min(len(writes), os.cpu_count() or 1))
        try:
            for written in [pool.submit(_write_file, *write) for write in writes]:
                written.result()
        finally:
            pool.shutdown(cancel_futures=True)


def _write_file(path: Path, arrays: Sequence[pa.ChunkedArray]) -> None:
    table = pa.Table.from_arrays(arrays, names=[str(field) for field in range(len(arrays))])
    try:
        with pa.OSFile(str(path), "wb") as file, pa.ipc.new_stream(file, table.schema) as writer:
            writer.write_table(table)
    except OSError as error:
        raise scratch.cannot_write(path.parent, error) from None


def read_table(path: Path, mapped: bool = False) -> pa.Table:
    with (pa.memory_map if mapped else pa.OSFile)(str(path)) as file:
        return pa.ipc.open_stream(file).read_all()
