"""Files and loaded tables, which come back as pandas frames. They are read when that is asked."""

from __future__ import annotations

import warnings
from collections.abc import Sequence
from typing import Any

import numpy as np
import pyarrow as pa

from rapidash._input import Source, Unusable
from rapidash._input.arrow_types import to_series
from rapidash._input.odd_columns import Ambiguous, Opaque
from rapidash._output.arrow_tables import ArrowOriginal
from rapidash._output.changes import Changes, Mask, Original
from rapidash._output.pandas_frames import PandasOriginal
from rapidash._pandas import pd
from rapidash._staging.snapshot import Snapshot


class FileOriginal(Original):
    def __init__(self, source: Source) -> None:
        self._source = source

    def split(self, is_bad: Mask) -> tuple[pd.DataFrame, pd.DataFrame]:
        return PandasOriginal(self._frame()).split(is_bad)

    def changed(self, changes: Sequence[Changes]) -> tuple[pd.DataFrame, list[Changes]]:
        if isinstance(self._source, Snapshot):
            return PandasOriginal(self._frame()).changed(changes)
        table, made = ArrowOriginal(self._source.whole()).changed(changes)
        return _to_pandas(table), made

    def _frame(self) -> pd.DataFrame:
        if isinstance(self._source, Snapshot):
            return _of_snapshot(self._source)
        return _to_pandas(self._source.whole())


def _to_pandas(table: pa.Table) -> pd.DataFrame:
    """As pandas reads such a file, except that integers stay exact beside missing values."""
    frame: pd.DataFrame = table.to_pandas()
    labels = [str(label) for label in frame.columns]
    for name, column in zip(table.column_names, table.columns, strict=True):
        if pa.types.is_integer(column.type) and labels.count(name) == 1:
            at = labels.index(name)
            if frame.dtypes.iloc[at].kind == "f":
                frame.isetitem(at, to_series(column).array)
    return frame


def _of_snapshot(snapshot: Snapshot) -> pd.DataFrame:
    rows = np.arange(snapshot.rows)
    columns: dict[str, Any] = {}
    for name, column in snapshot.columns.items():
        kind = None if isinstance(column, Unusable) else column.array.type
        is_unkept = isinstance(kind, Opaque) and not isinstance(kind, Ambiguous)
        if kind is None or (is_unkept and snapshot.copy_of(name) is None):
            warnings.warn(
                f"column '{name}' is left out, since a Table does not keep its values. "
                "Audit the frame or the file itself.",
                stacklevel=1,
            )
        elif name not in snapshot.levels:
            columns[name] = snapshot.take(name, rows)
    ordered = {name: columns[name] for name in snapshot.names if name in columns}
    return pd.DataFrame(ordered, index=pd.RangeIndex(snapshot.rows)).set_axis(snapshot.index())
