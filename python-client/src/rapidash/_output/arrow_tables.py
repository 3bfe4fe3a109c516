"""Arrow tables, which keep their schema and its metadata."""

from __future__ import annotations

import itertools
import json
import uuid
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from rapidash._input import Values
from rapidash._input.arrow_tables import pandas_index, range_column
from rapidash._input.arrow_types import is_text, without_views
from rapidash._input.odd_columns import OddType
from rapidash._output.changes import Changes, Mask, Original, Rows, each_that_fits, literal_objects
from rapidash._pandas import pd


class ArrowOriginal(Original):
    def __init__(self, table: pa.Table, as_batch: bool = False) -> None:
        self._table, self._as_batch = _with_named_range(table), as_batch

    def split(self, is_bad: Mask) -> tuple[Any, Any]:
        return self.rows(~is_bad), self.rows(is_bad)

    def rows(self, is_kept: Mask) -> Any:
        rows = np.flatnonzero(is_kept)
        return self._of([_taken(column, rows) for column in self._table.columns])

    def changed(self, changes: Sequence[Changes]) -> tuple[Any, list[Changes]]:
        columns, made = self._table.columns, []
        for each in changes:
            at = self._table.schema.get_field_index(each.name)
            change = _changed_codes if pa.types.is_dictionary(columns[at].type) else _changed
            columns[at], own = change(columns[at], each)
            made.append(own)
        return self._of(columns), made

    def _of(self, columns: list[pa.ChunkedArray]) -> Any:
        if self._as_batch:
            arrays = [column.combine_chunks() for column in columns]
            return pa.RecordBatch.from_arrays(arrays, schema=self._table.schema)
        return pa.Table.from_arrays(columns, schema=self._table.schema)


def as_stored(literals: Values, kind: pa.DataType) -> pa.ChunkedArray:
    """In the type that a column is stored in. One that does not fit it is missing."""

    def convert(some: pa.ChunkedArray) -> pa.Array:
        if some.type == kind or not len(some):
            return some.combine_chunks() if len(some) else pa.nulls(0, kind)
        values = literal_objects(Values(some, literals.numbers_as_text))
        if is_text(kind):
            return pa.array([None if pd.isna(value) else str(value) for value in values], kind)
        if getattr(kind, "extension_name", None) == "arrow.uuid":
            return pa.array([uuid.UUID(value).bytes for value in values], kind)
        if pa.types.is_interval(kind):
            spans = [(0, value.days, (value.value % (86_400 * 10**9))) for value in values]
            return pa.array(spans, kind)
        is_encoded = pa.types.is_run_end_encoded(kind) or pa.types.is_dictionary(kind)
        if is_encoded or isinstance(some.type, OddType):
            return pa.array(values.tolist(), kind)
        if getattr(kind, "extension_name", None) == "pandas.period":
            ordinals = [value.to_period(kind.freq).ordinal for value in values]
            return kind.wrap_array(pa.array(ordinals, kind.storage_type))
        return some.combine_chunks().cast(kind)

    return each_that_fits(literals.array, convert, kind)


def _changed(column: pa.ChunkedArray, changes: Changes) -> tuple[pa.ChunkedArray, Changes]:
    literals = as_stored(changes.literals, column.type)
    made = changes.fitting([each.is_valid for each in literals])
    pool = pa.chunked_array([*column.chunks, *literals.chunks], column.type)
    return _taken(pool, made.indexer(len(column))), made


def _changed_codes(column: pa.ChunkedArray, changes: Changes) -> tuple[pa.ChunkedArray, Changes]:
    """A new entry has no place in an order, and may have no code left in the type."""
    kind, joined = column.type, column.combine_chunks()
    codes = {entry: code for code, entry in enumerate(joined.dictionary)}
    room = 0 if kind.ordered else np.iinfo(kind.index_type.to_pandas_dtype()).max + 1
    entries, added = [joined.dictionary], []
    for literal in as_stored(changes.literals, kind.value_type):
        size = len(joined.dictionary) + len(entries) - 1
        if literal.is_valid and literal not in codes and size < room:
            codes[literal] = size
            entries.append(pa.repeat(literal, 1))
        added.append(codes.get(literal) if literal.is_valid else None)
    made = changes.fitting([code is not None for code in added])
    pool = pa.concat_arrays([joined.indices, pa.array(added, kind.index_type)])
    indices = pool.take(made.indexer(len(column)))
    new = pa.DictionaryArray.from_arrays(indices, pa.concat_arrays(entries), ordered=kind.ordered)
    return pa.chunked_array([new]), made


def _taken(column: pa.ChunkedArray, rows: Rows) -> pa.ChunkedArray:
    plain = without_views(column)
    try:
        return plain.take(rows) if plain is column else plain.take(rows).cast(column.type)
    except (pa.ArrowNotImplementedError, pa.ArrowInvalid, pa.ArrowCapacityError):
        # Any type can be sliced, and so can text that is too long to be joined.
        cuts = [0, *(np.flatnonzero(np.diff(rows) != 1) + 1).tolist(), len(rows)]
        runs = (column.slice(rows[a], b - a) for a, b in itertools.pairwise(cuts) if a < b)
        return pa.chunked_array([chunk for run in runs for chunk in run.chunks], column.type)


def _with_named_range(table: pa.Table) -> pa.Table:
    """pandas keeps an evenly spaced index in the metadata alone, where a split would lose it."""
    for name, numbers in pandas_index(table.schema, table.num_rows)[1].items():
        described = json.loads(table.schema.metadata[b"pandas"])
        types = {"pandas_type": "int64", "numpy_type": "int64", "metadata": None}
        described["index_columns"] = [name]
        described.setdefault("columns", []).append({"name": name, "field_name": name, **types})
        metadata = table.schema.metadata | {b"pandas": json.dumps(described).encode()}
        table = table.append_column(name, range_column(numbers)).replace_schema_metadata(metadata)
    return table
