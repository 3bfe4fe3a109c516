"""A CSV file. Its dialect and types are guesses, which every block of every pass checks."""

import contextlib
import itertools
import re
import warnings
from collections.abc import Iterator, Mapping, Sequence
from functools import cached_property, partial
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from rapidash._errors import DataError, OptionError
from rapidash._input.csv import doubts
from rapidash._input.csv.body import Body
from rapidash._input.csv.columns import TEXT, Column
from rapidash._input.csv.layout import bare_missing_words, find_layout
from rapidash._input.csv.text import Text
from rapidash._input.csv.totals import leave_out_totals
from rapidash._input.names import REPEATED, positions_by_name
from rapidash._input.options import CsvOptions, suggestion
from rapidash._input.source import Block, Source, Unusable, Values
from rapidash._input.taking import take_values
from rapidash._threads import in_parallel

# Each typed column doubles the readings that a violation in the head must hold under.
_MOST_TYPED_IN_HEAD = 5
_KEPT_BLOCKS = 32


class CsvSource(Source):
    outlives_file = True

    def __init__(self, path: Path, options: CsvOptions) -> None:
        self._path, self._options = path, options
        self._said: set[str] = set()
        with self._reading():
            text = Text(path, options.encoding)
            self._layout = layout = find_layout(text, options)
            self._body = body = Body(text, layout)
            self._footer = options.footer or 0
            if options.footer is None:
                self._footer, offset = leave_out_totals(body)
                if self._footer:
                    line = text.line_at(offset)
                    self._warn(f"line {line} holds totals, and is left out; footer=0 keeps it")
            else:
                body.leave_out(options.footer)
            self._fields = self._named_fields()
        for warning in layout.warnings:
            self._warn(warning)
        self.names = list(dict.fromkeys(self._fields.values()))
        for name in options.types if isinstance(options.types, Mapping) else ():
            if name not in self.names:
                hint = suggestion(name, list(self.names))
                raise OptionError(f"`types` names no column '{name}'.{hint}")
        self._forget_types()

    def _named_fields(self) -> dict[int, str]:
        """A column with neither a name nor a value is none."""
        names, sample = self._layout.names, self._layout.sample
        unsure = [
            field
            for field, name in enumerate(names)
            if not name and not any(any(row.cells[field : field + 1]) for row in sample)
        ]

        def filled(_: int, columns: list[pa.Array]) -> set[int]:
            return {f for f, c in zip(unsure, columns, strict=True) if c.null_count < len(c)}

        empty = set(unsure).difference(*self._body.scan(unsure, filled) if unsure else ())
        return {f: name or f"column{f + 1}" for f, name in enumerate(names) if f not in empty}

    def _forget_types(self) -> None:
        types, fields = self._options.types, list(self._fields)
        self._delimiter = self._body.dialects[0].delimiter
        self._columns = {
            name: Column(
                name,
                fields[place],
                types.get(name) if isinstance(types, Mapping) else types,
                self._options,
                self._delimiter,
            )
            for name, place in positions_by_name(list(self._fields.values())).items()
            if place is not None
        }
        self._settled: set[str] = set()
        self._shown: dict[str, set[str | bool]] = {}
        self._reasons: dict[str, str | None] = {}
        self._head: dict[str, Values] = {}
        self._kept: dict[tuple[str, int, int], pa.Array] = {}

    @contextlib.contextmanager
    def _reading(self) -> Iterator[None]:
        try:
            yield
        except DataError as error:
            if f"'{self._path}'" in str(error):
                raise
            raise DataError(f"cannot read '{self._path}': {error}") from None

    def _warn(self, message: str) -> None:
        if message not in self._said:
            self._said.add(message)
            warnings.warn(f"in '{self._path}', {message}.", stacklevel=1)

    @cached_property
    def rows(self) -> int:  # type: ignore[override]
        if not self._body.first_rows:
            self._settle([])
        self._warn_of_empty_rows()
        return self._body.first_rows[-1]

    def _named(self, names: Sequence[str]) -> list[Column]:
        return [self._columns[name] for name in names if name in self._columns]

    def blocks(self, names: Sequence[str]) -> Iterator[Block]:
        columns = self._named(names)
        for column in columns:
            column.fits = {}

        def convert(number: int, cells: list[pa.Array]) -> list[Values | Unusable]:
            pairs = zip(columns, cells, strict=True)
            values = {c.name: c.convert(own, number) for c, own in pairs}
            return [values.get(name, REPEATED) for name in names]

        return self._body.blocks([column.field for column in columns], convert)

    def confirm(self, names: Sequence[str]) -> bool:
        if not self._fits(names):
            return False
        columns = [column for column in self._named(names) if column.ambiguity is None]
        for column in columns:
            if example := column.example:
                shown = self._shown_choices(names)[column.spelling.type]
                doubts.settle_ambiguity(column, example, shown, self._delimiter)
        if any(column.ambiguity is not None or not column.fits_all_blocks() for column in columns):
            return False
        doubts.keep_equal_numbers_equal(columns)
        if not all(column.fits_all_blocks() for column in columns):
            return False
        self._settled.update(names)
        self._warn_of_empty_rows()
        for column in columns:
            self._judge(column)
        return True

    def _fits(self, names: Sequence[str]) -> bool:
        """Whether the pass read all blocks in one dialect, and each column in one spelling."""
        with self._reading():
            if not self._body.confirm():
                self._forget_types()
                return False
        return all(column.fits_all_blocks() for column in self._named(names))

    def _settle(self, names: Sequence[str]) -> None:
        """Makes passes that keep no values."""
        while True:
            in_parallel(partial(_discard, block) for block in self.blocks(names))
            if self.confirm(names):
                return

    def _shown_choices(self, read: Sequence[str]) -> dict[str, set[str | bool]]:
        """Needs every column, so that none depends on which others a call reads."""
        if not self._shown:
            unread = [name for name in self._columns if name not in {*read, *self._settled}]
            while unread:
                in_parallel(partial(_discard, block) for block in self.blocks(unread))
                unread = [] if self._fits(unread) else unread
            columns = self._columns.values()
            self._shown = {each: doubts.shown_choices(columns, each) for each in ("number", "date")}
        return self._shown

    def _warn_of_empty_rows(self) -> None:
        if self._options.empty_rows is None and "empty" not in self._said:
            self._said.add("empty")
            if found := self._body.empty_lines():
                count, line = found
                more = f", like {count - 1:,} more," if count > 1 else ""
                self._warn(
                    f"line {line}{more} has no values, and is left out. empty_rows='keep' reads "
                    "it as a row of missing values, and empty_rows='skip' ends this warning"
                )

    def _judge(self, column: Column) -> None:
        name, own, dayfirst = column.name, column.spelling, self._options.dayfirst
        if own.type == "date" and dayfirst is not None and own.choice is (not dayfirst):
            raise DataError(
                f"cannot read '{self._path}': column '{name}' has dates that do not exist with "
                f"dayfirst={dayfirst}. Pass dayfirst={own.choice}, or leave it out."
            )
        if own is not TEXT or column.declared == "text":
            return
        if name not in self._reasons:
            numbers = range(column.first_text_block or 0, len(self._body.first_rows) - 1)
            blocks = (
                (self._body.first_rows[n], self._body.cells(n, column.field)) for n in numbers
            )
            self._reasons[name] = doubts.why_text(column, blocks, self._options.decimal)
        if column.declared:
            raise DataError(
                f"cannot read '{self._path}': column '{name}' is not of type {column.declared}: "
                f"{self._reasons[name]}. Mend the cell, list its word in `missing`, "
                "or change `types`."
            )
        self._warn_of_text(column, self._reasons[name])

    def _warn_of_text(self, column: Column, reason: str | None) -> None:
        cells = [*column.sample.to_pylist(), *re.findall("holds '(.*)'$", reason or "")]
        if reason and not any(re.fullmatch(doubts.LEADING_ZERO, cell) for cell in cells):
            self._warn(
                f"column '{column.name}' is compared as text, since {reason}. "
                "Give its type in `types`, or list the words for no value in `missing`"
            )

    def why_text(self, name: str) -> str | None:
        return self._reasons.get(name)

    def heads(self, names: Sequence[str]) -> Iterator[Sequence[Values | Unusable]]:
        columns = self._named(names)
        is_worthwhile = self._body.is_large and len(columns) == len(names)
        if not is_worthwhile or not (head := self._body.head([each.field for each in columns])):
            return
        readings = []
        for column, cells in zip(columns, head, strict=True):
            self._head[column.name] = values = column.convert(cells, 0)
            if column.example or column.may_turn_to_numbers:
                return
            text = TEXT.values(column.as_text(cells))
            readings.append([values] if column.spelling is TEXT else [values, text])
        if sum(len(each) > 1 for each in readings) <= _MOST_TYPED_IN_HEAD:
            yield from itertools.product(*readings)

    def may_hold_text(self, name: str) -> bool:
        """Goes by the head. A column that turns to text further down has a warning of its own."""
        column = self._columns.get(name)
        if column is None or not (head := self._body.head([column.field])):
            return False
        self._head[name] = column.convert(head[0], 0)
        return column.spelling is TEXT

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        # Text stays text, whatever follows.
        known = [
            self._head[n] for n in names if n in self._head and self._columns[n].spelling is TEXT
        ]
        if (
            head
            and len(known) == len(names)
            and all(e.array.type == pa.string() and len(e.array) >= head for e in known)
        ):
            return [Values(each.array[:head]) for each in known]
        blocks = in_parallel(self.blocks(names))
        while not self.confirm(names):
            blocks = in_parallel(self.blocks(names))
        return [_joined(parts, head) for parts in zip(*blocks, strict=True)]

    def as_written(self, name: str) -> Iterator[pa.Array]:
        """A column's cells, a block at a time, with no type and no words for a missing value."""
        field = self._columns[name].field
        for number in range(len(self._body.first_rows) - 1 if self.rows else 0):
            yield self._body.cells(number, field, as_written=True)

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        if name not in self._settled:
            if name in self._head and (rows < len(self._head[name].array)).all():
                return take_values(self._head[name], rows)
            self._settle([name])
        column, first_rows = self._columns[name], self._body.first_rows
        distinct, places = np.unique(rows, return_inverse=True)
        groups = np.split(distinct, np.searchsorted(distinct, first_rows[1:-1]))

        def gather(number: int, own: npt.NDArray[np.int64]) -> pa.Array:
            key = name, first_rows[number], first_rows[number + 1]
            if (cells := self._kept.get(key)) is None:
                cells = self._body.cells(number, column.field)
                if len(self._kept) < _KEPT_BLOCKS:
                    self._kept[key] = cells
            return cells.take(own - first_rows[number])

        found = in_parallel([partial(gather, n, own) for n, own in enumerate(groups) if len(own)])
        cells = pa.concat_arrays([pa.array([], pa.string()), *found])
        return take_values(column.convert(cells), places)

    @property
    def guessed(self) -> Mapping[str, Any]:  # type: ignore[override]
        if not self._settled.issuperset(self.names):
            self._settle(self.names)
        options, dialect, columns = self._options, self._body.dialects[0], self._columns.values()

        def choice(kind: str) -> Any:
            chosen = doubts.shown_choices(columns, kind)
            return next(iter(chosen)) if len(chosen) == 1 else None

        has_marks = any(column.spelling.choice in (".", ",") for column in columns)
        words = bare_missing_words(self._layout).union(*(each.missing_words for each in columns))
        return {
            "delimiter": dialect.delimiter or None,
            "quote": dialect.quote or "none",
            "escape": dialect.escape or "none",
            "encoding": self._body.text.encoding,
            "header": self._layout.header,
            "footer": self._footer,
            "empty_rows": options.empty_rows or "skip",
            "decimal": options.decimal or choice("number") or ("." if has_marks else None),
            "dayfirst": choice("date") if options.dayfirst is None else options.dayfirst,
            "missing": sorted(words),
            "types": {column.name: column.spelling.type for column in columns},
        }


def _discard(block: Block) -> None:
    block()


def _joined(parts: Sequence[Values | Unusable], head: int | None) -> Values | Unusable:
    if isinstance(parts[0], Unusable):
        return parts[0]
    chunks = [chunk for part in parts if isinstance(part, Values) for chunk in part.array.chunks]
    return Values(pa.chunked_array(chunks).slice(0, head), parts[0].numbers_as_text)
