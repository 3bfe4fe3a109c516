"""Columns that stay in the engine between calls."""

import itertools
import threading
import weakref
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash._engine import session
from rapidash._engine.process import Engine
from rapidash._input import Source, Unusable, Values
from rapidash._input.odd_columns import Opaque
from rapidash._input.taking import take_values
from rapidash._pandas import pd
from rapidash._staging.staged import Staged
from rapidash._threads import in_background, shielded

_ids = itertools.count()


class Snapshot(Source):
    """Columns that nothing can change, from which a new engine can be given the table again."""

    def __init__(self, source: Source) -> None:
        self.names, self.levels = tuple(source.names), source.levels
        self._id = next(_ids)
        self._locks: dict[Engine, threading.Lock] = {}
        staged = Staged(session.current(), source, self.names, may_map=False)
        self._placed = [staged]
        self.release = weakref.finalize(self, _release, self._id, self._placed)
        self.release.atexit = False
        self.rows = source.rows
        self.guessed = dict(source.guessed)
        self._reasons_for_text = {name: source.why_text(name) for name in self.names}
        labels = source.labels()
        self._labels = None if labels is None else labels.copy(deep=True)
        self.columns: dict[str, Values | Unusable] = {**staged.mapped(), **staged.unusable}
        self.unsearchable = staged.unsearchable()
        # The engine gets only the missing rows of these, but a violation shows their values.
        self._copies = {
            name: source.copy_of(name)
            for name, column in self.columns.items()
            if isinstance(column, Values) and isinstance(column.array.type, Opaque)
        }

    def place_in(self, engine: Engine) -> dict[str, Any]:
        """The table's description for an engine, which may have started since the last call."""
        if not self._is_in(engine):
            shielded(lambda: self._move_to(engine))
        return {**self._placed[0].describe(), "id": self._id}

    def _is_in(self, engine: Engine) -> bool:
        return self._placed[0].engine is engine and self._placed[0].is_intact()

    def _move_to(self, engine: Engine) -> None:
        # A lock for each engine, since a forked child may inherit one that is held.
        with self._locks.setdefault(engine, threading.Lock()):
            if not self._is_in(engine):
                before = self._placed[0]
                self._placed[0] = staged = Staged(engine, self, self.names)
                self.columns |= staged.mapped()
                if before.engine is engine:
                    before.delete()

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        columns = [self.columns[name] for name in names]
        return [
            Values(column.array[:head], column.numbers_as_text)
            if isinstance(column, Values) and head is not None
            else column
            for column in columns
        ]

    def heads(self, names: Sequence[str]) -> Iterator[Sequence[Values | Unusable]]:
        return iter(())

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        if copy := self.copy_of(name):
            return copy.take(name, rows)
        column = self.columns[name]
        assert isinstance(column, Values)
        return take_values(column, rows)

    def why_text(self, name: str) -> str | None:
        return self._reasons_for_text[name]

    def copy_of(self, name: str) -> Source | None:
        return self._copies.get(name)

    def labels(self) -> "pd.Index[Any] | None":
        return self._labels


def _release(table_id: int, placed: list[Staged]) -> None:
    staged = placed[0]

    def close() -> None:
        try:
            staged.engine.call({"call": "close_table", "id": table_id})
        finally:
            staged.delete()

    if staged.engine.is_ours():
        in_background(close)
