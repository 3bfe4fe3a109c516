"""The columns that folders named `key=value` add.

They get a type only if it keeps different spellings different: `1.1` and `1.10` stay text.
"""

import datetime as dt
import re
from collections.abc import Callable
from decimal import Decimal
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pyarrow as pa

from rapidash._input.odd_columns import Padded
from rapidash._input.source import Unusable

Spelled = list[str | None]

_MISSING = "__HIVE_DEFAULT_PARTITION__"
_MISSING_IN_OLD_DUCKDB = "NULL"
_INTEGER = r"0|-?[1-9][0-9]*"
# No bare `1e5`, which is more often a hash. Python writes `1e-05`, and Java `1.0E10`.
_FLOAT = rf"{_INTEGER}|-?(0|[1-9][0-9]*)(\.[0-9]+([eE][-+]?[0-9]{{1,3}})?|e[-+][0-9]{{2,3}})"
_PLAIN_DIGITS = 18  # A longer number is more often a code, which rules quote.


def keys_of(path: Path) -> list[tuple[str, str]]:
    """The key and the value of each folder on the way to a part."""
    steps = (step.partition("=") for step in path.parent.parts)
    return [(_unescaped(key), _unescaped(value)) for key, equals, value in steps if equals]


def _unescaped(text: str) -> str:
    """Bytes that are not UTF-8 keep an escape, so that they stay apart."""
    raw = unquote(text, errors="surrogateescape").encode(errors="surrogateescape")
    return raw.decode(errors="backslashreplace")


def spelled_values(paths: list[Path]) -> dict[str, Spelled | Unusable]:
    """For each key, its value in each part."""
    keys = [keys_of(path) for path in paths]
    columns: dict[str, Spelled | Unusable] = {}
    for name in dict.fromkeys(key for own in keys for key, _ in own):
        values = [{value for key, value in own if key == name} for own in keys]
        if any(len(own) > 1 for own in values):
            columns[name] = Unusable("has two values in the folders of one part; rename one key")
        else:
            texts = [min(own, default=None) for own in values]
            # A writer that has a word for missing values means the text by NULL.
            missing = _MISSING if _MISSING in texts else _MISSING_IN_OLD_DUCKDB
            columns[name] = [None if text == missing else text for text in texts]
    return columns


def typed(texts: Spelled) -> pa.Array:
    distinct = {text for text in texts if text is not None}

    def all_match(pattern: str) -> bool:
        return all(re.fullmatch(pattern, text) for text in distinct)

    def parsed(parse: Callable[[str], Any], kind: pa.DataType | None = None) -> pa.Array:
        return pa.array([None if text is None else parse(text) for text in texts], kind)

    try:
        if all_match(_INTEGER) and all(len(text.lstrip("-")) <= _PLAIN_DIGITS for text in distinct):
            return parsed(int)
        if all_match("[0-9]+"):
            digits = min(map(len, distinct))
            if all(str(int(text)).zfill(digits) == text for text in distinct):
                return Padded(str(digits)).wrap_array(parsed(int, pa.int64()))
        elif all_match(_FLOAT) and _are_distinct_floats(distinct):
            return parsed(float)
        elif all_match("(?i)true|false"):
            return parsed(lambda text: text.lower() == "true")
        elif all_match("[0-9]{4}-[0-9]{2}-[0-9]{2}"):
            return parsed(dt.date.fromisoformat)
    except (ValueError, OverflowError):
        pass  # No such day, or more than 64 bits.
    return pa.array(texts, pa.large_string())


def _are_distinct_floats(texts: set[str]) -> bool:
    loses_nothing = all(Decimal(repr(float(text))) == Decimal(text) for text in texts)
    return loses_nothing and len(set(map(float, texts))) == len(texts)
