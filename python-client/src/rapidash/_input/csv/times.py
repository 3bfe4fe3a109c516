"""Dates and times as people spell them, taken apart by pattern and rebuilt as ISO 8601."""

import itertools
from functools import partial
from typing import Any

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv.spelling import Spelling
from rapidash._input.csv.strings import all_match, cast_or_none
from rapidash._input.odd_columns import Ticks

MONTHS = "january february march april may june july august september october november december"
_MONTH_NUMBERS = {
    spelling: f"{number:02}"
    for number, name in enumerate(MONTHS.split(), start=1)
    for spelling in (name, name[:3], name[:4] if name == "september" else name)
}
_MONTH = rf"(?P<month>(?i:{'|'.join(_MONTH_NUMBERS)}))\.?"
_CLOCK = (
    r"(?P<hour>\d\d?):(?P<minute>\d\d)(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d{1,9}))?)?"
    "[ \u202f]?(?P<half>[AaPp][Mm])?"
)
_AT = rf"(?:(?:T|,? +){_CLOCK} ?(?P<zone>Z|UTC|GMT|[-+]\d\d(?::?\d\d)?)?)?$"

_YEAR_FIRST = r"^(?P<year>\d{4})[-/.](?P<month>\d\d?)[-/.](?P<day>\d\d?)"
_ONE_ORDER = (
    _YEAR_FIRST,
    rf"^(?P<day>\d\d?)\.?[ -]?{_MONTH},?[ -]?(?P<year>\d{{4}}|\d\d)",
    rf"^{_MONTH} (?P<day>\d\d?)(?:st|nd|rd|th)?,? (?P<year>\d{{4}})",
)
_EITHER_ORDER = (
    r"^(?P<day>\d\d?)\. ?(?P<month>\d\d?)\. ?(?P<year>\d{4})",
    r"^(?P<day>\d\d)\.(?P<month>\d\d)\.(?P<year>\d\d)",
    r"^(?P<day>\d\d?)/(?P<month>\d\d?)/(?P<year>\d{4}|\d\d)",
    r"^(?P<day>\d\d?)-(?P<month>\d\d?)-(?P<year>\d{4})",
)
# What Arrow's cast reads alone, in the years that nanoseconds reach.
_ISO = (
    r"^(?:1[7-9]|2[01])\d\d-\d\d-\d\d"
    r"(?:[T ]\d\d:\d\d(?::\d\d(?:\.\d{1,%d})?)?(?:Z|[-+]\d\d(?::?\d\d)?)?)?$"
)
_UNITS = {6: "us", 9: "ns"}

# As in POSIX, the years 69 to 99 are of the twentieth century.
_FIRST_SHORT_YEAR = "69"

Parts = dict[str, pa.Array]


def _days(pattern: str, dayfirst: bool | None, cells: pa.Array) -> pa.Array | None:
    if pattern.startswith(_YEAR_FIRST) and (days := cast_or_none(cells, pa.date32())) is not None:
        return days
    parts, places = _parts(cells, pattern)
    days = cast_or_none(_date(parts, dayfirst), pa.date32()) if parts else None
    return None if days is None else days.take(places)


def _moments(
    pattern: str, dayfirst: bool | None, digits: int, zone: str | None, cells: pa.Array
) -> pa.Array | None:
    kind = pa.timestamp(_UNITS[digits], zone) if digits in _UNITS else None
    if kind and pattern.startswith(_YEAR_FIRST) and all_match(cells, _ISO % digits):
        return cast_or_none(cells, kind)
    parts, places = _parts(cells, pattern)
    if not parts or (counts := _counts(_date(parts, dayfirst), parts, digits, zone)) is None:
        return None
    counts = counts.take(places)
    return counts.view(kind) if kind else Ticks(zone or "").wrap_array(counts)


def _times(digits: int, cells: pa.Array) -> pa.Array | None:
    parts, places = _parts(cells, TIME_PATTERN)
    counts = _counts("1970-01-01", parts, digits, None) if parts else None
    return None if counts is None else counts.take(places).view(pa.time64(_UNITS[digits]))


def _parts(cells: pa.Array, pattern: str) -> tuple[Parts, pa.Array]:
    """The groups in the distinct cells, if all match, and each cell's place among those."""
    encoded = cells.dictionary_encode()
    found = pc.extract_regex(encoded.dictionary, pattern)
    parts = {} if found.null_count else {each.name: found.field(each.name) for each in found.type}
    return parts, encoded.indices


def _date(parts: Parts, dayfirst: bool | None) -> pa.Array:
    day, month, year = _two_digits(parts["day"]), parts["month"], parts["year"]
    named = pc.index_in(pc.ascii_lower(month), pa.array(list(_MONTH_NUMBERS)))
    month = pc.coalesce(pa.array(list(_MONTH_NUMBERS.values())).take(named), _two_digits(month))
    century = pc.if_else(pc.less(year, _FIRST_SHORT_YEAR), "20", "19")
    year = pc.if_else(pc.equal(pc.binary_length(year), 2), _joined(century, year), year)
    month, day = (day, month) if dayfirst is False else (month, day)
    return _joined(year, "-", month, "-", day)


def _counts(date: Any, parts: Parts, digits: int, zone: str | None) -> pa.Array | None:
    """The time since 1970, in units of that many decimal places of a second."""
    hour = _two_digits(parts["hour"]).cast(pa.int32())
    half = pc.ascii_lower(parts["half"])
    hour = pc.if_else(pc.and_(pc.not_equal(half, ""), pc.equal(hour, 12)), 0, hour)
    hour = pc.if_else(pc.equal(half, "pm"), pc.add(hour, 12), hour).cast(pa.string())
    hour, minute, second = map(_two_digits, (hour, parts["minute"], parts["second"]))
    offset = pc.replace_substring_regex(parts["zone"], "UTC|GMT", "Z") if "zone" in parts else ""
    spelled = _joined(date, "T", hour, ":", minute, ":", second, offset)
    seconds = cast_or_none(spelled, pa.timestamp("s", zone))
    fraction = pc.ascii_rpad(pc.ascii_rtrim(parts["fraction"], "0"), digits, "0")
    if seconds is None or (pc.max(pc.binary_length(fraction)).as_py() or 0) > digits:
        return None
    try:
        whole = pc.multiply_checked(seconds.view(pa.int64()), 10**digits)
        return pc.add_checked(whole, fraction.cast(pa.int64()))
    except pa.ArrowInvalid:
        return None


def _two_digits(texts: pa.Array) -> pa.Array:
    return pc.ascii_lpad(texts, 2, "0")


def _joined(*texts: pa.Array | str) -> pa.Array:
    return pc.binary_join_element_wise(*texts, "")


def _spellings(date: str, dayfirst: bool | None) -> list[Spelling]:
    return [
        Spelling("date", date + "$", partial(_days, date + "$", dayfirst), dayfirst),
        *(
            Spelling("date", date + _AT, partial(_moments, date + _AT, dayfirst, *unit), dayfirst)
            for unit in itertools.product((*_UNITS, Ticks.DIGITS), (None, "UTC"))
        ),
    ]


DATE_PATTERNS = [date + _AT for date in _ONE_ORDER + _EITHER_ORDER]
TIME_PATTERN = f"^{_CLOCK}$"
SPELLINGS = [
    *(each for date in _ONE_ORDER for each in _spellings(date, None)),
    *(e for date in _EITHER_ORDER for first in (True, False) for e in _spellings(date, first)),
    *(Spelling("time", TIME_PATTERN, partial(_times, digits)) for digits in _UNITS),
]
