"""A CSV file. Its dialect and types are guesses, which every block of every pass checks."""

import contextlib
import itertools
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._errors import DataError, OptionError
from rapidash._input.csv import doubts
from rapidash._input.csv.body import Body
from rapidash._input.csv.columns import TEXT, Column
from rapidash._input.csv.layout import bare_missing_words, find_layout
from rapidash._input.csv.passes import Passes
from rapidash._input.csv.text import Text
from rapidash._input.csv.totals import leave_out_totals
from rapidash._input.odd_columns import OddType
from rapidash._input.options import CsvOptions, suggestion
from rapidash._input.source import Block, Source, Unusable, Values
from rapidash._input.taking import take_values
from rapidash._pandas import pd
from rapidash._threads import in_parallel

# Each typed column doubles the readings that a violation in the head must hold under.
_MOST_TYPED_IN_HEAD = 5
# A report takes a few values from the same blocks for one rule after another.
_KEPT_BLOCKS = 32


class CsvSource(Source):
    counts_rows = True
    outlives_file = True

    def __init__(self, path: Path, options: CsvOptions) -> None:
        self._path, self._options = path, options
        self._warn = partial(_warn, path)
        self._kept: dict[tuple[str, int, int], pa.Array] = {}
        self._minds_empty_rows = options.empty_rows is None
        with self._naming_file():
            text = Text(path, options.encoding)
            self._layout = find_layout(text, options)
            self.body = Body(text, self._layout, options.footer or 0)
            totals = leave_out_totals(self.body) if options.footer is None else None
            names = self.body.column_names()
        for warning in self._layout.warnings:
            self._warn(warning)
        if totals:
            self._warn(f"line {totals} holds totals, and is left out; footer=0 keeps it")
        self.names = list(dict.fromkeys(names.values()))
        for name in options.types if isinstance(options.types, Mapping) else ():
            if name not in self.names:
                hint = suggestion(name, list(self.names))
                raise OptionError(f"`types` names no column '{name}'.{hint}")
        self._passes = Passes(self.body, names, options, self._warn)

    @contextlib.contextmanager
    def _naming_file(self) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            if f"'{self._path}'" in str(error):
                raise
            raise DataError(f"cannot read '{self._path}': {error}") from None

    @property
    def rows(self) -> int:  # type: ignore[override]
        self._settle([])
        return self.body.first_rows[-1]

    def blocks(self, names: Sequence[str]) -> Iterator[Block]:
        return self._passes.blocks(names)

    def confirm(self, names: Sequence[str]) -> bool:
        with self._naming_file():
            is_confirmed = self._passes.confirm(names)
        if is_confirmed:
            self._settle([])
        return is_confirmed

    def _settle(self, names: Sequence[str]) -> None:
        """Makes sure that the rows have been counted, and that these columns have their types."""
        if not self.body.first_rows or not all(c.is_settled for c in self._passes.named(names)):
            with self._naming_file():
                self._passes.settle(names)
        minds, self._minds_empty_rows = self._minds_empty_rows, False
        if minds and (found := self.body.empty_lines()):
            count, line = found
            more = f", like {count - 1:,} more," if count > 1 else ""
            self._warn(
                f"line {line}{more} has no values, and is left out. empty_rows='keep' reads "
                "it as a row of missing values, and empty_rows='skip' ends this warning"
            )

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        texts = [c.head for c in self._passes.named(names) if c.head and c.has_text_head]
        if head and len(texts) == len(names) and all(len(each.array) >= head for each in texts):
            return [Values(each.array[:head]) for each in texts]
        blocks = in_parallel(self.blocks(names))
        while not self.confirm(names):
            blocks = in_parallel(self.blocks(names))
        return [_joined(parts, head) for parts in zip(*blocks, strict=True)]

    def heads(self, names: Sequence[str]) -> Iterator[Sequence[Values | Unusable]]:
        columns = self._passes.named(names)
        is_worthwhile = self.body.is_large and len(columns) == len(names)
        if not is_worthwhile or not (head := self.body.head([each.field for each in columns])):
            return
        readings = []
        for column, cells in zip(columns, head, strict=True):
            values = column.convert_head(cells)
            if column.example or column.may_turn_to_numbers:
                return
            text = TEXT.values(column.as_text(cells))
            readings.append([values] if column.has_text_head else [values, text])
        typed = sum(not column.has_text_head for column in columns)
        if typed <= _MOST_TYPED_IN_HEAD and not doubts.make_floats_exact(columns):
            yield from itertools.product(*readings)

    def may_hold_text(self, name: str) -> bool:
        """Goes by the head. A column that turns to text further down has a warning of its own."""
        column = self._passes.columns.get(name)
        if column is None or not (head := self.body.head([column.field])):
            return False
        column.convert_head(head[0])
        return column.has_text_head

    def why_text(self, name: str) -> str | None:
        return next((column.why_text for column in self._passes.named([name])), None)

    def as_written(self, name: str) -> Iterator[pa.Array]:
        """A column's cells, a block at a time, with no type and no words for a missing value."""
        self._settle([])
        for number in range(len(self.body.first_rows) - 1):
            yield self.body.cells(number, self._passes.columns[name].field, as_written=True)

    def column(self, name: str) -> Column:
        """With its type settled."""
        self._settle([name])
        return self._passes.columns[name]

    def whole_as_written(self) -> pa.Table:
        self._settle([])
        names, blocks = self.body.column_names(), range(len(self.body.first_rows) - 1)
        columns = [[self.body.cells(n, field, as_written=True) for n in blocks] for field in names]
        return pa.Table.from_arrays([*map(pa.chunked_array, columns)], list(names.values()))

    def whole(self) -> pa.Table:
        """A column that no Arrow type holds exactly stays text."""
        typed = dict(zip(self.names, map(_plain, self.read(self.names)), strict=True))
        if all(column is not None for column in typed.values()):
            return pa.table(typed)
        text = self.whole_as_written()
        pairs = zip(text.column_names, text.columns, strict=True)
        columns = [cells if typed[name] is None else typed[name] for name, cells in pairs]
        return pa.Table.from_arrays(columns, text.column_names)

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        column = self._passes.columns[name]
        if not column.is_settled and column.head and (rows < len(column.head.array)).all():
            return take_values(column.head, rows)
        self._settle([name])
        column, first_rows = self._passes.columns[name], self.body.first_rows
        distinct, places = np.unique(rows, return_inverse=True)
        groups = np.split(distinct, np.searchsorted(distinct, first_rows[1:-1]))

        def gather(number: int, own: npt.NDArray[np.int64]) -> pa.Array:
            key = name, first_rows[number], first_rows[number + 1]
            if (cells := self._kept.get(key)) is None:
                cells = self.body.cells(number, column.field)
                if len(self._kept) < _KEPT_BLOCKS:
                    self._kept[key] = cells
            return cells.take(own - first_rows[number])

        found = in_parallel([partial(gather, n, own) for n, own in enumerate(groups) if len(own)])
        cells = pa.concat_arrays([pa.array([], pa.string()), *found])
        return take_values(column.convert(cells), places)

    @property
    def guessed(self) -> Mapping[str, Any]:  # type: ignore[override]
        self._settle(self.names)
        options, dialect = self._options, self.body.dialects[0]
        columns = self._passes.columns.values()

        def choice(kind: str) -> Any:
            chosen = doubts.shown_choices(columns, kind)
            return next(iter(chosen)) if len(chosen) == 1 else None

        has_marks = any(c.spelling.choice == "." and c.ambiguity is None for c in columns)
        words = bare_missing_words(self._layout).union(*(each.missing_words for each in columns))
        return {
            "delimiter": dialect.delimiter or None,
            "quote": dialect.quote or "none",
            "escape": dialect.escape or "none",
            "encoding": self.body.text.encoding,
            "header": self._layout.header,
            "footer": self.body.footer,
            "empty_rows": options.empty_rows or "skip",
            "decimal": options.decimal or choice("number") or ("." if has_marks else None),
            "dayfirst": choice("date") if options.dayfirst is None else options.dayfirst,
            "missing": sorted(words),
            "types": {column.name: column.spelling.type for column in columns},
        }


def _warn(path: Path, message: str) -> None:
    warnings.warn(f"in '{path}', {message}.", stacklevel=1)


def _plain(column: Values | Unusable) -> pa.Array | pa.ChunkedArray | None:
    if isinstance(column, Unusable):
        return None
    if not column.numbers_as_text and not isinstance(column.array.type, OddType):
        return column.array
    try:
        return pa.array(take_values(column, np.arange(len(column.array))), from_pandas=True)
    except (pa.ArrowInvalid, TypeError):
        return None


def _joined(parts: Sequence[Values | Unusable], head: int | None) -> Values | Unusable:
    if isinstance(parts[0], Unusable):
        return parts[0]
    chunks = [chunk for part in parts if isinstance(part, Values) for chunk in part.array.chunks]
    return Values(pa.chunked_array(chunks).slice(0, head), parts[0].numbers_as_text)
