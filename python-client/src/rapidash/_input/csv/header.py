"""Finds the line of names. What could be data is never passed over in silence."""

import itertools
import re
from collections import Counter
from typing import NamedTuple

from rapidash._errors import DataError
from rapidash._input.csv.columns import MISSING_WORDS

_VALUE = re.compile(
    r"[-+(]?[$€£]?\.?\d[\d.,:/ TZeE+-]*[)%]?|(?i:true|false)|\d+[ -][A-Za-z]{3,9}[ -]\d+"
)
_IDENTIFIER = re.compile(r"\S+@\S+\.\w+|https?://\S+|[\da-fA-F-]{32,}")
_UNIT = re.compile(r"(?!(?i:true|false))[^\d\s]{1,5}|[(\[]\D.{0,20}[)\]]")
_YEARS = range(1800, 2200)


class Record(NamedTuple):
    cells: list[str]
    is_quoted: list[bool]
    is_broken: bool
    line: int
    end: int
    """The offset after its last byte."""


def usual_width(rows: list[Record]) -> int:
    counts = Counter(len(row.cells) for row in rows)
    return max(counts, key=lambda width: (counts[width], width))


def is_word(cell: str) -> bool:
    return bool(cell) and cell not in MISSING_WORDS and not _VALUE.fullmatch(cell)


def find_header(sample: list[Record], warnings: list[str]) -> Record:
    """Adds a warning for each line that it leaves out on a guess."""
    filled = [record for record in sample if any(record.cells)]
    width = usual_width(filled)
    used = max(sum(map(bool, row.cells)) for row in filled if len(row.cells) == width)
    notes = list(itertools.takewhile(lambda row: _may_be_note(row.cells, width, used), filled[:-1]))
    is_apart = not any(sample[sample.index(filled[len(notes)]) - 1].cells)
    rows = filled[len(notes) :] if _are_notes(notes, filled, is_apart, warnings) else filled
    if len(rows) > 2 and all(map(is_word, rows[1].cells[:used])) and _heads_values(rows[1:]):
        upper, first, second = rows[0].cells[:used], rows[0].line, rows[1].line
        # Gaps at the start alone are how pandas writes an index.
        labels = list(itertools.dropwhile(lambda cell: not cell, upper))
        if not all(labels) or any(a == b for a, b in itertools.pairwise(labels)):
            warnings.append(_left_out(rows[:1], "labels for groups of columns"))
            rows = rows[1:]
        elif not upper[0] and sum(map(_is_name, _above_values(rows[1:]))) > 1:
            warnings.append(
                f"line {second} is read as a row, but may hold the names. "
                f"Pass header={first} or header={second}"
            )
    if _may_be_data(rows):
        raise DataError(
            f"line {rows[0].line} looks like values, not like column names. Pass header=0 if "
            "the file has no names, or else the number of the line that holds them, "
            f"such as header={filled[0].line}."
        )
    return rows[0]


def holds_units(rows: list[Record]) -> bool:
    """Whether the first row has nothing but symbols such as kg, each above a column of values."""
    symbols = [cell for cell in _above_values(rows) if cell] if len(rows) > 2 else []
    return (
        any(is_word(symbol) or symbol == "-" for symbol in symbols)
        and len(symbols) == sum(map(bool, rows[0].cells)) < len(rows[0].cells)
        and all(map(_UNIT.fullmatch, symbols))
    )


def _may_be_note(cells: list[str], width: int, used: int) -> bool:
    if cells[0].startswith("#") and len(cells) != width:
        return True
    return bool(cells[0]) and sum(map(bool, cells)) <= min(2, used - 1)


def _are_notes(notes: list[Record], filled: list[Record], is_apart: bool, said: list[str]) -> bool:
    """Whether the short lines at the top are no part of the table."""
    rows = filled[len(notes) :]
    notes = [n for n in notes if not n.cells[0].startswith("#") and not n.cells[0].endswith(":")]
    if not notes:
        return True
    first, names = notes[0], rows[0]
    pairs = [note for note in notes if any(note.cells[1:])]
    values = [note for note in notes if _VALUE.fullmatch(note.cells[0])]
    is_evident = is_apart or _heads_values(rows)
    is_as_wide = len(first.cells) >= len(names.cells)
    may_be_title = not pairs and (len(names.cells) > 2 or (is_as_wide and " " in first.cells[0]))
    if is_as_wide and not is_evident and not may_be_title:
        return False
    is_table = (
        (len(notes) > 1 and {*first.cells} <= {"", *names.cells})
        or len(values) > is_apart
        or any(note in pairs for note in values)
        or (not is_apart and len(pairs) > any(map(_is_name, _above_values(rows))))
    )
    if is_table or not (is_evident or may_be_title):
        raise DataError(
            f"line {first.line} has fewer cells than line {names.line}, and either "
            f"may hold the names. Pass header={first.line} or header={names.line}."
        )
    are_phrases = not pairs and sum(" " not in note.cells[0] for note in notes) <= 1
    if values or not is_evident or not (are_phrases or (is_apart and len(notes) == 1)):
        said.append(_left_out(notes, "a title"))
    return True


def _left_out(rows: list[Record], what: str) -> str:
    first, last = rows[0].line, rows[-1].line
    lines = f"line {first} is" if first == last else f"lines {first} to {last} are"
    return f"{lines} taken for {what}, and left out. Pass `header` to choose the line of names"


def _columns(rows: list[Record]) -> list[tuple[str, list[str]]]:
    """Each cell of the first row, and the cells with a value below it."""
    others = [row.cells for row in rows[1:] if row.cells != rows[0].cells]
    columns = itertools.zip_longest(rows[0].cells, *others, fillvalue="")
    return [
        (top, [cell for cell in below if cell and cell not in MISSING_WORDS])
        for top, *below in itertools.islice(columns, len(rows[0].cells))
    ]


def _mostly(pattern: re.Pattern[str], cells: list[str]) -> bool:
    return sum(bool(pattern.fullmatch(cell)) for cell in cells) * 2 > len(cells)


def _above_values(rows: list[Record]) -> list[str]:
    """The cells of the first row in the columns that hold numbers or dates further down."""
    return [top for top, below in _columns(rows) if _mostly(_VALUE, below)]


def _is_name(cell: str) -> bool:
    """A word that could not pass for a code or a mistyped number."""
    return is_word(cell) and not re.search(r"\d", cell)


def _heads_values(rows: list[Record]) -> bool:
    return any(map(is_word, _above_values(rows)))


def _may_be_data(rows: list[Record]) -> bool:
    above = [cell for cell in _above_values(rows) if cell]
    values = [cell for cell in above if _VALUE.fullmatch(cell)]
    if values:
        return not _label_columns(rows[0].cells, values, sum(map(_is_name, above)))
    if any(map(_is_name, above)) or sum(map(is_word, above)) > 1:
        return False
    if above and all(cell[0].isdigit() or cell in MISSING_WORDS for cell in above):
        return True
    columns = [(top, below) for top, below in _columns(rows) if top]
    recurring = sum(top in below for top, below in columns)
    return recurring > max(1, len(columns) / 2) or any(_is_like(*each) for each in columns)


def _is_like(top: str, below: list[str]) -> bool:
    """Whether the cell is one more of the addresses or numbered codes below it."""
    if _IDENTIFIER.fullmatch(top):
        return _mostly(_IDENTIFIER, below)
    numbered = re.sub(r"\d+", r"\\d+", re.escape(top))
    return numbered != re.escape(top) and len(below) > 1 and _mostly(re.compile(numbered), below)


def _label_columns(cells: list[str], values: list[str], names: int) -> bool:
    """pandas numbers unnamed columns, and a wide table has one for each year, month or dose."""
    cells = [cell for cell in cells if cell]
    if cells == [str(number) for number in range(len(cells))] or names > len(values):
        return True
    if not all(map(str.isdecimal, values)):
        are_days = all(re.fullmatch(r"\d{4}-\d\d(-\d\d)?", value) for value in values)
        return bool(names) and are_days and len(values) > 1 and values == sorted(set(values))
    numbers = list(map(int, values))
    steps = {b - a for a, b in itertools.pairwise(numbers)}
    if all(number in _YEARS for number in numbers):
        return bool(names) or (bool(steps) and min(steps) > 0)
    is_series = len(steps) == 1 and min(steps) > 0 and (len(numbers) > 2 or numbers == [0, 1])
    return bool(names) and is_series
