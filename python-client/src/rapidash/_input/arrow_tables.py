"""Tables that come as Arrow batches, from memory or from a file."""

import contextlib
import json
from abc import abstractmethod
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input import arrow_types
from rapidash._input.names import REPEATED, positions_by_name, within_row_limit
from rapidash._input.odd_columns import opaque
from rapidash._input.source import Source, Unusable, Values
from rapidash._pandas import pd

# Slicing out one value costs about as much as validating or casting this many.
_VALUES_PER_SLICE = 500


class BatchedSource(Source):
    """Reads only the batches and the fields that a call needs.

    A table that pandas wrote has the columns of the frame that it came from: an unnamed index is
    left out, and a named range, which only the metadata records, is put back.
    """

    def __init__(self, schema: pa.Schema, batch_rows: Sequence[int]) -> None:
        self.rows = within_row_limit(sum(batch_rows))
        self._schema = schema
        self._batch_rows = batch_rows
        self._fields = positions_by_name(schema.names)
        unnamed, self._ranges = pandas_index(schema, self.rows)
        for name in unnamed:
            self._fields.pop(name, None)
        self.names = [*self._ranges, *self._fields]

    @abstractmethod
    def _batches(
        self, batches: list[int], fields: list[int], head: int | None
    ) -> Iterator[Sequence[pa.Array | pa.ChunkedArray]]:
        """The fields of each batch. Both lists ascend. Rows beyond `head` may be left out."""

    def _field(self, field: int) -> pa.Field:
        return self._schema.field(field)

    def _refusal(self, field: int) -> Unusable | None:
        """Why the field's values cannot be compared, if that is known without reading them."""
        return arrow_types.refusal(self._field(field).type)

    def _reading(self) -> contextlib.AbstractContextManager[None]:
        """Surrounds every access to the data."""
        return contextlib.nullcontext()

    def _checked(self, array: Any) -> Any:
        """Makes sure that Arrow's functions can follow the array's offsets and indices."""
        return array

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        results: dict[str, Values | Unusable] = {}
        wanted: dict[int | None, dict[int, str]] = {}
        for name in names:
            if name in self._ranges:
                results[name] = Values(range_column(self._ranges[name][:head]))
            elif (field := self._fields[name]) is None:
                results[name] = REPEATED
            elif unusable := self._refusal(field):
                results[name] = self._opaque(field, head, unusable)
            else:
                rows = None if arrow_types.depends_on_all_rows(self._field(field).type) else head
                wanted.setdefault(rows, {})[field] = name
        with self._reading():
            for rows, group in wanted.items():
                fields = sorted(group)
                for field, column in zip(fields, self._columns(fields, rows), strict=True):
                    converted = arrow_types.convert_arrow(column, head, self._field(field))
                    if isinstance(converted, Unusable):
                        converted = opaque(converted, arrow_types.missing_rows(column[:head]))
                    results[group[field]] = converted
        return [results[name] for name in names]

    def may_hold_text(self, name: str) -> bool:
        field = self._fields.get(name)
        return field is not None and arrow_types.is_unranked_text(self._field(field).type)

    def _opaque(self, field: int, head: int | None, why: Unusable) -> Values | Unusable:
        """A column that no rule may need must not stop a call that reads them all."""
        try:
            with self._reading():
                return opaque(why, self._missing_rows(field, head))
        except DataError as error:
            return Unusable(f"{why.reason}, nor read: {str(error).rstrip('.')}")

    def _missing_rows(self, field: int, head: int | None) -> npt.NDArray[np.bool_]:
        return arrow_types.missing_rows(self._columns([field], head)[0][:head])

    def _first_batches(self, head: int | None) -> list[int]:
        """Those that have any of the first rows."""
        batches, left = [], self.rows if head is None else head
        for batch, rows in enumerate(self._batch_rows):
            if left <= 0:
                break
            if rows:
                batches.append(batch)
                left -= rows
        return batches

    def _columns(self, fields: list[int], head: int | None) -> list[pa.ChunkedArray]:
        chunks: list[list[pa.Array]] = [[] for _ in fields]
        for arrays in self._batches(self._first_batches(head), fields, head):
            for own, array in zip(chunks, arrays, strict=True):
                own += _chunks(array)
        return [
            self._checked(pa.chunked_array(own, self._field(field).type).slice(0, head))
            for field, own in zip(fields, chunks, strict=True)
        ]

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        if name in self._ranges:
            return pd.Series(self._ranges[name].start + self._ranges[name].step * rows)
        field = self._fields[name]
        assert field is not None, "a repeated name cannot be in a rule"
        described = self._field(field)
        distinct, places = np.unique(rows, return_inverse=True)
        with self._reading():
            pieces = list(self._pieces(field, distinct))
            column = pa.chunked_array(pieces, None if pieces else described.type)
            converted = arrow_types.convert_arrow(column, None, described)
            column = converted.array if isinstance(converted, Values) else column
            return arrow_types.to_series(column).take(places).reset_index(drop=True)

    def _pieces(self, field: int, rows: npt.NDArray[np.int64]) -> Iterator[pa.Array]:
        """The values at ascending positions, from the batches that hold any."""
        starts = np.cumsum([0, *self._batch_rows])
        batches = np.flatnonzero(np.diff(np.searchsorted(rows, starts))).tolist()
        head = int(rows[-1]) + 1 if len(rows) else 0
        for batch, chunks in zip(batches, self._chunks_of(batches, field, head), strict=True):
            start, end = starts[batch], np.searchsorted(rows, starts[batch + 1])
            for chunk in chunks:
                first, last = np.searchsorted(rows, [start, start + len(chunk)])
                if first < last:
                    yield self._gather(chunk, rows[first:last] - start)
                if last == end:
                    break
                start += len(chunk)

    def _chunks_of(self, batches: list[int], field: int, head: int) -> Iterator[Iterable[pa.Array]]:
        """One field of each batch, in pieces that need not be in memory together."""
        return (_chunks(array) for (array,) in self._batches(batches, [field], head))

    def _gather(self, chunk: pa.Array, rows: npt.NDArray[np.int64]) -> pa.Array:
        if pa.types.is_dictionary(chunk.type):
            indices = chunk.indices.take(rows)
            entries = arrow_types.without_views(self._checked(chunk.dictionary))
            return entries.take(indices)
        if pa.types.is_run_end_encoded(chunk.type):
            import pyarrow.compute as pc

            return pc.run_end_decode(self._checked(chunk)).take(rows)
        if arrow_types.varies_in_size(chunk.type) and len(rows) * _VALUES_PER_SLICE < len(chunk):
            values = [self._checked(chunk.slice(row, 1)) for row in rows.tolist()]
            return pa.concat_arrays([arrow_types.without_views(value) for value in values])
        return arrow_types.without_views(self._checked(chunk)).take(rows)


class TableSource(BatchedSource):
    """A pyarrow table in memory."""

    def __init__(self, table: pa.Table) -> None:
        super().__init__(table.schema, [table.num_rows])
        self._table = table

    def whole(self) -> pa.Table:
        return self._table

    def copy_of(self, name: str) -> Source:
        return TableSource(self._table.select([name]).replace_schema_metadata())

    def _batches(
        self, batches: list[int], fields: list[int], head: int | None
    ) -> Iterator[Sequence[pa.ChunkedArray]]:
        for _ in batches:
            yield [self._table.column(field) for field in fields]

    def _columns(self, fields: list[int], head: int | None) -> list[pa.ChunkedArray]:
        return [self._table.column(field) for field in fields]


def _chunks(array: pa.Array | pa.ChunkedArray) -> list[pa.Array]:
    return list(array.chunks) if isinstance(array, pa.ChunkedArray) else [array]


def pandas_index(schema: pa.Schema, rows: int) -> tuple[list[str], dict[str, range]]:
    """The fields that hold an unnamed index, and the named ranges that no field holds."""
    try:
        levels = list(json.loads((schema.metadata or {})[b"pandas"])["index_columns"])
    except (KeyError, TypeError, ValueError):
        levels = []
    unnamed = [
        each for each in levels if isinstance(each, str) and each.startswith("__index_level_")
    ]
    ranges = (_named_range(level, rows) for level in levels)
    return unnamed, dict(named for named in ranges if named and named[0] not in schema.names)


def range_column(numbers: range) -> pa.ChunkedArray:
    return pa.chunked_array([np.arange(numbers.start, numbers.stop, numbers.step, dtype=np.int64)])


def _named_range(level: Any, rows: int) -> tuple[str, range] | None:
    try:
        name, numbers = level["name"], range(level["start"], level["stop"], level["step"])
        # The metadata outlives a filter or a slice of the table, and is then wrong.
        return (str(name), numbers) if name is not None and len(numbers) == rows else None
    except (KeyError, TypeError, ValueError, OverflowError):
        return None
