"""Passes over a file's rows, made until one has read every block as the whole file demands."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial

import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input.csv import doubts
from rapidash._input.csv.body import Body
from rapidash._input.csv.columns import TEXT, Column
from rapidash._input.names import REPEATED, positions_by_name
from rapidash._input.options import CsvOptions
from rapidash._input.source import Block, Unusable, Values
from rapidash._threads import in_parallel


class Passes:
    """Each failed pass rules out a dialect or a spelling, so they come to an end."""

    def __init__(
        self, body: Body, names: Mapping[int, str], options: CsvOptions, warn: Callable[[str], None]
    ) -> None:
        self._body, self._names, self._options, self._warn = body, names, options, warn
        self._forget_types()

    def _forget_types(self) -> None:
        fields, delimiter = list(self._names), self._body.dialects[0].delimiter
        self.columns = {
            name: Column(name, fields[place], self._options, delimiter)
            for name, place in positions_by_name(list(self._names.values())).items()
            if place is not None
        }
        self._shown: dict[str, set[str | bool]] = {}

    def named(self, names: Sequence[str]) -> list[Column]:
        """A repeated name has no column."""
        return [self.columns[name] for name in names if name in self.columns]

    def blocks(self, names: Sequence[str]) -> Iterator[Block]:
        columns = self.named(names)
        for column in columns:
            column.fits = {}

        def convert(number: int, cells: list[pa.Array]) -> list[Values | Unusable]:
            values = {c.name: c.convert(own, number) for c, own in zip(columns, cells, strict=True)}
            return [values.get(name, REPEATED) for name in names]

        return self._body.blocks([column.field for column in columns], convert)

    def confirm(self, names: Sequence[str]) -> bool:
        if not self._is_uniform(names):
            return False
        columns = [column for column in self.named(names) if column.ambiguity is None]
        for column in columns:
            if (example := column.example) and not column.trusts_point:
                shown = self._shown_choices(names)[column.spelling.type]
                doubts.settle_ambiguity(column, example, shown, self._body.dialects[0].delimiter)
        if any(column.ambiguity is not None or not column.fits_all_blocks() for column in columns):
            return False
        if doubts.make_floats_exact(columns):
            return False
        for column in self.named(names):
            if not column.is_settled:
                self._judge(column)
                column.is_settled = True
        return True

    def settle(self, names: Sequence[str]) -> None:
        """Learns the types, and keeps no values."""
        self._repeat(names, self.confirm)

    def _repeat(self, names: Sequence[str], is_done: Callable[[Sequence[str]], bool]) -> None:
        while True:
            in_parallel(partial(_discard, block) for block in self.blocks(names))
            if is_done(names):
                return

    def _is_uniform(self, names: Sequence[str]) -> bool:
        """Whether the pass read all blocks in one dialect, and each column in one spelling."""
        if not self._body.confirm():
            self._forget_types()
            return False
        return all(column.fits_all_blocks() for column in self.named(names))

    def _shown_choices(self, read: Sequence[str]) -> dict[str, set[str | bool]]:
        """Reads every column, so that none depends on which others a call needs."""
        if not self._shown:
            columns = self.columns.values()
            if unread := [c.name for c in columns if c.name not in read and not c.is_settled]:
                self._repeat(unread, self._is_uniform)
            self._shown = {kind: doubts.shown_choices(columns, kind) for kind in ("number", "date")}
        return self._shown

    def _judge(self, column: Column) -> None:
        """Fails if the column is not what the options say. Warns if it is text by mistake."""
        name, own, dayfirst = column.name, column.spelling, self._options.dayfirst
        if dayfirst is not None and own.choice is (not dayfirst):
            raise DataError(
                f"column '{name}' has dates that do not exist with dayfirst={dayfirst}. "
                f"Pass dayfirst={own.choice}, or leave it out."
            )
        if own is not TEXT or column.declared == "text":
            return
        first_rows = self._body.first_rows
        numbers = range(column.first_text_block or 0, len(first_rows) - 1)
        blocks = ((first_rows[n], self._body.cells(n, column.field)) for n in numbers)
        column.why_text = reason = doubts.why_text(column, blocks, self._options.decimal)
        if column.declared:
            raise DataError(
                f"column '{name}' is not of type {column.declared}: {reason}. "
                "Mend the cell, list its word in `missing`, or change `types`."
            )
        cells = [*column.sample, *re.findall("holds '(.*)'$", reason or "")]
        if reason and not any(re.fullmatch(doubts.LEADING_ZERO, cell) for cell in cells):
            self._warn(
                f"column '{name}' is compared as text, since {reason}. "
                "Give its type in `types`, or list the words for no value in `missing`"
            )


def _discard(block: Block) -> None:
    block()
