"""The rows of a file, read a block at a time. Each block checks the guess of the dialect."""

import itertools
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple, TypeVar

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input.csv.cells import Cells, MisshapenError, Records, read_cells
from rapidash._input.csv.dialects import Dialect
from rapidash._input.csv.encodings import is_utf8
from rapidash._input.csv.layout import Layout
from rapidash._input.csv.text import Text
from rapidash._input.names import within_row_limit
from rapidash._input.source import HEAD_ROWS
from rapidash._threads import in_parallel

T = TypeVar("T")
Offsets = npt.NDArray[np.int32]

# Large enough to hide the cost of a call for each column and of a scratch file for each block.
_BLOCK_BYTES = 1 << 22
_BYTES_A_COLUMN = 1 << 17
_LARGEST_BLOCK = 1 << 25
_MOST_BLOCKS = 2000


class _Extent(NamedTuple):
    start: int
    end: int
    rows: int
    empty_rows: int
    may_hide_rows: bool


class Body:
    """A pass draws its `blocks`, runs them on any threads, and ends with `confirm`."""

    def __init__(self, text: Text, layout: Layout, footer: int) -> None:
        self.text = text
        self.shape = layout.shape
        self.dialects = layout.dialects
        self.first_rows: list[int] = []
        """After a pass, the first row of each block, and then the number of rows."""

        self._layout = layout
        self._extents: dict[int, _Extent] = {}
        self._faults: dict[int, tuple[int, bytes, MisshapenError | None]] = {}
        self.leave_out(footer)

    @property
    def is_large(self) -> bool:
        return self.end > _BLOCK_BYTES

    def leave_out(self, footer: int) -> None:
        """Ends the table above that many lines, not counting blank ones."""
        self.footer, self.first_rows = footer, []
        start, size = self._layout.start, 1 << 12
        self.end = end = self.text.end
        while footer:
            lines = self.text.read(max(start, end - size), end).splitlines(keepends=True)
            filled = [number for number, line in enumerate(lines) if line.strip()]
            if len(filled) > footer:
                self.end -= sum(map(len, lines[filled[-footer] :]))
                break
            if end - size <= start:
                self.end = min(start, end)
                break
            size *= 4

    def column_names(self) -> dict[int, str]:
        """By field. A column with neither a name nor a value is none."""
        names = dict(enumerate(self._layout.names))
        seen = {f for row in self._layout.sample for f, cell in enumerate(row.cells) if cell}
        unsure = [field for field, name in names.items() if not name and field not in seen]

        def filled(_: int, columns: list[pa.Array]) -> set[int]:
            return {f for f, c in zip(unsure, columns, strict=True) if c.null_count < len(c)}

        seen.update(*self.scan(unsure, filled) if unsure else ())
        return {f: name or f"column{f + 1}" for f, name in names.items() if name or f in seen}

    def blocks(
        self, fields: Sequence[int], use: Callable[[int, list[pa.Array]], T]
    ) -> Iterator[Callable[[], T]]:
        """Each gives its number and the cells of the fields to `use`. There is at least one."""
        self._extents, self._faults = {}, {}
        start, end = self._layout.start, self.end
        size = max(_BLOCK_BYTES, _BYTES_A_COLUMN * len(fields), (end - start) // _MOST_BLOCKS)
        blocks = self.dialects[0].blocks(self.text, start, end, min(size, _LARGEST_BLOCK))

        def run(number: int, start: int, data: bytes) -> T:
            return use(number, self._read(number, start, data, fields))

        for number, block in enumerate(blocks if start < end else [(end, b"")]):
            if self._faults:
                return
            yield partial(run, number, *block)

    def _read(self, number: int, start: int, data: bytes, fields: Sequence[int]) -> list[pa.Array]:
        dialect, fault = self.dialects[0], None
        try:
            if is_utf8(data):
                cells = read_cells(data, dialect, self.shape, fields)
                hides = self._may_hide_rows(data, cells)
                end = start + len(data)
                self._extents[number] = _Extent(start, end, cells.rows, cells.empty_rows, hides)
                return cells.columns
        except MisshapenError as error:
            fault = error
        self._faults[number] = start, data, fault
        return [pa.array([], pa.string()) for _ in fields]

    def _may_hide_rows(self, data: bytes, cells: Cells) -> bool:
        """Whether two quotes join lines that would each be a row, if quotes meant nothing."""
        for unquoted in [each for each in self.dialects[1:] if not each.quote]:
            if self.dialects[0].has_marks(data):
                if lines := self._try(data, unquoted, []):
                    return lines.rows + lines.empty_rows > cells.rows + cells.empty_rows
                self.dialects = [each for each in self.dialects if each.quote]
        return False

    def _try(self, data: bytes, dialect: Dialect, fields: Sequence[int]) -> Cells | None:
        try:
            return read_cells(data, dialect, self.shape, fields)
        except MisshapenError:
            return None

    def confirm(self) -> bool:
        """False if the pass has shown another dialect or encoding, and must be made again."""
        if self._faults:
            self.first_rows = []
            self._revise(*self._faults[min(self._faults)])
            return False
        extents = [self._extents[number] for number in range(len(self._extents))]
        hiding = next((extent for extent in extents if extent.may_hide_rows), None)
        if hiding and not all(dialect.quote for dialect in self.dialects):
            data, records = self._records(hiding)
            spans = itertools.pairwise(records.offsets.tolist())
            at = next(a for a, b in spans if len(data[a:b].splitlines()) > 1)
            raise DataError(
                f"the quote on line {self.text.line_at(hiding.start + at)} may open a cell of "
                "several lines, or be a plain character. Pass quote='\"' or quote='none'."
            )
        self.first_rows = list(itertools.accumulate((each.rows for each in extents), initial=0))
        within_row_limit(self.first_rows[-1])
        return True

    def _revise(self, start: int, data: bytes, fault: MisshapenError | None) -> None:
        if fault is None:
            self.text.change_encoding(start, data)
            self.leave_out(self.footer)
            return
        failed, *others = self.dialects
        while others and not others[0].could_mend(data, failed):
            others.pop(0)
        if not others:
            offset, what = fault.args
            raise DataError(f"line {self.text.line_at(start + offset)} {what}")
        self.dialects = others

    def scan(self, fields: Sequence[int], use: Callable[[int, list[pa.Array]], T]) -> list[T]:
        """Makes passes until one is confirmed."""
        while True:
            results = in_parallel(self.blocks(fields, use))
            if self.confirm():
                return results

    def cells(self, number: int, field: int, as_written: bool = False) -> pa.Array:
        """A column of one block of the last pass."""
        shape = replace(self.shape, quoted_fields=()) if as_written else self.shape
        data = self._data(self._extents[number])
        return read_cells(data, self.dialects[0], shape, [field]).columns[0]

    def above(self) -> bytes:
        """All that comes before the first row."""
        return self.text.read(0, self._layout.start)

    def below(self) -> bytes:
        return self.text.read(max(self.end, self._layout.start), self.text.end)

    def row_spans(self) -> Iterator[tuple[int, bytes, Offsets, Offsets]]:
        """For each block of the last pass: its first row, its bytes, and where its rows lie."""
        for number, first in enumerate(self.first_rows[:-1]):
            extent = self._extents[number]
            if extent.start < extent.end:
                data, records = self._records(extent)
                is_row, offsets = records.are_rows(self.shape), records.offsets
                yield (
                    first,
                    data[: self.end - extent.start],
                    offsets[:-1][is_row],
                    offsets[1:][is_row],
                )

    def head(self, fields: Sequence[int]) -> list[pa.Array] | None:
        """The first rows, if every dialect that it may have agrees on them."""
        start, sample = self._layout.start, self._layout.sample
        if not sample or self.end <= start:
            return None
        size = min(_LARGEST_BLOCK, HEAD_ROWS * (sample[-1].end - start) // len(sample))
        _, data = next(self.dialects[0].blocks(self.text, start, self.end, size))
        if not is_utf8(data) or not (cells := self._try(data, self.dialects[0], fields)):
            return None
        others = [each for each in self.dialects[1:] if each.could_mend(data, self.dialects[0])]
        agree = all(self._try(data, other, fields) in (None, cells) for other in others)
        return cells.columns if agree else None

    def empty_lines(self) -> tuple[int, int] | None:
        """How many rows of the last pass had no value, and the line of the first."""
        extents = sorted(extent for extent in self._extents.values() if extent.empty_rows)
        if not extents:
            return None
        _, records = self._records(extents[0])
        offset = int(records.offsets[np.argmax(records.empty_rows(self.shape.width))])
        return sum(e.empty_rows for e in extents), self.text.line_at(extents[0].start + offset)

    def _records(self, extent: _Extent) -> tuple[bytes, Records]:
        return (data := self._data(extent)), Records(data, self.dialects[0])

    def _data(self, extent: _Extent) -> bytes:
        # The last line may have been given an end that the file lacks.
        data = self.text.read(extent.start, min(extent.end, self.text.end))
        return data.ljust(extent.end - extent.start, b"\n")
