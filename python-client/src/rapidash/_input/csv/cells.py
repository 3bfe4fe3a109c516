"""From a block of text to cells: by Arrow's reader, or by patterns where it is too untidy."""

import codecs
from collections.abc import Collection, Sequence
from dataclasses import dataclass, replace
from functools import reduce
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from rapidash._input.csv.dialects import Dialect
from rapidash._input.csv.strings import (
    Mask,
    all_match,
    as_mask,
    as_value,
    blanked,
    last_bytes,
    trimmed,
    unpacked,
)

BARE_MISSING = ("NA", "NULL", "\\N")
"""What R and databases write for no value, where they put all text in quotes."""

_NOT_UTF8 = b"\xff"


class MisshapenError(Exception):
    """Its arguments are the offset of a record, and what completes "line 7 ..."."""


@dataclass(frozen=True)
class Shape:
    width: int
    """The cells that a row must have."""

    spare: int = 0
    """The empty ones that most rows have beyond those."""

    keeps_empty_rows: bool = False
    quoted_fields: Collection[int] = ()
    """The columns in which `BARE_MISSING` applies."""


class Cells(NamedTuple):
    columns: list[pa.Array]
    """Strings, with null for an empty cell."""

    rows: int
    empty_rows: int


class Records:
    """Every cell of a text, end to end. Several times slower than Arrow's reader, but exact."""

    def __init__(self, data: bytes, dialect: Dialect) -> None:
        marked = pc.replace_substring_regex(
            as_value(data), dialect.cell_and_end, b"\\0" + _NOT_UTF8
        )
        spelled = pc.split_pattern(marked, _NOT_UTF8).flatten()[:-1]
        last = last_bytes(spelled)
        ends = np.flatnonzero((last == ord("\n")) | (last == ord("\r"))) + 1
        self.starts = np.append(0, ends)[:-1]
        self.widths = ends - self.starts
        self.offsets = unpacked(spelled)[0][np.append(0, ends)]
        two_short, one_short = (pc.binary_slice(spelled, 0, end) for end in (-2, -1))
        spelled = pc.if_else(pc.ends_with(spelled, "\r\n"), two_short, one_short).view(pa.string())
        spelled = pc.ascii_trim(spelled, dialect.padding)
        raw = spelled.view(pa.binary())
        self.is_quoted = as_mask(pc.match_substring_regex(raw, f"^(?:{dialect.quoted_cell})$"))
        is_sound = as_mask(pc.match_substring_regex(raw, dialect.sound_bare_cell))
        self.is_broken = self._any(~(self.is_quoted | is_sound))
        inside = _unescaped(pc.binary_slice(raw, 1, -1), dialect.escape_sequence(True))
        cells = pc.if_else(self.is_quoted, inside, _unescaped(raw, dialect.escape_sequence(False)))
        self.cells = trimmed(cells.view(pa.string()), "")
        self._data = data

    def _any(self, flags: Mask) -> Mask:
        return np.logical_or.reduceat(flags, self.starts) if len(flags) else flags

    def empty_rows(self, width: int) -> Mask:
        """A blank line is one only in a single column, where a pair of quotes is a plain row."""
        is_empty = ~self._any(as_mask(self.cells.is_valid()))
        return is_empty & (self.widths > 1 if width > 1 else ~self._any(self.is_quoted))

    def are_rows(self, shape: Shape) -> Mask:
        is_empty = self.empty_rows(shape.width)
        is_filled = self._any(as_mask(self.cells.is_valid())) | ((shape.width == 1) & ~is_empty)
        return is_filled | (is_empty & shape.keeps_empty_rows)

    def read(self, shape: Shape, fields: Sequence[int]) -> Cells:
        has_value, is_empty = as_mask(self.cells.is_valid()), self.empty_rows(shape.width)
        is_row = self.are_rows(shape)
        places = np.arange(len(has_value)) - np.repeat(self.starts, self.widths)
        is_ragged = (self.widths < shape.width) | self._any(has_value & (places >= shape.width))
        for record in np.flatnonzero(self.is_broken | (is_row & ~is_empty & is_ragged))[:1]:
            raise MisshapenError(int(self.offsets[record]), self._fault(record, shape.width))
        starts, widths = self.starts[is_row], self.widths[is_row]
        columns = []
        for field in fields:
            cells = self.cells.take(taken := starts + np.minimum(field, widths - 1))
            if field in shape.quoted_fields:
                is_word = as_mask(pc.is_in(cells, pa.array(BARE_MISSING)))
                cells = blanked(cells, is_word & ~self.is_quoted[taken])
            columns.append(cells)
        return Cells(columns, len(starts), int(is_empty.sum()))

    def _fault(self, record: int, width: int) -> str:
        text = self._data[self.offsets[record] : self.offsets[record + 1]].decode().strip("\r\n")
        if self.is_broken[record]:
            return (
                f"opens a quote that does not close at the end of a cell: {text[:60]!r}. Close it "
                "and double the quotes inside, or pass `escape`, or quote='none'."
            )
        cells = self.widths[record]
        return (
            f"has {cells} cell{'s' * int(cells != 1)} where the header has {width}: {text[:60]!r}. "
            "Mend the line, or pass `delimiter`, `quote`, `escape`, `header` or `footer` if the "
            "table's shape was guessed wrong."
        )


def _unescaped(cells: pa.Array, sequence: str | None) -> pa.Array:
    return pc.replace_substring_regex(cells, sequence, r"\1\2") if sequence else cells


def read_cells(data: bytes, dialect: Dialect, shape: Shape, fields: Sequence[int]) -> Cells:
    """Some columns of whole records. All are checked to have the shape."""
    try:
        cells = _read_tidy(data, dialect, shape, fields)
    except pa.ArrowInvalid:
        cells = None
    return cells or Records(data, dialect).read(shape, fields)


def _read_tidy(data: bytes, dialect: Dialect, shape: Shape, fields: Sequence[int]) -> Cells | None:
    padding = dialect.padding
    if not dialect.has_marks(data):
        dialect = replace(dialect, quote="", escape="")
    elif all_match(as_value(data), dialect.tidy_text(pads_bare=False)):
        padding = ""
    elif not all_match(as_value(data), dialect.tidy_text(pads_bare=True)):
        return None
    # Arrow would drop the mark, or would not trim a cell before it looks for a word.
    is_padded = shape.quoted_fields and padding and dialect.quote
    if data.startswith(codecs.BOM_UTF8) or is_padded:
        return None
    width = shape.width + shape.spare

    def parse(fields: Collection[int], words: Sequence[str] = ()) -> dict[int, pa.Array]:
        if not fields:
            return {}
        names = [str(field) for field in fields]
        table = pyarrow.csv.read_csv(
            pa.py_buffer(data),
            pyarrow.csv.ReadOptions(
                column_names=list(map(str, range(width))),
                block_size=len(data) + 1,
                use_threads=False,
            ),
            pyarrow.csv.ParseOptions(
                delimiter=dialect.delimiter or "\x1f",
                quote_char=dialect.quote or False,
                escape_char=dialect.escape or False,
                newlines_in_values=bool(dialect.quote or dialect.escape),
                ignore_empty_lines=shape.width > 1,
            ),
            pyarrow.csv.ConvertOptions(
                include_columns=names,
                column_types=dict.fromkeys(names, pa.string()),
                null_values=["", *words],
                strings_can_be_null=True,
                quoted_strings_can_be_null=not words,
                check_utf8=False,
            ),
        )
        arrays = (c.chunk(0) if c.num_chunks == 1 else c.combine_chunks() for c in table.columns)
        return {field: trimmed(array, padding) for field, array in zip(fields, arrays, strict=True)}

    spare = range(shape.width, width)
    # The first column is seldom missing, which shows at once that no row is empty.
    wanted = {0, *fields, *spare}
    quoted = wanted.intersection(shape.quoted_fields)
    columns = parse(wanted - quoted) | parse(quoted, BARE_MISSING)
    rows = len(columns[min(wanted)])
    if any(columns[field].null_count < rows for field in spare):
        return None
    cells = Cells([columns[field] for field in fields], rows, 0)
    if not all(column.null_count for column in columns.values()):
        return cells
    if shape.width == 1 and (dialect.quote or quoted):
        return None
    if shape.width > 1 and not all_match(as_value(data), dialect.empty_line):
        return cells
    whole = columns if len(columns) == width and not quoted else parse(range(width))
    is_filled = reduce(pc.or_, (column.is_valid() for column in whole.values()))
    if shape.keeps_empty_rows:
        return cells._replace(empty_rows=is_filled.false_count)
    kept = [column.filter(is_filled) for column in cells.columns]
    return Cells(kept, is_filled.true_count, is_filled.false_count)
