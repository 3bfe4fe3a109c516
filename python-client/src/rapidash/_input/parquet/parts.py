"""One Parquet file. It is open only while it is read."""

import contextlib
import itertools
import re
from collections.abc import Collection, Iterator, Sequence
from pathlib import Path
from typing import TypeAlias

import numpy as np
import numpy.typing as npt
import pyarrow as pa
import pyarrow.parquet as pq

from rapidash._errors import DataError
from rapidash._input import arrow_types
from rapidash._input.arrow_tables import pandas_index, range_column
from rapidash._input.files import fingerprint, reading, require_unchanged
from rapidash._input.parquet import annotations, statistics
from rapidash._input.source import Unusable

Columns = dict[str, pa.ChunkedArray]
Chunk: TypeAlias = pq.ColumnChunkMetaData

# Pages are read as they are needed, so a head does not load its whole row group.
_BUFFER_BYTES = 1 << 20
_SCANNED_ROWS = 1 << 16
_UNSUPPORTED = re.compile(r"\((.*(?:decrypt|unknown encoding|support|implemented|codec).*)\)", re.I)
_SPARK = b"org.apache.spark.version"


class Part:
    def __init__(self, path: Path) -> None:
        self.path = path
        with reading(path):
            self._seen = fingerprint(path)
            self._metadata, lacks_types = annotations.read_metadata(path)
            with self._open() as file:
                schema, paths = file.schema_arrow, file.reader.column_paths
            groups = range(self._metadata.num_row_groups)
            self.group_rows = [self._metadata.row_group(group).num_rows for group in groups]
            rows = sum(self.group_rows)
            # Some old writers left the file's own count at zero.
            if min(self.group_rows, default=0) < 0 or self._metadata.num_rows not in (0, rows):
                raise ValueError("its row groups do not add up")
            self._starts = list(itertools.accumulate(self.group_rows, initial=0))
            unnamed, self._ranges = pandas_index(schema, rows)
            self.names = [*self._ranges, *(name for name in schema.names if name not in unnamed)]
            """A repeated name stands as often as in the file."""
            self._fields = dict(zip(schema.names, schema, strict=True))
        self._lacks_types = lacks_types
        self._leaves: dict[str, list[int]] = {}
        for leaf, steps in enumerate(paths):
            self._leaves.setdefault(steps[0], []).append(leaf)
        self._described: dict[str, pa.Field | Unusable] = {}
        self._in_nanoseconds: set[str] = set()

    def has(self, name: str) -> bool:
        return name in self._ranges or name in self._leaves

    def describe(self, name: str) -> pa.Field | Unusable:
        """The column as `read` gives it. For INT96 timestamps that takes a pass over them."""
        if name not in self._described:
            with reading(self.path):
                self._described[name] = self._describe(name)
        return self._described[name]

    def _describe(self, name: str) -> pa.Field | Unusable:
        if name in self._ranges:
            return pa.field(name, pa.int64())
        field = self._fields[name]
        if refusal := arrow_types.refusal(field.type):
            return refusal
        leaf = self._metadata.schema.column(self._leaves[name][0])
        if leaf.physical_type == "INT96" and _SPARK not in (self._metadata.metadata or {}):
            return self._describe_int96(field)
        return annotations.declared(field, leaf, self._lacks_types)

    def _describe_int96(self, field: pa.Field) -> pa.Field | Unusable:
        """Hive and Impala write nanoseconds, and in those the year 9999 wraps around to 1816."""
        lacks_digits = wraps = False
        for group in range(len(self.group_rows)):
            micros, nanos = (self._int96(field.name, group, unit) for unit in ("us", "ns"))
            lacks_digits |= bool((micros * 1000 != nanos).any())
            wraps |= bool((nanos // 1000 != micros).any())
        if lacks_digits and wraps:
            return Unusable("holds both nanoseconds and distant years; round or clip them")
        if not lacks_digits:
            return field
        self._in_nanoseconds.add(field.name)
        return field.with_type(pa.timestamp("ns", field.type.tz))

    def _int96(self, name: str, group: int, unit: str) -> npt.NDArray[np.int64]:
        with self._open(int96_unit=unit) as file:
            column = file.reader.read_row_group(group, self._leaves[name]).column(0)
        return np.asarray(column.drop_null().cast(pa.int64()))

    def chunks(self, group: int, names: Sequence[str]) -> dict[str, Chunk | Unusable]:
        """What the footer says of these columns in a row group, or why one cannot be decoded.

        Reading a row first is what makes this safe: asked about an encrypted or corrupt chunk,
        pyarrow aborts the process.
        """
        stored = [name for name in names if name in self._leaves]
        try:
            next(self.read([group], stored, 1))
        except DataError as error:
            if not (cause := _UNSUPPORTED.search(str(error).replace(str(self.path), ""))):
                raise
            if len(stored) == 1:
                return {stored[0]: Unusable(f"cannot be decoded by pyarrow ({cause[1]})")}
            return {name: self.chunks(group, [name])[name] for name in stored}
        described = self._metadata.row_group(group)
        return {name: described.column(self._leaves_of(name, True)[0]) for name in stored}

    def bounds(self, name: str, missing_is_greatest: bool) -> pa.ChunkedArray | None:
        """Two values for each row group, unless the part lacks the column or Parquet its order."""
        field = self.describe(name) if name in self._leaves else None
        if not isinstance(field, pa.Field) or not statistics.has_bounds(field.type):
            return None
        filled = [group for group, rows in enumerate(self.group_rows) if rows]
        if not filled or isinstance(self.chunks(filled[0], [name])[name], Unusable):
            return None
        leaf, described = self._leaves[name][0], self._metadata.row_group
        pairs = [
            statistics.bounds(described(group).column(leaf), field.type, missing_is_greatest)
            if rows
            else pa.nulls(2, field.type)
            for group, rows in enumerate(self.group_rows)
        ]
        return pa.chunked_array([pa.concat_arrays(pairs)])

    def read(
        self,
        groups: Sequence[int],
        names: Sequence[str],
        batch_rows: int | None = None,
        as_dictionaries: Collection[str] = (),
        one_leaf: bool = True,
    ) -> Iterator[tuple[int, Columns]]:
        """Consecutive row groups, at once or in batches: the rows, and the columns that it has.

        Of a nested column, `one_leaf` tells which rows are missing.
        """
        start, end = self._starts[groups[0]], self._starts[groups[-1] + 1]
        stored = [name for name in names if name in self._leaves]
        fields = {name: self.describe(name) for name in stored}
        leaves = {name: self._leaves_of(name, one_leaf) for name in stored}
        fine = {name: leaves.pop(name) for name in stored if name in self._in_nanoseconds}
        size = min(batch_rows or end - start, end - start)
        with reading(self.path), contextlib.ExitStack() as stack:
            require_unchanged(self.path, self._seen)
            streams = []
            for unit, own in ("us", leaves), ("ns", fine):
                if own:
                    file = stack.enter_context(self._open(as_dictionaries, unit))
                    wanted = [leaf for each in own.values() for leaf in each]
                    streams.append(_tables(file, groups, wanted, size, size == end - start))
            for at in range(start, end, size):
                rows, columns = min(size, end - at), {}
                for stream in streams:
                    table = next(stream, None)
                    if table is None or len(table) != rows:
                        raise ValueError("a row group has the wrong length")
                    for name, column in zip(table.schema.names, table.columns, strict=True):
                        columns[name] = annotations.decoded(column, fields[name])
                for name in self._ranges.keys() & names:
                    columns[name] = range_column(self._ranges[name][at : at + rows])
                yield rows, columns

    def _leaves_of(self, name: str, one_suffices: bool) -> list[int]:
        leaves = self._leaves[name]
        # pyarrow reads an extension type only as a whole.
        if len(leaves) == 1 or not one_suffices or "extension<" in str(self._fields[name].type):
            return leaves
        described = self._metadata.schema.column
        return [min(leaves, key=lambda leaf: described(leaf).physical_type == "BYTE_ARRAY")]

    def whole(self) -> pa.Table:
        """With the file's own schema and metadata."""
        with reading(self.path):
            require_unchanged(self.path, self._seen)
            with self._open() as file:
                table = file.read()
                stored = {each.path: each.physical_type for each in file.schema}
            for at, name in enumerate(table.column_names):
                if stored.get(name) == "INT96":
                    self.describe(name)
                if name in self._in_nanoseconds:
                    with self._open(int96_unit="ns") as file:
                        fine = file.read([name])
                    table = table.set_column(at, fine.field(0), fine.column(0))
        return table

    def scan(self, name: str) -> Iterator[pa.ChunkedArray]:
        """One column, in pieces."""
        if self._starts[-1]:
            for _, columns in self.read(range(len(self.group_rows)), [name], _SCANNED_ROWS):
                yield columns[name]

    def _open(
        self, as_dictionaries: Collection[str] = (), int96_unit: str = "us"
    ) -> pq.ParquetFile:
        return pq.ParquetFile(
            str(self.path),
            metadata=self._metadata,
            read_dictionary=[self._leaves[name][0] for name in as_dictionaries if self.has(name)],
            buffer_size=_BUFFER_BYTES,
            pre_buffer=False,
            page_checksum_verification=True,
            coerce_int96_timestamp_unit=int96_unit,
        )


def _tables(
    file: pq.ParquetFile, groups: Sequence[int], leaves: list[int], rows: int, is_whole: bool
) -> Iterator[pa.Table]:
    """Each of exactly this many rows, until the last. Whole groups are read one to a thread."""
    if is_whole:
        yield pa.concat_tables(file.reader.read_row_group(at, leaves, False) for at in groups)
        return
    batches, held = [], 0
    for at in groups:  # A nested dictionary cannot be read across two groups.
        for batch in file.reader.iter_batches(rows, [at], leaves):
            batches.append(batch)
            held += len(batch)
            if held >= rows:
                table = pa.Table.from_batches(batches)
                yield table[:rows]
                batches, held = table[rows:].to_batches(), held - rows
    if held:
        yield pa.Table.from_batches(batches)
