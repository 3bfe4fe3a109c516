"""Numbers as people spell them, read without losing a digit that tells two apart."""

import re
from decimal import Decimal

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.objects import EXACT_IN_FLOAT
from rapidash._input.source import Values

_SPACES = " '\u2019\u00a0\u202f\u2009"
_MINUS = "\u2212"
# A float64 tells apart all decimals of this many digits.
_FLOAT_DIGITS = 15


def _pattern(decimal: str, thousands: str) -> str:
    # No leading zero, which marks a code. Groups of two are the Indian lakh and crore.
    groups = rf"[1-9]\d{{0,2}}(?:[{thousands}{_SPACES}]\d{{3}})+"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if thousands == "," else ""
    whole = rf"(?:0|[1-9]\d*|{groups}{indian})"
    size = rf"(?:{whole}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    return rf"^(?:[-+{_MINUS}]?(?:{size}|(?i:inf|infinity))|\({size}\)|{size}-)$"


PATTERNS = {".": _pattern(".", ","), ",": _pattern(",", ".")}
"""What a number looks like, for each decimal mark."""

_PLAIN = r"^-?(?:0|[1-9]\d*)(?:\.\d+)?$"
_ONLY_LOOK_LIKE_NUMBERS = (
    r"^\+\d[\d ]{6,}$",  # telephone numbers
    r"^\d+\.\d+\.\d+\.\d+$",  # network addresses
    r"^\(\d+\)$",  # footnotes and area codes
    r"^(?i:inf)$",
)
_UNIT = r"[$€£¥₹%‰]|°[CF]?"
WITH_UNIT = re.compile(
    rf"[-+]?(?:{_UNIT}) ?-?[\d.,]+|[-+]?[\d.,]+(?: ?(?:{_UNIT})| [A-Za-zµ/]{{1,4}})"
)


def all_match(cells: pa.ChunkedArray, pattern: str) -> bool:
    """Most columns fail on their first cells, so those are tried alone first."""
    parts = [cells.slice(0, 64), cells.slice(64)] if len(cells) > 64 else [cells]
    return all(
        pc.all(pc.match_substring_regex(part, pattern), min_count=0).as_py() for part in parts
    )


def plain_integers(cells: pa.ChunkedArray) -> Values | None:
    """The most common column, without a pattern: its numbers print back as they were written."""
    try:
        cells.slice(0, 64).cast(pa.int64())  # A failing cast goes on to the end, and slowly.
        if not pc.all(pc.ascii_is_decimal(pc.ascii_ltrim(cells, "-"))).as_py():
            return None
        integers = cells.cast(pa.int64())
    except pa.ArrowInvalid:
        return None
    return Values(integers) if integers.cast(cells.type).equals(cells) else None


def decimal_marks(cells: pa.ChunkedArray) -> str:
    """The marks under which every cell is a number: both, one or none."""
    if all_match(cells, _PLAIN):
        return ".," if all_match(cells, r"^[^.]*$|^-?[1-9]\d{0,2}\.\d{3}$") else "."
    return "".join(mark for mark, pattern in PATTERNS.items() if all_match(cells, pattern))


def are_codes(cells: pa.ChunkedArray) -> bool:
    return any(all_match(cells, pattern) for pattern in _ONLY_LOOK_LIKE_NUMBERS)


def first_with_mark(cells: pa.ChunkedArray) -> str | None:
    """A cell whose value depends on the decimal mark."""
    row = pc.index(pc.match_substring_regex(cells, "[.,]"), True).as_py()
    return None if row < 0 else str(cells[row].as_py())


def without_decoration(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """For a column declared to be numbers: drops leading zeros, and a unit that all cells share."""
    digits = rf"[-+{_MINUS}()\d.,{_SPACES}]"
    units = pc.replace_substring_regex(cells, digits, "").unique().drop_null().to_pylist()
    if len(units) == 1 and units[0].lower() not in ("", "e", "inf", "infinity"):
        unit = re.escape(units[0])
        cells = pc.replace_substring_regex(
            cells, rf"^([-+(]?){unit} ?| ?{unit}$", r"\1", max_replacements=1
        )
    return pc.replace_substring_regex(cells, r"^([-+]?)0+(\d)", r"\1\2", max_replacements=1)


def parse_numbers(cells: pa.ChunkedArray, decimal: str) -> Values:
    """Every cell must match `PATTERNS[decimal]`."""
    if decimal == "," or not _consist_of(cells, "0123456789.", lead="-"):
        thousands = "." if decimal == "," else ","
        cells = pc.replace_substring_regex(cells, f"[{thousands}{_SPACES}]", "")
        cells = pc.replace_substring(pc.replace_substring(cells, ",", "."), _MINUS, "-")
        cells = pc.replace_substring_regex(cells, r"^\((.*)\)$|^(.*)-$", r"-\1\2")
        cells = pc.replace_substring(pc.ascii_lower(pc.ascii_ltrim(cells, "+")), "inity", "")
    if _consist_of(cells, "0123456789", lead="-"):
        for integer_type in (pa.int64(), pa.uint64()):
            try:
                return Values(cells.cast(integer_type))
            except pa.ArrowInvalid:
                continue
        return Values(cells, numbers_as_text=True)
    floats = cells.cast(pa.float64())
    return Values(floats) if _are_floats(cells, floats) else Values(cells, numbers_as_text=True)


def _consist_of(cells: pa.ChunkedArray, characters: str, lead: str) -> bool:
    rest = pc.ascii_rtrim(pc.ascii_ltrim(cells, lead), characters)
    return not pc.max(pc.binary_length(rest)).as_py()


def _are_floats(cells: pa.ChunkedArray, floats: pa.ChunkedArray) -> bool:
    """Whether each cell is the shortest spelling of its float, so that no two were merged."""
    doubtful = pc.greater(pc.binary_length(cells), _FLOAT_DIGITS)
    doubtful = pc.or_(doubtful, pc.match_substring_regex(cells, r"e[-+]?\d{3}"))
    cells, floats = cells.filter(doubtful), floats.filter(doubtful)
    differ = pc.not_equal(floats.cast(cells.type), cells)
    for text in cells.filter(differ).unique().to_pylist():
        number, exact = float(text), Decimal(text)
        is_integer = text.lstrip("-").isdigit() and abs(number) >= EXACT_IN_FLOAT
        if exact != (Decimal(number) if is_integer else Decimal(repr(number))):
            return False
    return True
