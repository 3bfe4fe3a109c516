"""A Parquet file, or a folder of parts. Each row group is a batch."""

import collections
import copy
import functools
import itertools
import operator
import os
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input import arrow_types
from rapidash._input.arrow_tables import TableSource
from rapidash._input.files import FileSource
from rapidash._input.parquet.columns import FolderColumn
from rapidash._input.parquet.folders import part_paths
from rapidash._input.parquet.partitions import spelled_values
from rapidash._input.parquet.parts import Chunk, Columns, Part
from rapidash._input.source import Block, Runs, Unusable, Values, rows_of
from rapidash._pandas import pd

_BLOCK_BYTES = 4 << 20  # Smaller row groups are joined, since each block costs a file.
_LARGEST_BLOCK_BYTES = 128 << 20  # A larger row group is cut, at the price of one reader for it.
_CUT_BYTES = 16 << 20
_TAKEN_ROWS = 1 << 17  # To find single values, a row group is decoded so many rows at a time.
_DECODED_BYTES = 8  # Of a cell, beside its stored size.
_DICTIONARIES_FROM_ROWS = 50_000

# Of a cell, with its share of the dictionary. Plain text takes four for its length alone.
_CODED_BYTES = 5


class _Run(NamedTuple):
    """Rows of one part, as it stores them."""

    part: int
    rows: int
    columns: Columns


class ParquetSource(FileSource):
    """Parts follow each other by name, as in pandas. Folders named `key=value` add columns."""

    def __init__(self, path: Path) -> None:
        paths = part_paths(path)
        self._parts = [Part(each) for each in paths]
        self._partitions = spelled_values([each.relative_to(path) for each in paths])
        self._settled: dict[str, FolderColumn] = {}
        self._groups = [
            (at, group)
            for at, part in enumerate(self._parts)
            for group in range(len(part.group_rows))
        ]
        rows = [rows for part in self._parts for rows in part.group_rows]
        self._starts = list(itertools.accumulate(rows, initial=0))
        names = _all_names([*(part.names for part in self._parts), list(self._partitions)])
        # A type is settled only when its column is needed.
        super().__init__(path, pa.schema([(name, pa.null()) for name in names]), rows)

    def _column(self, name: str) -> FolderColumn:
        if name not in self._settled:
            with self._reading():
                self._settled[name] = FolderColumn(name, self._parts, self._partitions.get(name))
        return self._settled[name]

    def _field(self, field: int) -> pa.Field:
        return self._column(self._schema.field(field).name).field

    def _refusal(self, field: int) -> Unusable | None:
        return self._column(self._schema.field(field).name).refusal

    def _batches(
        self, batches: list[int], fields: list[int], head: int | None
    ) -> Iterator[Sequence[pa.ChunkedArray]]:
        names = [self._schema.field(field).name for field in fields]
        for batch in batches:
            run = self._head_of(batch, names, None if head is None else head - self._starts[batch])
            yield [self._joined(name, [run]) for name in names]

    def _chunks_of(self, batches: list[int], field: int, head: int) -> Iterator[Iterable[pa.Array]]:
        name = self._schema.field(field).name
        for batch in batches:
            runs = self._runs([batch], [name], [], min(_TAKEN_ROWS, head - self._starts[batch]))
            yield (chunk for run in runs for chunk in self._joined(name, [run]).chunks)

    def _head_of(
        self, batch: int, names: list[str], rows: int | None, one_leaf: bool = True
    ) -> _Run:
        at, group = self._groups[batch]
        return _Run(at, *next(self._parts[at].read([group], names, rows, one_leaf=one_leaf)))

    def _joined(self, name: str, runs: Iterable[_Run]) -> pa.ChunkedArray:
        column = self._column(name)
        pieces = [column.in_part(run.part, run.columns.get(name), run.rows) for run in runs]
        return pa.chunked_array([chunk for piece in pieces for chunk in piece.chunks])

    def _missing_rows(self, field: int, head: int | None) -> npt.NDArray[np.bool_]:
        pieces = self._batches(self._first_batches(head), [field], head)
        masks = [arrow_types.missing_rows(piece) for (piece,) in pieces]
        return np.concatenate([np.zeros(0, bool), *masks])

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        if not self._column(name).refusal:
            return super().take(name, rows)
        # Each part may have a type of its own.
        taken = np.empty(len(rows), object)
        batches = np.searchsorted(self._starts, rows, "right") - 1
        with self._reading():
            for batch in np.unique(batches).tolist():
                places = np.flatnonzero(batches == batch)
                own = rows[places] - self._starts[batch]
                run = self._head_of(batch, [name], int(own.max()) + 1, one_leaf=False)
                piece = arrow_types.without_views(self._checked(self._joined(name, [run])))
                for place, row in zip(places.tolist(), own.tolist(), strict=True):
                    taken[place] = piece[row].as_py()
        return pd.Series(taken, dtype=object)

    def whole(self) -> pa.Table:
        if len(self._parts) == 1 and not self._partitions:
            return self._parts[0].whole()
        with self._reading():
            return pa.Table.from_arrays([*map(self._all_of, self.names)], list(self.names))

    def _all_of(self, name: str) -> pa.ChunkedArray:
        batches = self._first_batches(None)
        runs = (self._head_of(batch, [name], None, one_leaf=False) for batch in batches)
        pieces = [pa.table([self._joined(name, [run])], [name]) for run in runs]
        if not pieces:
            return pa.chunked_array([], self._column(name).field.type)
        try:
            if self._fields[name] is not None:
                return pa.concat_tables(pieces, promote_options="permissive").column(0)
        except (pa.ArrowInvalid, pa.ArrowTypeError):
            pass
        raise DataError(
            f"the parts of '{self._path}' cannot be joined, since they differ in column '{name}' "
            "or repeat it. Write all parts with one schema."
        )

    def blocks(self, names: Sequence[str]) -> Iterator[Block]:
        if not self.rows:
            return
        # These are small: masks of missing rows, and categoricals whose order all parts must share.
        whole = {name: self.read([name])[0] for name in names if not self._is_streamed(name)}
        at, group = self._groups[int(np.argmax(self._batch_rows))]
        sample = self._parts[at].chunks(group, [name for name in names if name not in whole])
        whole |= {name: why for name, why in sample.items() if isinstance(why, Unusable)}
        chunks = {name: chunk for name, chunk in sample.items() if not isinstance(chunk, Unusable)}
        streamed = [name for name in names if name not in whole]
        coded = [name for name, chunk in chunks.items() if self._stays_coded(name, chunk)]
        stored_bytes = sum(chunk.total_uncompressed_size for chunk in chunks.values())
        row_bytes = max(1, _DECODED_BYTES * len(streamed), stored_bytes // max(self._batch_rows))

        def block(start: int, unread: Iterable[_Run]) -> list[Values | Unusable]:
            with self._reading():
                runs = list(unread)
                end = start + sum(run.rows for run in runs)
                return [
                    rows_of(whole[name], start, end) if name in whole else self._values(name, runs)
                    for name in names
                ]

        largest = _LARGEST_BLOCK_BYTES if len(self._groups) >= (os.cpu_count() or 1) else _CUT_BYTES
        for batches in self._joined_batches(row_bytes):
            start = self._starts[batches[0]]
            if len(batches) == 1 and self._batch_rows[batches[0]] * row_bytes > largest:
                for run in self._runs(batches, streamed, coded, _CUT_BYTES // row_bytes + 1):
                    yield functools.partial(block, start, [run])
                    start += run.rows
            else:
                yield functools.partial(block, start, self._runs(batches, streamed, coded))

    def runs(self, names: Sequence[str], missing_is_greatest: bool) -> Runs | None:
        if sum(map(bool, self._batch_rows)) < 2 or not all(map(self._is_streamed, names)):
            return None
        with self._reading():
            bounds = {name: self._column(name).bounds(missing_is_greatest) for name in names}
        return Runs(self._batch_rows, TableSource(pa.table(bounds)), self._only)

    def _only(self, batches: Sequence[int]) -> "ParquetSource":
        """The others count as empty."""
        kept, part = set(batches), copy.copy(self)
        part._batch_rows = [rows * (at in kept) for at, rows in enumerate(self._batch_rows)]
        part._starts = list(itertools.accumulate(part._batch_rows, initial=0))
        part.rows = part._starts[-1]
        return part

    def _is_streamed(self, name: str) -> bool:
        if self._fields[name] is None or self._column(name).refusal:
            return False
        field = self._column(name).field
        is_private = arrow_types.extension_of(field) == "arrow.opaque"
        return not is_private and not arrow_types.depends_on_all_rows(field.type)

    def _stays_coded(self, name: str, chunk: Chunk) -> bool:
        """A writer falls back to plain text when a dictionary grows, and only the size shows it."""
        if self.rows < _DICTIONARIES_FROM_ROWS or not self._column(name).is_stored_text():
            return False
        stored = chunk.total_uncompressed_size
        return bool(chunk.has_dictionary_page and stored < _CODED_BYTES * chunk.num_values)

    def _joined_batches(self, row_bytes: int) -> Iterator[list[int]]:
        """The row groups that have rows, each alone or with its small neighbours."""
        joined: list[int] = []
        held = 0
        for batch in self._first_batches(None):
            size = self._batch_rows[batch] * row_bytes
            if joined and max(held, size) >= _BLOCK_BYTES:
                yield joined
                joined, held = [], 0
            joined.append(batch)
            held += size
        if joined:
            yield joined

    def _runs(
        self, batches: list[int], names: list[str], coded: list[str], rows: int | None = None
    ) -> Iterator[_Run]:
        """Reads nothing until it is iterated."""
        places = [self._groups[batch] for batch in batches]
        # Consecutive row groups of one part are read together.
        for (at, _), own in itertools.groupby(
            enumerate(places), lambda p: (p[1][0], p[1][1] - p[0])
        ):
            groups = [group for _, (_, group) in own]
            for read in self._parts[at].read(groups, names, rows, coded):
                yield _Run(at, *read)

    def _values(self, name: str, runs: list[_Run]) -> Values | Unusable:
        column = self._joined(name, runs)
        if pa.types.is_dictionary(column.type) and arrow_types.engine_reads(column.type):
            return Values(column)  # The engine joins dictionaries faster than pyarrow does.
        return arrow_types.convert_arrow(column, None, self._column(name).field)


def _all_names(listed: Sequence[Sequence[str]]) -> list[str]:
    """In order of appearance. A name that any part repeats is repeated here."""
    distinct = dict.fromkeys(map(tuple, listed))
    counts = functools.reduce(operator.or_, map(collections.Counter, distinct))
    return list(counts.elements())
