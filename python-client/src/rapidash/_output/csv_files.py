"""Copies a CSV file record by record, so that what is not changed stays byte for byte."""

import codecs
import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from typing import IO

import numpy as np
import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input import Values
from rapidash._input.csv.dialects import Dialect
from rapidash._input.csv.source import CsvSource
from rapidash._input.csv.strings import as_mask
from rapidash._input.taking import take_values
from rapidash._output.changes import Changes, Mask, Rows, literal_objects, objects
from rapidash._output.csv_spelling import speller

_MODELS = 1000  # Enough cells to show each habit of a column's writer.


def cells_at(source: CsvSource, name: str, rows: Rows) -> list[str | None]:
    """As they were written, less their quotes."""
    return list(pa.chunked_array(source.as_written(name), pa.string()).take(rows).to_pylist())


def new_cells(source: CsvSource, changes: Changes) -> list[str | None]:
    """For each change. None where the column's spelling has no way to write the value."""
    cells = pa.chunked_array(source.as_written(changes.name), pa.string())
    literals = _spelled(source, changes, cells) if len(changes.literals.array) else []
    pool = pa.chunked_array([*cells.chunks, pa.array(literals, pa.string())])
    return list(pool.take(changes.indexer(len(cells))[changes.rows]).to_pylist())


def as_cells(source: CsvSource, changes: Changes) -> Changes:
    """The same changes, for a table that has the file's cells as text."""
    cells = pa.chunked_array([new_cells(source, changes)], pa.string())
    return Changes(changes.name, changes.rows, ~np.arange(len(cells)), Values(cells))


def _spelled(source: CsvSource, changes: Changes, cells: pa.ChunkedArray) -> list[str | None]:
    column, values = source.column(changes.name), literal_objects(changes.literals)
    if column.spelling.type == "text":
        return list(values)
    filled = cells.drop_null()
    some = filled[:: len(filled) // _MODELS + 1].combine_chunks()
    models = some.filter(as_mask(column.present(column.as_text(some)).is_valid())).to_pylist()
    texts = list(map(speller(column.spelling, [model.strip() for model in models]), values))

    def read_back(first: int, last: int) -> list[str | None]:
        """Keeps those that the reader would take for their value. A failure is halved."""
        array = column.spelling.parse(column.present(pa.array(texts[first:last], pa.string())))
        if array is None:
            middle = (first + last) // 2
            return read_back(first, middle) + read_back(middle, last) if middle > first else [None]
        read = objects(take_values(column.spelling.values(array), np.arange(len(array))))
        return [texts[i] if read[i - first] == values[i] else None for i in range(first, last)]

    return read_back(0, len(texts))


def write_rows(source: CsvSource, file: IO[bytes], is_kept: Mask) -> None:
    """The lines above the table, and these rows. A footer would no longer be true of them."""

    def pieces() -> Iterator[bytes]:
        yield source.body.above()
        for first, data, starts, ends in source.body.row_spans():
            kept = is_kept[first : first + len(starts)]
            spans = zip(starts[kept].tolist(), ends[kept].tolist(), strict=True)
            yield b"".join(data[start:end] for start, end in spans)

    _write(source, file, pieces())


def write_changed(source: CsvSource, file: IO[bytes], changes: Sequence[Changes]) -> list[Changes]:
    """The whole file. Gives of each column's changes those that could be spelled."""
    by_row: dict[int, dict[int, str]] = {}
    made = []
    for each in changes:
        cells, field = new_cells(source, each), source.column(each.name).field
        made.append(each.only(np.array([cell is not None for cell in cells], bool)))
        for row, cell in zip(each.rows.tolist(), cells, strict=True):
            if cell is not None:
                by_row.setdefault(row, {})[field] = cell
    rows, body = np.array(sorted(by_row), np.int64), source.body

    def pieces() -> Iterator[bytes]:
        yield body.above()
        for first, data, starts, ends in body.row_spans():
            done = 0
            for row in rows[slice(*np.searchsorted(rows, [first, first + len(starts)]))].tolist():
                start, end = starts[row - first], ends[row - first]
                yield data[done:start]
                yield _record(
                    data[start:end], by_row[row], body.dialects[0], body.shape.quoted_fields
                )
                done = end
            yield data[done:]
        yield body.below()

    _write(source, file, pieces())
    return made


def _record(
    record: bytes, new: Mapping[int, str], dialect: Dialect, quoted_fields: Collection[int]
) -> bytes:
    """A new cell takes over the padding of the old one, and its quotes."""
    ended = record if record.endswith((b"\n", b"\r")) else record + b"\n"
    cells = [match[0].decode() for match in re.finditer(dialect.cell_and_end.encode(), ended)]
    for field, text in new.items():
        cell = cells[field][: -2 if cells[field].endswith("\r\n") else -1]
        old = cell.strip(dialect.padding)
        start = len(cell) - len(cell.lstrip(dialect.padding))
        was_quoted = re.fullmatch(dialect.quoted_cell.encode(), old.encode()) is not None
        is_word = field in quoted_fields and re.search(r"\d", text) is None
        spelled = _quoted(text, dialect, was_quoted or is_word)
        cells[field] = cell[:start] + spelled + cells[field][start + len(old) :]
    return "".join(cells).encode()[: None if ended is record else -1]


def _quoted(text: str, dialect: Dialect, always: bool) -> str:
    quote, escape = dialect.quote, dialect.escape
    marks = {*dialect.delimiter, *quote, *escape, *"\r\n"}
    if not always and marks.isdisjoint(text) and text == text.strip(dialect.padding):
        return text
    if quote:
        inside = text.replace(escape, 2 * escape) if escape else text
        return quote + inside.replace(quote, (escape or quote) + quote) + quote
    if dialect.escapes_bare:
        return "".join(escape + each if each in marks else each for each in text)
    raise DataError(f"a file without quotes cannot hold the cell {text!r}. Write Parquet or Arrow.")


def _write(source: CsvSource, file: IO[bytes], pieces: Iterable[bytes]) -> None:
    encoding = source.body.text.encoding
    encoder = codecs.getincrementalencoder(encoding)()
    try:
        for piece in pieces:
            file.write(piece if encoding == "utf-8" else encoder.encode(piece.decode()))
    except UnicodeEncodeError as error:
        raise DataError(
            f"the file's encoding, {encoding}, lacks {error.object[error.start]!r}. "
            "Write Parquet or Arrow."
        ) from None
