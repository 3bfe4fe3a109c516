"""The options of the CSV reader."""

import codecs
import sys
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from difflib import get_close_matches
from types import MappingProxyType
from typing import Any

from rapidash._errors import OptionError

TYPES = ("text", "number", "boolean", "date", "time")

READER_OPTIONS: Mapping[str, str] = MappingProxyType(
    {
        "delimiter": "the character between the cells of a CSV file, or 'tab'",
        "quote": "the character around a cell of a CSV file, or 'none'",
        "escape": "the character that makes the next quote or delimiter plain text, or 'none'",
        "encoding": "the encoding of a CSV file, such as utf-8 or cp1250",
        "header": "the line that holds the column names, counted from 1; 0 if there is none",
        "footer": "the number of lines below the table to leave out",
        "empty_rows": "'skip' or 'keep', for rows that have no value at all",
        "decimal": "the decimal mark, '.' or ','",
        "dayfirst": "true if 01/02/2024 is 1 February, false if it is 2 January",
        "missing": "the words that mean a missing value in every column, such as NA,?",
        "types": f"one type for all columns, or some as in zip=text,age=number: {', '.join(TYPES)}",
    }
)
"""One line of help for each option. Each also takes its value as the text of a flag."""


@dataclass(frozen=True)
class CsvOptions:
    """`None` leaves the choice to detection."""

    delimiter: str | None = None
    quote: str | None = None
    """Empty for none, as is `escape`."""

    escape: str | None = None
    encoding: str | None = None
    header: int | None = None
    footer: int | None = None
    empty_rows: str | None = None
    decimal: str | None = None
    dayfirst: bool | None = None
    missing: tuple[str, ...] | None = None
    types: str | Mapping[str, str] = field(default_factory=dict)


def parse_options(given: Mapping[str, Any]) -> dict[str, Any]:
    """Checks the options, and drops those that are `None`."""
    parsed = {}
    for name, value in given.items():
        if name not in READER_OPTIONS:
            raise OptionError(
                f"no reader option '{name}'.{suggestion(name, list(READER_OPTIONS))} "
                f"The options are {', '.join(READER_OPTIONS)}."
            )
        if value is not None:
            try:
                parsed[name] = _PARSERS[name](value)
            except (ValueError, TypeError, LookupError, OverflowError):
                raise OptionError(
                    f"{name}={value!r} is not allowed. Give {READER_OPTIONS[name]}."
                ) from None
    marks = {"quote": '"'} | {n: parsed[n] for n in ("delimiter", "quote", "escape") if n in parsed}
    if marks.get("escape") == marks["quote"]:  # As other readers ask for doubled quotes.
        parsed["escape"] = marks["escape"] = ""
    if marks.get("delimiter") in (marks["quote"], marks.get("escape", "")):
        raise OptionError(
            f"delimiter={marks['delimiter']!r} is also the quote or the escape. Give another."
        )
    return parsed


def suggestion(word: str, known: list[str]) -> str:
    return "".join(f" Did you mean '{each}'?" for each in get_close_matches(word, known, n=1))


def _character(value: Any) -> str:
    character = {"tab": "\t", "\\t": "\t"}.get(value, value)
    if not isinstance(character, str) or ord(character) not in range(1, 128) or character in "\r\n":
        raise ValueError
    return character


def _mark_or_none(value: Any) -> str:
    if value is False or value in ("", "none"):
        return ""
    if (character := _character(value)).isalnum() or character.isspace():
        raise ValueError
    return character


def _encoding(value: Any) -> str:
    "".encode(value)  # Refuses codecs that are not for text, such as base64.
    return codecs.lookup(value).name


def _count(value: Any) -> int:
    count = int(value)
    if not 0 <= count <= sys.maxsize or isinstance(value, float):
        raise ValueError
    return count


def _missing(value: Any) -> tuple[str, ...]:
    words = value.split(",") if isinstance(value, str) else value
    return tuple(filter(None, map(str.strip, words)))


def _types(value: Any) -> str | dict[str, str]:
    if isinstance(value, str) and "=" in value:
        value = dict(each.rsplit("=", 1) for each in value.split(","))
    if isinstance(value, Mapping):
        return {str(name).strip(): _type(kind) for name, kind in value.items()}
    return _type(value)


def _type(value: Any) -> str:
    return "text" if value is str else TYPES[TYPES.index(str.strip(value))]


_PARSERS: dict[str, Callable[[Any], Any]] = {
    "delimiter": _character,
    "quote": _mark_or_none,
    "escape": _mark_or_none,
    "encoding": _encoding,
    "header": _count,
    "footer": _count,
    "empty_rows": lambda value: {"skip": "skip", "keep": "keep"}[value],
    "decimal": lambda value: {".": ".", ",": ","}[value],
    "dayfirst": lambda value: {"true": True, "false": False}[str(value).lower()],
    "missing": _missing,
    "types": _types,
}
