"""Guesses the dialect and the shape of a table from the first lines of its file."""

import itertools
import re
from dataclasses import dataclass
from typing import NamedTuple

from rapidash._errors import DataError, OptionError
from rapidash._input.csv.cells import BARE_MISSING, Records, Shape
from rapidash._input.csv.dialects import Dialect, dialects_for
from rapidash._input.csv.encodings import is_utf8
from rapidash._input.csv.header import Record, find_header, holds_units, is_word, usual_width
from rapidash._input.csv.text import Text, count_lines
from rapidash._input.options import CsvOptions

# A tie goes to the earlier one: commas turn up inside cells most often.
_DELIMITERS = "\t;|,"
_SAMPLE_LINES = 100
_EXCEL_HINT = re.compile(rb'"?sep=([ -~\t])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_LINE_END = re.compile(rb"\r\n?|\n")


class _Sample(NamedTuple):
    dialects: list[Dialect]
    records: list[Record]


@dataclass
class Layout:
    dialects: list[Dialect]
    """The one that fits the sample best, and those to fall back on."""

    header: int
    """The line of the names, or 0."""

    names: list[str]
    """One for each cell of a row; empty where the header has none."""

    shape: Shape
    start: int
    sample: list[Record]
    """The first rows."""

    warnings: list[str]


def find_layout(text: Text, options: CsvOptions) -> Layout:
    hint = _EXCEL_HINT.match(text.read(text.start, text.start + 1024))
    line = options.header or (2 if hint else 1)
    start = _after_lines(text, text.start, line - 1)
    lines = text.read(start, _after_lines(text, start, _SAMPLE_LINES))
    if not is_utf8(lines):
        text.change_encoding(start, lines)
        return find_layout(text, options)
    warnings: list[str] = []
    given = options.delimiter or (hint[1].decode() if hint else "")

    def sample_of(delimiter: str) -> _Sample:
        return _sample(text, start, line, lines, dialects_for(delimiter, options))

    if given:
        dialects, sample = sample_of(given)
    else:
        samples = [sample_of(mark) for mark in _DELIMITERS if mark.encode() in lines]
        alone = "\t" if ".tsv" in text.path.suffixes and b"\t" not in lines else ""
        dialects, sample = _best(samples, options, warnings) or sample_of(alone)
    filled = [record for record in sample if any(record.cells)]
    if options.header and not (sample and any(sample[0].cells)):
        raise OptionError(f"header={options.header} is not a line with names. Count lines from 1.")
    if not filled:
        raise DataError("it is empty. A CSV file needs at least a line of column names.")
    if options.header == 0:
        line, names, below = 0, [""] * len(filled[0].cells), filled
    else:
        header = filled[0] if options.header else find_header(sample, warnings)
        line, names, start = header.line, [name.strip() for name in header.cells], header.end
        below = [record for record in filled if record.line > line]
        if any(header.is_quoted):
            dialects = [dialect for dialect in dialects if dialect.quote]
        if options.header is None and holds_units(below):
            units = below.pop(0)
            warnings.append(
                f"line {units.line} holds units, and is left out; header={line} keeps it"
            )
            start = units.end
    # A delimiter at the end of the header alone, or of the rows alone, adds no column.
    width = usual_width(below) if below and line else len(names)
    if not any(names[width:]):
        names = names[:width]
    quoted = (
        _quoted_fields(filled, below, len(names), dialects[0]) if options.missing is None else ()
    )
    shape = Shape(len(names), max(0, width - len(names)), options.empty_rows == "keep", quoted)
    return Layout(dialects, line, names, shape, start, below, warnings)


def _after_lines(text: Text, start: int, count: int) -> int:
    """The offset that many lines further on, or the end of the text."""
    for at, data in Dialect("", "").blocks(text, start, text.end, 1 << 15) if count else ():
        ends = [found.end() for found in itertools.islice(_LINE_END.finditer(data), count)]
        start, count = min(at + ends[-1], text.end), count - len(ends)
        if not count:
            break
    return start


def _sample(text: Text, start: int, line: int, lines: bytes, dialects: list[Dialect]) -> _Sample:
    """The records in the dialect that leaves the fewest faults, and the dialects from that on."""
    best: tuple[int, int, list[Record]] | None = None
    for number, dialect in enumerate(dialects):
        if best and not (best[0] and dialect.could_mend(lines, dialects[0])):
            continue
        _, data = next(dialect.blocks(text, start, text.end, len(lines) + 1), (start, b""))
        records = _records(data.decode(errors="replace").encode(), dialect, start, line)
        filled = [record for record in records if any(record.cells)]
        width = usual_width(filled) if filled else 0
        faults = sum(row.is_broken or len(row.cells) != width for row in filled)
        if best is None or faults < best[0]:
            best = faults, number, records
    assert best is not None
    return _Sample(dialects[best[1] :], best[2])


def _records(data: bytes, dialect: Dialect, start: int, line: int) -> list[Record]:
    found, records = Records(data, dialect), []
    for number, first in enumerate(found.starts[:_SAMPLE_LINES]):
        own = slice(first, first + found.widths[number])
        cells = [cell or "" for cell in found.cells[own].to_pylist()]
        at, end = found.offsets[number : number + 2].tolist()
        is_quoted, is_broken = found.is_quoted[own].tolist(), bool(found.is_broken[number])
        records.append(Record(cells, is_quoted, is_broken, line, start + end))
        line += count_lines(data[at:end])
    return records


def _best(samples: list[_Sample], options: CsvOptions, warnings: list[str]) -> _Sample | None:
    """That of the delimiter which gives most lines the same number of cells, if any gives two."""

    def score(sample: _Sample) -> tuple[bool, float, bool]:
        rows = [record for record in sample.records if any(record.cells)]
        width = usual_width(rows) if rows else 0
        # Under a single name, a mark that only ever ends a line is part of its cell.
        may_have_title = options.header is None and any(any(row.cells[1:]) for row in rows)
        if not rows or not (len(rows[0].cells) > 1 or (width > 1 and may_have_title)):
            return False, 0, False
        share = sum(len(row.cells) == width and not row.is_broken for row in rows) / len(rows)
        return width > 1, share, not sample.dialects[0].is_lenient or not sample.dialects[0].quote

    ranked = sorted((each for each in samples if score(each)[1]), key=score, reverse=True)
    if len(ranked) > 1 and options.header != 0 and score(ranked[0]) == score(ranked[1]):
        first, second = (each.dialects[0].delimiter for each in ranked[:2])
        if first != "\t":
            warnings.append(
                f"cells are parted at {first!r}, though {second!r} fits as well. Pass `delimiter`"
            )
    return ranked[0] if ranked else None


def _quoted_fields(
    filled: list[Record], below: list[Record], width: int, dialect: Dialect
) -> frozenset[int]:
    """The columns whose writer puts all text in quotes, even text that needs none."""
    needs_quotes = {*dialect.delimiter, *dialect.quote, *dialect.escape, *"\r\n"}
    if not any(
        is_quoted and cell == cell.strip() != "" and needs_quotes.isdisjoint(cell)
        for row in filled
        for cell, is_quoted in zip(row.cells, row.is_quoted, strict=True)
    ):
        return frozenset()
    quoted, bare = set(), set()
    for row in below:
        for place, (cell, is_quoted) in enumerate(zip(row.cells, row.is_quoted, strict=True)):
            if is_quoted and cell:
                quoted.add(place)
            elif is_word(cell) and cell.lower().lstrip("-") not in ("inf", "infinity"):
                bare.add(place)
    return frozenset(quoted - bare if bare else range(width))


def bare_missing_words(layout: Layout) -> set[str]:
    """Those that the sample shows."""
    return {
        cell
        for row in layout.sample
        for place, cell in enumerate(row.cells)
        if cell in BARE_MISSING and place in layout.shape.quoted_fields and not row.is_quoted[place]
    }
