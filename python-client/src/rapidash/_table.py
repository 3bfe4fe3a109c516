"""A snapshot of a table that stays in the engine between calls."""

import itertools
import threading
import weakref
from collections.abc import Mapping, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from rapidash._display import as_html, as_text
from rapidash._display.tables import of_table
from rapidash._engine import session
from rapidash._engine.process import Engine
from rapidash._engine.threads import in_background, shielded
from rapidash._errors import DataError
from rapidash._input import Source, Unusable, Values, open_source
from rapidash._input.arrow_tables import TableSource
from rapidash._spark import is_spark_frame
from rapidash._staging import Staged

_ids = itertools.count()


class Snapshot(Source):
    """Columns that nothing can change, from which a new engine can be given the table again."""

    def __init__(self, source: Source) -> None:
        self.names = tuple(source.names)
        self.rows = source.rows
        self.guessed = dict(source.guessed)
        self._index = source.index().copy(deep=True)
        self._id = next(_ids)
        self._locks: dict[Engine, threading.Lock] = {}
        staged = Staged(session.current(), source, self.names, head=source.rows)
        self._placed = [staged]
        self.release = weakref.finalize(self, _release, self._id, self._placed)
        self.release.atexit = False
        self.columns: dict[str, Values | Unusable] = {**staged.mapped(), **staged.unusable}

    def place_in(self, engine: Engine) -> dict[str, Any]:
        """The table's description for an engine, which may have started since the last call."""
        if self._placed[0].engine is not engine:
            shielded(lambda: self._move_to(engine))
        return {**self._placed[0].describe(), "id": self._id}

    def _move_to(self, engine: Engine) -> None:
        # A lock for each engine, since a forked child may inherit one that is held.
        with self._locks.setdefault(engine, threading.Lock()):
            if self._placed[0].engine is not engine:
                self._placed[0] = staged = Staged(engine, self, self.names)
                self.columns |= staged.mapped()

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        columns = [self.columns[name] for name in names]
        return [
            Values(column.array[:head], column.numbers_as_text)
            if isinstance(column, Values) and head is not None
            else column
            for column in columns
        ]

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        column = self.columns[name]
        assert isinstance(column, Values)
        series = TableSource(pa.table([column.array], names=[name])).take(name, rows)
        return series.map(Decimal, na_action="ignore") if column.numbers_as_text else series

    def index(self) -> "pd.Index[Any]":
        return self._index


def _release(table_id: int, placed: list[Staged]) -> None:
    staged = placed[0]

    def close() -> None:
        try:
            staged.engine.call({"call": "close_table", "id": table_id})
        finally:
            staged.delete()

    if staged.engine.is_ours():
        in_background(close)


class Table:
    """A snapshot of some data, made by `load`, that any call accepts as its `data`.

    Each column is encoded once, on first use. The table survives a crash or shutdown of the
    engine, and is freed by `close`, by a `with` block or with its last reference.
    """

    __module__ = "rapidash"

    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot: Snapshot | None = snapshot
        self._names = tuple(snapshot.names)
        self._rows = snapshot.rows
        self._guessed = snapshot.guessed

    @property
    def columns(self) -> list[str]:
        """The names that rules may use."""
        return list(self._names)

    @property
    def guessed(self) -> Mapping[str, Any]:
        """For a CSV file, the reader's options as they were detected or given."""
        return dict(self._guessed)

    def __len__(self) -> int:
        return self._rows

    def close(self) -> None:
        """Frees the table. A search that is running on it goes on."""
        snapshot, self._snapshot = self._snapshot, None
        if snapshot is not None:
            snapshot.release()

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return as_text.text(of_table(self))

    def _repr_html_(self) -> str:
        return as_html.fragment(of_table(self))

    def __reduce__(self) -> Any:
        raise DataError("A Table cannot be pickled. Send the data, and load it in the worker.")


def source_of(data: Any) -> Source:
    if not isinstance(data, Table):
        return open_source(data)
    if data._snapshot is None:
        raise DataError("The table is closed. Load it again.")
    return data._snapshot


def load(data: Any, **reader_options: Any) -> Table:
    """Takes a snapshot of a frame or file, for many calls to share its encoding.

    The options settle what a CSV file leaves open: `delimiter`, `encoding`, `header`, `footer`,
    `decimal`, `dayfirst`, `missing` and `types`.

    >>> with load(pd.DataFrame({"id": [1, 2, 3]})) as table:
    ...     table.columns, len(table)
    (['id'], 3)
    """
    if is_spark_frame(data):
        raise DataError("load is not offered on Spark. Call cache() on the DataFrame instead.")
    session.current()  # Java starts while the file is read.
    source = open_source(data, **reader_options) if reader_options else source_of(data)
    return Table(Snapshot(source))
