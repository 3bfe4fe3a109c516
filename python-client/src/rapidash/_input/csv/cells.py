"""From text to cells. Arrow's reader does the work, unless the text is too untidy for it."""

import itertools
import re
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.csv

from rapidash._errors import DataError
from rapidash._input.csv.text import as_arrow

PADDING = " \t"

_LINE = re.compile(rb"([^\r\n]*)(?:\r\n?|\n|\Z)")
_LINE_END = re.compile(rb"\r\n?|\n")
_BLOCK_BYTES = 1 << 22
_ROWS_IN_A_CHUNK = 1 << 16


class Record(NamedTuple):
    cells: list[str]
    line: int
    start: int
    """The offset of its first byte."""


@dataclass(frozen=True)
class Body:
    """Where the rows are."""

    delimiter: str | None
    """`None` where there is one column, and a cell is its whole line."""

    width: int
    start: int
    line: int
    end: int


def records(data: bytes, delimiter: str | None, start: int = 0, line: int = 1) -> Iterator[Record]:
    """Padding is dropped, except inside quotes. A blank line has no cells."""
    mark = re.escape(delimiter or "").encode()
    padding = PADDING.replace(delimiter or "\n", "")
    pad = f"[{padding}]*".encode()
    cell = re.compile(
        rb'%b(?:"([^"]*(?:""[^"]*)*)"%b|([^%b\r\n]*))(?:(%b)|\r\n?|\n|\Z)'
        % (pad, pad, mark, mark or rb"(?!)")
    )
    while start < len(data) and (whole := _LINE.match(data, start)):
        if b'"' not in whole[1]:
            text = whole[1].decode()
            cells = text.split(delimiter or "\n") if text.strip(padding) else []
            yield Record([each.strip(padding) for each in cells], line, start)
            start, line = whole.end(), line + 1
            continue
        cells, position = [], start
        while found := cell.match(data, position):
            quoted, bare, goes_on = found.groups()
            if quoted is not None:
                cells.append(quoted.replace(b'""', b'"').decode())
            elif bare.startswith(b'"') and (bare.count(b'"') % 2 or b'\\"' in bare):
                raise DataError(
                    f"line {line} opens a quote that does not close at the end of a cell: "
                    f"{bare[:40].decode(errors='replace')}. Close it, and double the quotes inside."
                )
            else:
                cells.append(bare.decode().strip(padding))
            position = found.end()
            if not goes_on:
                break
        yield Record(cells, line, start)
        start, line = position, line + len(_LINE_END.findall(data, start, position))


def line_start(data: bytes, line: int) -> int:
    """The offset of a line, counted from 1, or the end of the text."""
    ends = (found.end() for found in _LINE_END.finditer(data))
    return next(itertools.islice(itertools.chain([0], ends), line - 1, None), len(data))


def without_last_lines(data: bytes, count: int) -> int:
    """Where the text ends without that many lines. Blank ones are not counted."""
    end = len(data)
    while count and end:
        start = data.rfind(b"\n", 0, end - 1) + 1
        start = max(start, data.rfind(b"\r", start, end - 1) + 1)
        count -= bool(data[start:end].strip())
        end = start
    return end


def read_cells(data: bytes, body: Body) -> list[pa.ChunkedArray]:
    """A column of strings for each of `body.width`, with null for an empty cell."""
    data = data[: body.end]
    table = _read_tidy(data, body)
    return list((_read_untidy(data, body) if table is None else table).columns)


def _read_tidy(data: bytes, body: Body) -> pa.Table | None:
    if body.delimiter is None or body.width == 1 or not _quotes_are_tidy(data, body):
        return None
    names = [str(number) for number in range(body.width)]
    try:
        table = pyarrow.csv.read_csv(
            pa.BufferReader(pa.py_buffer(data)[body.start :]),
            pyarrow.csv.ReadOptions(column_names=names, block_size=_BLOCK_BYTES),
            pyarrow.csv.ParseOptions(delimiter=body.delimiter, newlines_in_values=b'"' in data),
            pyarrow.csv.ConvertOptions(
                column_types=dict.fromkeys(names, pa.string()),
                null_values=[""],
                strings_can_be_null=True,
                check_utf8=False,
            ),
        )
    except pa.ArrowInvalid:
        return None
    columns = [trimmed(column) for column in table.columns]
    table = pa.table(columns, names)
    if all(column.null_count for column in columns):
        filled = columns[0].is_valid()
        for column in columns[1:]:
            filled = pc.or_(filled, column.is_valid())
        return table.filter(filled)
    return table


def _quotes_are_tidy(data: bytes, body: Body) -> bool:
    """Arrow lets an open quote swallow the lines below, and does not say which cells had quotes."""
    if data.find(b'"', body.start) < 0:
        return True
    mark = f"\\x{ord(body.delimiter or ','):02x}"
    edge = r'(?:[^" \t]|"")'
    quoted = rf'"(?:{edge}(?:(?:[^"]|"")*{edge})?)?"'
    bare = rf'[^"{mark}\r\n \t][^{mark}\r\n]*'
    padding = "[" + PADDING.replace(body.delimiter or ",", "") + "]*"
    cell = f"(?:{quoted}|{padding}(?:{bare})?)"
    pattern = rf"\A{cell}(?:[{mark}\r\n]{cell})*\z"
    return bool(pc.match_substring_regex(as_arrow(data, body.start), pattern)[0].as_py())


def trimmed(column: pa.ChunkedArray) -> pa.ChunkedArray:
    bare = pc.ascii_trim(column, PADDING)
    lengths = pc.binary_length(bare)
    return pc.if_else(pc.equal(lengths, 0), None, bare) if pc.min(lengths).as_py() == 0 else bare


def _read_untidy(data: bytes, body: Body) -> pa.Table:
    rows = _rows(data, body)
    schema = pa.schema((str(number), pa.large_string()) for number in range(body.width))
    batches = []
    while chunk := list(itertools.islice(rows, _ROWS_IN_A_CHUNK)):
        columns = [[cell or None for cell in cells] for cells in zip(*chunk, strict=True)]
        batches.append(pa.record_batch(columns, schema=schema))
    return pa.Table.from_batches(batches, schema)


def _rows(data: bytes, body: Body) -> Iterator[list[str]]:
    for cells, line, _ in records(data, body.delimiter, body.start, body.line):
        # With one column, a pair of quotes is how a missing value differs from a blank line.
        if not any(cells) and not len(cells) == body.width == 1:
            continue
        if len(cells) < body.width or any(cells[body.width :]):
            raise DataError(
                f"line {line} has {len(cells)} cell{'s' * (len(cells) != 1)} where the header has "
                f"{body.width}: {(body.delimiter or '').join(cells)[:60]!r}. Mend the line, or "
                "pass `delimiter`, `header` or `footer` if the table's shape was guessed wrong."
            )
        yield cells[: body.width]
