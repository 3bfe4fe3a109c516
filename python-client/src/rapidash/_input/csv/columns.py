"""From columns of cells to typed columns. A type must fit every cell, or the column is text."""

import re
from dataclasses import dataclass, field

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._errors import DataError
from rapidash._input.csv import numbers, times
from rapidash._input.csv.cells import trimmed
from rapidash._input.options import CsvOptions
from rapidash._input.source import Values

# These mean "missing" only among numbers, dates and booleans: NA is also Namibia.
MISSING_WORDS = (
    *("NA", "N/A", "n/a", "na", "N.A.", "n.a.", "<NA>", "NaN", "nan", "NAN", "-nan", "NaT"),
    *("NULL", "null", "Null", "None", "none", "\\N", "-", "--", "?", ".", "\u2013", "\u2014"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"),
)

# A column of nothing but one of these is empty. NA, None or a dash could still be a value.
_NEVER_VALUES = {"NaN", "nan", "NaT", "<NA>", "NULL", "null", "\\N", "#N/A"}

_TRUE, _FALSE = ["true", "t", "yes", "y", "1"], ["false", "f", "no", "n", "0"]
_PATTERNS = {
    "number": list(numbers.PATTERNS.values()),
    "date": list(times.DATE_PATTERNS),
    "time": [times.TIME_PATTERN],
    "boolean": [f"^(?i:{'|'.join(_TRUE + _FALSE)})$"],
}
_SAMPLE_CELLS = 200


@dataclass
class Column:
    name: str
    cells: pa.ChunkedArray
    """For a column that is not text, without padding and without the words for "missing"."""

    type: str = "text"
    values: Values | None = None
    missing: list[str] = field(default_factory=list)
    """The words that were read as missing."""

    doubt: str | None = None
    """Why a column that looks like numbers or dates is text."""

    decimal_marks: str = ""
    dates: times.Dates | None = None


def classify(
    name: str, cells: pa.ChunkedArray, declared: str | None, options: CsvOptions
) -> Column:
    """Finds the type. Numbers and dates get their values once all columns have been seen."""
    cells, missing = _without(cells, options.missing or ())
    text = Column(name, cells, values=Values(cells), missing=missing)
    if declared == "text":
        return text
    words = MISSING_WORDS if options.missing is None else ()
    sample = _sample(cells, words)
    if not sample:
        found = _without(trimmed(cells), words)[1]
        if declared or _NEVER_VALUES.issuperset(found):
            text.values = Values(pa.chunked_array([pa.nulls(len(cells))]))
            text.missing += found
        return text
    if declared is None and not any(re.search(r"(?i)\d|^true$|^false$", cell) for cell in sample):
        return text
    bare, found = _without(trimmed(cells), words)
    column = Column(name, bare, missing=missing + found)
    for kind in [declared] if declared else _PATTERNS:
        if _fits(column, kind, declared is not None, options):
            column.type = kind
            return column
    if declared:
        raise DataError(
            f"column '{name}' is not of type {declared}: {_misfit(column, declared, options)}. "
            "Mend the cell, list its word in `missing`, or change `types`."
        )
    text.doubt = _doubt(column, sample, options)
    return text


def _sample(cells: pa.ChunkedArray, ignored: tuple[str, ...]) -> list[str]:
    """The first cells that hold something."""
    for part in (cells.slice(0, _SAMPLE_CELLS), cells):
        present = _without(trimmed(part), ignored)[0].drop_null()
        if len(present):
            break
    return list(present.slice(0, _SAMPLE_CELLS).to_pylist())


def _without(cells: pa.ChunkedArray, words: tuple[str, ...]) -> tuple[pa.ChunkedArray, list[str]]:
    if not words:
        return cells, []
    is_word = pc.is_in(cells, pa.array(words, cells.type))
    if not pc.any(is_word).as_py():
        return cells, []
    return pc.if_else(is_word, None, cells), sorted(cells.filter(is_word).unique().to_pylist())


def _fits(column: Column, kind: str, is_declared: bool, options: CsvOptions) -> bool:
    if kind == "number":
        if integers := numbers.plain_integers(column.cells):
            column.values = integers
            return True
        if is_declared:
            column.cells = numbers.without_decoration(column.cells)
        elif numbers.are_codes(column.cells):
            return False
        marks = numbers.decimal_marks(column.cells)
        column.decimal_marks = "".join(m for m in marks if options.decimal in (None, m))
        return bool(column.decimal_marks)
    if kind == "date":
        column.dates = times.parse_dates(column.cells)
        return column.dates is not None
    if kind == "time":
        clock = times.parse_times(column.cells)
        column.values = None if clock is None else Values(clock)
        return clock is not None
    pattern = _PATTERNS[kind][0] if is_declared else "^(?i:true|false)$"
    if not numbers.all_match(column.cells, pattern):
        return False
    column.values = Values(pc.match_substring_regex(column.cells, f"^(?i:{'|'.join(_TRUE)})$"))
    return True


def _matches(cells: pa.ChunkedArray, kind: str, options: CsvOptions) -> pa.ChunkedArray:
    """Which cells have the spelling of this type that is the most common among the first."""
    patterns = _PATTERNS[kind]
    if kind == "number" and options.decimal:
        patterns = [numbers.PATTERNS[options.decimal]]
    first = cells.drop_null().slice(0, _SAMPLE_CELLS)
    best = max(
        patterns, key=lambda each: pc.sum(pc.match_substring_regex(first, each)).as_py() or 0
    )
    return pc.match_substring_regex(cells, best)


def _misfit(column: Column, kind: str, options: CsvOptions) -> str:
    row = pc.index(_matches(column.cells, kind, options), False).as_py()
    if row >= 0:
        return f"row {row} holds {column.cells[row].as_py()[:40]!r}"
    return (
        "it has a day or an hour that does not exist, or mixes spellings or zoned and local times"
    )


def _doubt(column: Column, sample: list[str], options: CsvOptions) -> str | None:
    if numbers.are_codes(column.cells) or any(re.fullmatch(r"0\d+", cell) for cell in sample):
        return None
    if sum(bool(numbers.WITH_UNIT.fullmatch(cell)) for cell in sample) * 2 > len(sample):
        return f"its numbers have units, as in {sample[0]!r}"
    cells = pa.chunked_array([sample], pa.string())
    any_number = pc.match_substring_regex(cells, "|".join(numbers.PATTERNS.values()))
    for kind, matches in (("number", any_number), ("date", _matches(cells, "date", options))):
        if pc.sum(matches).as_py() * 2 > len(sample):
            misfit = _misfit(column, kind, options)
            return None if re.search(r"holds '0\d+'$", misfit) else misfit
    return None


def settle_numbers(columns: list[Column], options: CsvOptions, delimiter: str | None) -> str | None:
    """Parses the numbers, and returns the file's decimal mark if any cell shows one."""
    own = [column for column in columns if column.decimal_marks]
    shown = {column.decimal_marks for column in own if len(column.decimal_marks) == 1}
    usual = next(iter(shown)) if len(shown) == 1 else None
    for column in own:
        mark = column.decimal_marks[0]
        if len(column.decimal_marks) > 1 and (cell := numbers.first_with_mark(column.cells)):
            # Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
            is_plain = delimiter == "," or (delimiter != ";" and "." in cell)
            if len(shown) > 1 and "," in cell:
                is_plain = False
            # Among commas, a quoted "1,2" is too weak a reason to read 1.234 as a thousand.
            mark = "." if is_plain and "." in cell and delimiter == "," else usual or "."
            if usual is None and not is_plain:
                raise DataError(
                    f"in column '{column.name}', {cell!r} may be a fraction or have a thousands "
                    "separator. Pass decimal='.' or decimal=','."
                )
        column.values = numbers.parse_numbers(column.cells, mark)
    return options.decimal or usual or ("." if own else None)


def settle_dates(columns: list[Column], options: CsvOptions) -> bool | None:
    """Chooses between the readings of dates, and returns whether the day comes first."""
    own = [(column, column.dates) for column in columns if column.dates]
    shown = {next(iter(dates.readings)) for _, dates in own if len(dates.readings) == 1}
    usual = options.dayfirst if options.dayfirst is not None or len(shown) != 1 else shown.pop()
    for column, dates in own:
        dayfirst = next(iter(dates.readings))
        example = column.cells.drop_null()[0].as_py() if dates.depends_on_order else None
        if options.dayfirst is not None and options.dayfirst not in dates.readings:
            raise DataError(
                f"column '{column.name}' has dates that do not exist with "
                f"dayfirst={options.dayfirst}. Pass dayfirst={dayfirst}, or leave it out."
            )
        if dates.depends_on_order and len(dates.readings) > 1:
            if usual is None and not dates.is_dotted:
                raise DataError(
                    f"in column '{column.name}', dates such as {example!r} may have the day or "
                    "the month first. Pass dayfirst=True or dayfirst=False, or `types` if "
                    "they are text."
                )
            dayfirst = True if usual is None else usual
        column.values = Values(dates.readings[dayfirst])
    is_dotted = any(dates.is_dotted for _, dates in own)
    return True if usual is None and is_dotted else usual
