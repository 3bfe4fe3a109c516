"""Finds the delimiter and the header from the first lines of a file."""

import itertools
import re
from collections import Counter
from dataclasses import dataclass

from rapidash._errors import DataError, OptionError
from rapidash._input.csv.cells import Body, Record, line_start, records, without_last_lines
from rapidash._input.csv.columns import MISSING_WORDS
from rapidash._input.options import CsvOptions

# A tie goes to the earlier one: commas turn up inside cells most often.
_DELIMITERS = "\t;|,"
_SAMPLE_RECORDS = 100
_EXCEL_HINT = re.compile(rb'"?sep=([ -~\t])"?[,;\t]*(?:\r\n?|\n)', re.IGNORECASE)
_VALUE = re.compile(r"[-+(]?\.?\d[\d.,:/ TZeE+-]*\)?|(?i:true|false)|\d+[ -][A-Za-z]{3,9}[ -]\d+")
_UNIT = re.compile(r"(?!(?i:true|false))[^\d\s]{1,5}|[(\[]\D.{0,20}[)\]]")
_YEARS = range(1800, 2200)


@dataclass(frozen=True)
class Layout:
    header: int
    """The line of the names, or 0."""

    names: list[str]
    """One for each cell of a row; empty where the header has none."""

    body: Body
    units: int | None = None
    """The line of units below the names, which is not part of the body."""


def find_layout(data: bytes, options: CsvOptions) -> Layout:
    hint = _EXCEL_HINT.match(data)
    line = options.header or (2 if hint else 1)
    start = line_start(data, line)
    delimiter = options.delimiter or (hint[1].decode() if hint else None)
    delimiter = delimiter or _find_delimiter(data, start, line, options.header is not None)
    sample = list(itertools.islice(records(data, delimiter, start, line), _SAMPLE_RECORDS))
    filled = [record for record in sample if any(record.cells)]
    if options.header and not (sample and any(sample[0].cells)):
        raise OptionError(f"header={options.header} is not a line with names. Count lines from 1.")
    if not filled:
        raise DataError("it is empty. A CSV file needs at least a line of column names.")
    end = without_last_lines(data, options.footer or 0)
    if options.header == 0:
        width = len(filled[0].cells)
        return Layout(0, [""] * width, Body(delimiter, width, start, line, max(start, end)))
    header = filled[0] if options.header else _find_header(sample, filled, delimiter)
    names = [name.strip() for name in header.cells]
    below = [record for record in filled if record.line > header.line]
    width = _usual_width(below or [header])
    # A delimiter at the end of the header alone, or of the rows alone, adds no column.
    if not any(names[width:]) and not any(any(row.cells[len(names) :]) for row in below):
        names = (names + [""] * width)[:width]
    units = below[0] if options.header is None and _holds_units(below) else None
    last = units or header
    following = itertools.islice(records(data, delimiter, last.start, last.line), 1, None)
    _, line, start = next(following, Record([], line, len(data)))
    body = Body(delimiter, len(names), start, line, max(start, end))
    return Layout(header.line, names, body, units.line if units else None)


def _find_delimiter(data: bytes, start: int, line: int, starts_at_table: bool) -> str | None:
    """The one that gives most lines the same number of cells."""
    scores: dict[str | None, tuple[bool, float]] = {None: (False, 0.0)}
    for delimiter in _DELIMITERS:
        sample: list[Record] = []
        broken = False
        try:
            rows = (row for row in records(data, delimiter, start, line) if any(row.cells))
            sample.extend(itertools.islice(rows, _SAMPLE_RECORDS))
        except DataError:
            broken = True
        if not sample:
            continue
        width = _usual_width(sample)
        if len(sample[0].cells) > 1 or (width > 1 and not starts_at_table):
            share = sum(len(row.cells) == width for row in sample) / (len(sample) + broken)
            scores[delimiter] = (width > 1, share)
    return max(scores, key=scores.__getitem__)


def _usual_width(rows: list[Record]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def _find_header(sample: list[Record], filled: list[Record], delimiter: str | None) -> Record:
    width = _usual_width(filled)
    used = max(sum(map(bool, row.cells)) for row in filled if len(row.cells) == width)
    notes = list(itertools.takewhile(lambda row: _may_be_note(row.cells, width, used), filled[:-1]))
    at = len(notes)
    if notes and not _heads_values(filled[at:]):
        set_apart = not any(sample[sample.index(filled[at]) - 1].cells)
        if not set_apart and not all(
            _reads_as_note(note.cells, width, delimiter) for note in notes
        ):
            if len(notes[0].cells) < width:
                raise DataError(
                    f"line {notes[0].line} has fewer cells than line {filled[at].line}, and either "
                    f"may hold the names. Pass header={notes[0].line} or header={filled[at].line}."
                )
            at = 0
    if _names_groups(filled[at:], used):
        at += 1
    if _is_data(filled[at:]):
        raise DataError(
            f"line {filled[at].line} looks like values, not like column names. Pass header=0 if "
            "the file has no names, or else the number of the line that holds them, "
            f"such as header={filled[0].line}."
        )
    return filled[at]


def _may_be_note(cells: list[str], width: int, used: int) -> bool:
    if cells[0].startswith("#") and len(cells) != width:
        return True
    return bool(cells[0]) and sum(map(bool, cells)) <= min(2, used - 1)


def _reads_as_note(cells: list[str], width: int, delimiter: str | None) -> bool:
    # Above lines such as red;blue, a lone cell may as well name the only column.
    may_be_name = len(cells) == 1 and delimiter in (";", "|")
    is_title = not any(cells[1:]) and (" " in cells[0] or width > 2) and not may_be_name
    return is_title or cells[0].startswith("#") or cells[0].endswith(":")


def _above_values(rows: list[Record]) -> list[str]:
    """The cells of the first row in the columns that hold numbers or dates further down."""
    above = []
    for column, cell in enumerate(rows[0].cells):
        below = [row.cells[column] for row in rows[1:] if column < len(row.cells)]
        below = [each for each in below if each and each not in MISSING_WORDS]
        if sum(bool(_VALUE.fullmatch(each)) for each in below) * 2 > len(below):
            above.append(cell)
    return above


def _is_name(cell: str) -> bool:
    return bool(cell) and cell not in MISSING_WORDS and not _VALUE.fullmatch(cell)


def _heads_values(rows: list[Record]) -> bool:
    return any(map(_is_name, _above_values(rows)))


def _names_groups(rows: list[Record], used: int) -> bool:
    """Whether the first row labels groups of columns, whose own names are in the second."""
    if len(rows) < 3:
        return False
    groups, names = rows[0].cells[:used], rows[1].cells[:used]
    has_gaps = not all(groups[1:]) or any(a == b for a, b in itertools.pairwise(groups))
    # One gap at the start is also how pandas writes an index, so it needs more to go on.
    has_gaps = has_gaps or (not groups[0] and len(_above_values(rows[1:])) > 1)
    return has_gaps and all(map(_is_name, names)) and _heads_values(rows[1:])


def _holds_units(rows: list[Record]) -> bool:
    """Whether the first row has nothing but symbols such as kg, each above a column of values."""
    symbols = [cell for cell in _above_values(rows) if cell] if len(rows) > 2 else []
    return (
        any(_is_name(symbol) or symbol == "-" for symbol in symbols)
        and len(symbols) == sum(map(bool, rows[0].cells)) < len(rows[0].cells)
        and all(map(_UNIT.fullmatch, symbols))
    )


def _is_data(rows: list[Record]) -> bool:
    values = [cell for cell in _above_values(rows) if _VALUE.fullmatch(cell)]
    if not values or _heads_values(rows):
        return False
    # pandas numbers unnamed columns, and wide tables have a column for each year.
    cells = [cell for cell in rows[0].cells if cell]
    if cells == [str(number) for number in range(len(cells))]:
        return False
    are_years = all(
        value.isdecimal() and len(value) == 4 and int(value) in _YEARS for value in values
    )
    return not (are_years and len(values) > 1 and values == sorted(set(values)))
