"""Polars frames. A lazy one has been collected once, so its rows cannot come in another order."""

import sys
from collections.abc import Sequence
from typing import Any

import pyarrow as pa

from rapidash._output.changes import Changes, Mask, Original, literal_objects


class PolarsOriginal(Original):
    def __init__(self, frame: Any, is_lazy: bool) -> None:
        self._frame, self._is_lazy = frame, is_lazy

    def split(self, is_bad: Mask) -> tuple[Any, Any]:
        mask = sys.modules["polars"].Series(is_bad)
        return self._as_given(self._frame.filter(~mask)), self._as_given(self._frame.filter(mask))

    def changed(self, changes: Sequence[Changes]) -> tuple[Any, list[Changes]]:
        polars, frame, made = sys.modules["polars"], self._frame.clone(), []
        for each in changes:
            # By position, since an expression reads a name such as `^a.*$` as a pattern.
            at = frame.get_column_index(each.name)
            pool = frame.to_series(at)
            if pool.dtype == polars.Object:
                values = [*pool.to_list(), *literal_objects(each.literals)]
                fits = each.literals.array.is_valid().to_numpy()
                indexer = (own := each.fitting(fits)).indexer(frame.height)
                new = polars.Series(each.name, [values[i] for i in indexer], dtype=polars.Object)
            else:
                array = each.literals.array.combine_chunks()
                literals = polars.Series(each.name, array if len(array) else pa.nulls(0))
                literals = literals.cast(pool.dtype, strict=False)
                own = each.fitting(literals.is_not_null().to_numpy())
                new = polars.concat([pool, literals]).gather(own.indexer(frame.height))
            frame.replace_column(at, new)
            made.append(own)
        return self._as_given(frame), made

    def _as_given(self, frame: Any) -> Any:
        return frame.lazy() if self._is_lazy else frame
