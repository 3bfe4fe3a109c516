"""Chooses how a query is spelled. Only the translation needs the `sql` extra."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from rapidash._errors import OptionError
from rapidash._sql.functions import BY_DIALECT

_NAMES = ("duckdb", *BY_DIALECT)


@dataclass(frozen=True)
class Dialect:
    is_portable: bool
    """Whether the engine is to write for a translation, and not for DuckDB."""
    has_row_order: bool
    spell: Callable[[str], str]


def dialect_of(given: Any) -> Dialect:
    name = given.lower().replace("postgresql", "postgres") if isinstance(given, str) else given
    if name is not None and name not in _NAMES:
        raise OptionError(f"dialect must be one of {', '.join(_NAMES)}, or None, not {given!r}.")
    if name in (None, "duckdb"):
        return Dialect(False, True, str)
    try:
        from rapidash._sql.translation import translate
    except ModuleNotFoundError as error:
        raise OptionError(
            f"dialect={given!r} needs SQLGlot. Install it with: pip install 'rapidash-dc[sql]'"
        ) from error
    return Dialect(True, BY_DIALECT[name].has_row_order, lambda query: translate(query, name))
