"""Numbers as people spell them, read without losing a digit that tells two apart."""

import math
import re
from functools import partial

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv.floats import floats_or_none
from rapidash._input.csv.spelling import Spelling
from rapidash._input.csv.strings import all_match, cast_or_none, unpacked
from rapidash._input.objects import EXACT_IN_FLOAT

_SPACES = " '\u2019\u00a0\u202f\u2009"
_MINUS = "\u2212"
_PLAIN = r"^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:e[-+]?\d{1,3})?$"
_UNIT = r"[$€£¥₹%‰]|°[CF]?"
WITH_UNIT = rf"^(?:[-+]?(?:{_UNIT}) ?-?[\d.,]+|[-+]?[\d.,]+(?: ?(?:{_UNIT})| [A-Za-zµ/]{{1,4}}))$"
CODES = (
    r"^\+\d[\d ]{6,}$",  # telephone numbers
    r"^\d+\.\d+\.\d+\.\d+$",  # network addresses
    r"^\(\d+\)$",  # footnotes and area codes
    r"^(?i:inf)$",
)
"""What only looks like numbers, where all cells of a column look so."""


def pattern(decimal: str, is_whole: bool = False) -> str:
    # No leading zero, which marks a code. Groups of two are the Indian lakh and crore.
    groups = rf"[1-9]\d{{0,2}}(?:[{'.' if decimal == ',' else ','}{_SPACES}]\d{{3}})+"
    indian = r"|[1-9]\d?(?:,\d\d)+,\d{3}" if decimal == "." else ""
    size = rf"(?:0|[1-9]\d*|{groups}{indian})"
    if not is_whole:
        size = rf"(?:{size}(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d{{1,3}})?"
    infinity = "" if is_whole else "|(?i:inf|infinity)"
    return rf"^(?:[-+{_MINUS}]?(?:{size}{infinity})|\({size}\)|{size}-)$"


def _start_plainly(cells: pa.Array) -> bool:
    """Whether no cell has the plus, the leading zero or the 0x that Arrow's casts would drop."""
    offsets, data = unpacked(cells)
    first = data.take(offsets[:-1], mode="clip")
    rows = np.flatnonzero(first <= ord("0"))
    digit = offsets[rows] + (first[rows] == ord("-"))
    zeros = digit[(data.take(digit, mode="clip") == ord("0")) & (digit + 1 < offsets[rows + 1])]
    return not (first == ord("+")).any() and bool((data[zeros + 1] == ord(".")).all())


def _plain_integers(cells: pa.Array) -> pa.Array | None:
    return cast_or_none(cells, pa.int64()) if _start_plainly(cells) else None


def _plain(decimal: str, is_whole: bool, cells: pa.Array) -> pa.Array | None:
    """The numbers as a program would spell them."""
    if decimal == "." and not is_whole and all_match(cells, _PLAIN):
        return cells
    if not all_match(cells, pattern(decimal, is_whole)):
        return None
    cells = pc.replace_substring_regex(cells, f"[{'.' if decimal == ',' else ','}{_SPACES}]", "")
    cells = pc.replace_substring(pc.replace_substring(cells, ",", "."), _MINUS, "-")
    cells = pc.replace_substring_regex(cells, r"^\((.*)\)$|^(.*)-$", r"-\1\2")
    return pc.replace_substring(pc.ascii_lower(pc.ascii_ltrim(cells, "+")), "inity", "")


def _integers(decimal: str, kind: pa.DataType, cells: pa.Array) -> pa.Array | None:
    plain = _plain(decimal, True, cells)
    return None if plain is None else cast_or_none(plain, kind)


def _floats(decimal: str, cells: pa.Array) -> pa.Array | None:
    if decimal == "." or not (unpacked(cells)[1] == ord(".")).any():
        pointed = cells if decimal == "." else pc.replace_substring(cells, ",", ".")
        if _start_plainly(pointed) and (floats := floats_or_none(pointed)) is not None:
            return floats
    plain = _plain(decimal, False, cells)
    return None if plain is None else floats_or_none(plain)


def _spellings(decimal: str) -> list[Spelling]:
    whole, any_number = pattern(decimal, True), pattern(decimal)
    return [
        Spelling("number", whole, partial(_integers, decimal, pa.int64()), decimal),
        Spelling("number", whole, partial(_integers, decimal, pa.uint64()), decimal),
        Spelling("number", whole, partial(_plain, decimal, True), decimal, numbers_as_text=True),
        Spelling("number", any_number, partial(_floats, decimal), decimal),
        Spelling("number", any_number, partial(_plain, decimal, False), decimal, True),
    ]


PLAIN_INTEGERS = Spelling("number", r"^-?\d+$", _plain_integers)
SPELLINGS = [*_spellings("."), *_spellings(",")]
FLOATS, EXACT_FRACTIONS = SPELLINGS[3::5], SPELLINGS[4::5]


def are_huge(array: pa.Array) -> bool:
    """Whether any number is beyond those that floats count exactly."""
    values = np.asarray(array.drop_null() if array.null_count else array)
    if values.max(initial=0) == math.inf or values.min(initial=0) == -math.inf:
        values = values[np.isfinite(values)]
    return max(int(values.max(initial=0)), -int(values.min(initial=0))) >= EXACT_IN_FLOAT


def sum_of(cells: pa.Array, decimal: str) -> float:
    """NaN unless all are numbers."""
    plain = _plain(decimal, False, cells)
    return math.nan if plain is None else float(pc.sum(plain.cast(pa.float64())).as_py() or 0)


def units_of(cells: pa.Array) -> set[str]:
    """What the cells hold beside their numbers, with an empty string for nothing."""
    rest = pc.replace_substring_regex(cells, rf"[-+{_MINUS}()\d.,{_SPACES}]", "").unique()
    plain = ("e", "inf", "infinity")
    return {"" if each.lower() in plain else each for each in rest.drop_null().to_pylist()}


def without_decoration(cells: pa.Array, unit: str) -> pa.Array:
    """For a column declared to be numbers: drops its unit, and leading zeros."""
    if unit := re.escape(unit):
        around = rf"^([-+(]?){unit} ?| ?{unit}$"
        cells = pc.replace_substring_regex(cells, around, r"\1", max_replacements=1)
    return pc.replace_substring_regex(cells, r"^([-+]?)0+(\d)", r"\1\2", max_replacements=1)
