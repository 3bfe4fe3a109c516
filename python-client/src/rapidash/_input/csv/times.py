"""Dates and times as people spell them, taken apart by pattern and rebuilt as ISO 8601."""

from dataclasses import dataclass
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv.numbers import all_match

_MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: f"{number:02}"
    for number, name in enumerate(_MONTHS.split(), start=1)
    for spelling in (name, name[:3], name[:4] if name == "september" else name)
}
_MONTH = rf"(?P<month>(?i:{'|'.join(_MONTH_NUMBERS)}))\.?"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    r"[ \x{202f}]?(?P<half>[AaPp][Mm])?"
)
_AT = rf"(?:(?:T|,? +){_CLOCK} ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?$"

_ISO = r"^\d{4}-\d\d-\d\d(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,6})?)?(?:Z|[-+]\d\d:\d\d)?)?$"
_DOTTED = r"^(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})" + _AT
_DOTTED_SHORT = r"^(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)" + _AT
_SLASHED = r"^(?P<day>\d\d?)/(?P<month>\d\d?)/(?P<year>\d{4}|\d\d)" + _AT
_DASHED = r"^(?P<day>\d\d?)-(?P<month>\d\d?)-(?P<year>\d{4})" + _AT
DATE_PATTERNS = (
    r"^(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)" + _AT,
    rf"^(?P<day>\d\d?)\.?[ -]?{_MONTH},?[ -]?(?P<year>\d{{4}}|\d\d)" + _AT,
    rf"^{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})" + _AT,
    _DOTTED,
    _DOTTED_SHORT,
    _SLASHED,
    _DASHED,
)
TIME_PATTERN = f"^{_CLOCK}$"

# As in POSIX, the years 69 to 99 are of the twentieth century.
_FIRST_SHORT_YEAR = "69"


@dataclass(frozen=True)
class Dates:
    """A column's value under each reading in which all its cells are dates."""

    readings: dict[bool, pa.ChunkedArray]
    """By `dayfirst`."""

    depends_on_order: bool = False
    is_dotted: bool = False
    """Nobody writes the month first with dots."""


def parse_dates(cells: pa.ChunkedArray) -> Dates | None:
    if all_match(cells, _ISO):
        dates = _from_iso(cells, "us")
        return None if dates is None else Dates({True: dates, False: dates})
    pattern = next((each for each in DATE_PATTERNS if all_match(cells, each)), None)
    if pattern is None:
        return None
    encoded = pc.dictionary_encode(cells.cast(pa.large_string()).combine_chunks())
    parts = _parts(encoded.dictionary, pattern)
    day, month, year = _two_digits(parts["day"]), parts["month"], parts["year"]
    if _MONTH in pattern:
        places = pc.index_in(pc.ascii_lower(month), pa.array(list(_MONTH_NUMBERS)))
        month = pa.array(list(_MONTH_NUMBERS.values())).take(places)
    month = _two_digits(month)
    century = pc.if_else(pc.less(year, _FIRST_SHORT_YEAR), "20", "19")
    year = pc.if_else(pc.equal(pc.binary_length(year), 2), _joined(century, year), year)
    at = ""
    if pc.any(pc.not_equal(parts["hour"], "")).as_py():
        zone = pc.replace_substring_regex(parts["zone"], "UTC|GMT", "Z")
        at = _joined("T", _clock(parts), zone)
    either_order = pattern in (_DOTTED, _DOTTED_SHORT, _SLASHED, _DASHED)
    either_order = either_order and not day.equals(month)
    readings = {}
    for dayfirst in (True, False):
        first, second = (day, month) if either_order and not dayfirst else (month, day)
        dates = _from_iso(_joined(year, "-", first, "-", second, at), _unit(parts))
        if dates is not None:
            readings[dayfirst] = pa.chunked_array([dates.take(encoded.indices)])
    return Dates(readings, either_order, pattern in (_DOTTED, _DOTTED_SHORT)) if readings else None


def parse_times(cells: pa.ChunkedArray) -> pa.ChunkedArray | None:
    if not all_match(cells, TIME_PATTERN):
        return None
    encoded = pc.dictionary_encode(cells.cast(pa.large_string()).combine_chunks())
    parts = _parts(encoded.dictionary, TIME_PATTERN)
    moments = _from_iso(_joined("1970-01-01T", _clock(parts)), _unit(parts))
    if moments is None:
        return None
    return pa.chunked_array([moments.cast(pa.time64(_unit(parts))).take(encoded.indices)])


def _parts(cells: pa.Array, pattern: str) -> dict[str, pa.Array]:
    found = pc.extract_regex(cells, pattern)
    return {field.name: found.field(field.name).cast(pa.string()) for field in found.type}


def _clock(parts: dict[str, pa.Array]) -> pa.Array:
    hour = _two_digits(parts["hour"]).cast(pa.int32())
    half = pc.ascii_lower(parts["half"])
    hour = pc.if_else(pc.and_(pc.not_equal(half, ""), pc.equal(hour, 12)), 0, hour)
    hour = pc.if_else(pc.equal(half, "pm"), pc.add(hour, 12), hour)
    minute, second = _two_digits(parts["minute"]), _two_digits(parts["second"])
    fraction = pc.ascii_rpad(parts["fraction"], 1, "0")
    if _unit(parts) == "us":
        fraction = pc.utf8_slice_codeunits(fraction, 0, 6)
    return _joined(_two_digits(hour.cast(pa.string())), ":", minute, ":", second, ".", fraction)


def _unit(parts: dict[str, pa.Array]) -> str:
    digits = pc.binary_length(pc.ascii_rtrim(parts["fraction"], "0"))
    return "ns" if (pc.max(digits).as_py() or 0) > 6 else "us"


def _from_iso(texts: Any, unit: str) -> Any:
    """`None` where a day does not exist, or only some times have a zone."""
    for kind in (pa.date32(), pa.timestamp(unit), pa.timestamp(unit, "UTC")):
        try:
            texts.slice(0, 64).cast(kind)  # A failing cast goes on to the end, and slowly.
            return texts.cast(kind)
        except pa.ArrowInvalid:
            continue
    return None


def _two_digits(texts: pa.Array) -> pa.Array:
    return pc.ascii_lpad(texts, 2, "0")


def _joined(*texts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*texts, "")
