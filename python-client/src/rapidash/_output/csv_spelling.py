"""Spells a new value as the other cells of its column in a CSV file are spelled."""

from __future__ import annotations

import datetime as dt
import re
from collections.abc import Callable, Sequence
from decimal import Decimal
from typing import Any

from rapidash._input.csv.spelling import Spelling
from rapidash._input.csv.times import MONTHS
from rapidash._pandas import pd

_MINUS = "\u2212"
_SIGNS = f"-+(){_MINUS}"
_WORDS = [("true", "false"), ("t", "f"), ("yes", "no"), ("y", "n"), ("1", "0")]


def speller(spelling: Spelling, models: Sequence[str]) -> Callable[[Any], str]:
    """`models` are cells of the column that hold a value, as they were written."""
    if spelling.type == "number":
        return _numbers(models, str(spelling.choice or "."))
    if spelling.type == "boolean" and models:
        pair = next((pair for pair in _WORDS if models[0].lower() in pair), _WORDS[0])
        return lambda value: _in_case_of(models[0], pair[not value])
    if spelling.type in ("date", "time"):
        matches = [match for model in models if (match := re.match(spelling.pattern, model))]
        if matches:
            return _times(matches, is_month_first=spelling.choice is False)
    return str


def _numbers(models: Sequence[str], mark: str) -> Callable[[Any], str]:
    """With their decimal mark, places, groups of digits, leading zeros, unit and minus."""
    shape = re.compile(rf"([^\d{mark}]*)((?:\d+(?:[^\w{mark}]\d+)*)?)(?:[{mark}](\d*))?(\D*)")
    parts = [
        m.groups("") for model in models if (m := shape.fullmatch(model)) and any(m.group(2, 3))
    ]
    before, wholes, fractions, after = zip(*parts, strict=True) if parts else [("",)] * 4
    places = min(map(len, fractions))
    between = next(iter(re.findall(r"\D", "".join(wholes))), "")
    is_indian = any(re.search(r",\d\d,", whole) for whole in wholes)
    width = max((len(whole) for whole in wholes if whole.startswith("0")), default=1)
    signs = "".join(before)
    negative = "({})" if "(" in signs else _MINUS + "{}" if _MINUS in signs else "-{}"
    negative = "{}-" if "-" in "".join(after) else negative
    prefix, suffix = (re.sub(f"[{_SIGNS}]", "", side[0]) for side in (before, after))

    def spell(value: Any) -> str:
        number = Decimal(str(value))
        whole, _, fraction = f"{number.copy_abs():f}".partition(".")
        fraction = fraction.rstrip("0").ljust(places, "0")
        groups = r"(?<=\d)(?=(\d\d)*\d{3}$)" if is_indian else r"(?<=\d)(?=(\d{3})+$)"
        digits = re.sub(groups, between, whole.zfill(width)) + (fraction and mark + fraction)
        return (negative if number < 0 else "{}").format(prefix + digits + suffix)

    return spell


def _times(matches: Sequence[re.Match[str]], is_month_first: bool) -> Callable[[Any], str]:
    """Puts a value's parts in the place of those of the cell that has most."""
    model = max(matches, key=lambda match: sum(map(bool, match.groups())))
    written = {group: text for group, text in model.groupdict().items() if text}
    narrowest = {group: min(len(m[group]) for m in matches if m[group]) for group in written}
    is_month_whole = any(len(m.groupdict().get("month") or "") > 4 for m in matches)

    def spell(value: Any) -> str:
        is_clock = isinstance(value, dt.time)
        at = pd.Timestamp(dt.datetime.combine(dt.date(2000, 1, 1), value) if is_clock else value)
        if "zone" in written:
            offset = re.sub("UTC|GMT", "Z", written["zone"])
            at = at.tz_convert(pd.Timestamp(f"2000-01-01T00:00{offset}").tzinfo)
        day, month = (at.month, at.day) if is_month_first else (at.day, at.month)
        hour = (at.hour - 1) % 12 + 1 if "half" in written else at.hour
        year = at.year % 100 if len(written.get("year", "")) == 2 else at.year
        numbers = {"year": year, "month": month, "day": day, "hour": hour}
        numbers |= {"minute": at.minute, "second": at.second}
        parts = {group: str(n).zfill(narrowest.get(group, 0)) for group, n in numbers.items()}
        fraction = f"{at.microsecond * 1000 + at.nanosecond:09}".rstrip("0")
        parts["fraction"] = fraction.ljust(narrowest.get("fraction", 0), "0")
        parts["half"] = _in_case_of(written.get("half", ""), "am" if at.hour < 12 else "pm")
        if written.get("month", "").isalpha():
            name = MONTHS.split()[month - 1]
            parts["month"] = _in_case_of(written["month"], name if is_month_whole else name[:3])
        text = model.string
        for group in sorted(written.keys() & parts, key=model.start, reverse=True):
            text = text[: model.start(group)] + parts[group] + text[model.end(group) :]
        ordinal = "th" if 10 < day < 14 else {1: "st", 2: "nd", 3: "rd"}.get(day % 10, "th")
        return re.sub(r"(?<=\d)(st|nd|rd|th)", ordinal, text)

    return spell


def _in_case_of(model: str, word: str) -> str:
    return word.upper() if model.isupper() else word.title() if model.istitle() else word
