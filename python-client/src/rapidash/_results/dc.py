"""One rule. The engine parses, compares and explains it; this holds what the engine said."""

import math
from collections.abc import Hashable, Iterable, Mapping, Sequence
from functools import lru_cache
from typing import Any, NoReturn

from rapidash import _options
from rapidash._display import as_html
from rapidash._display.rules import of_rule
from rapidash._display.shown import Side
from rapidash._engine import jobs
from rapidash._errors import ConstraintError, LimitError, OptionError
from rapidash._results import exporting, sides
from rapidash._staging.placing import ROW_POSITION

_MAX_TEXT = 1 << 20
_KEPT_IN_FILES = (
    "name",
    "tolerance",
    "meaningful",
    "expected_violations",
    "exceptions",
    "evidence",
)

Labels = Hashable | Iterable[Hashable]


class DC:
    """A denial constraint: no two different rows `s` and `t` may satisfy all its predicates.

    Two are equal when they differ only in the order of predicates, the side that an operand
    stands on, or by swapping `s` and `t`.

    Args:
        text: What must be true, such as `total == net + tax` or `zip -> state`, or what must not
            happen, inside `not(...)`.
        name: What reports call the rule.
        tolerance: The share of rows that may break it in `check`, in place of its set's.

    >>> DC("price > 0")
    DC('not(s.price <= 0)')
    >>> dc = DC("not(t.zip = s.zip and s.state <> t.state)")
    >>> dc == DC.determines("zip", "state")
    True
    >>> dc.explain()
    'Rows with the same zip have the same state.'
    """

    __module__ = "rapidash"
    __slots__ = ("_facts",)
    _facts: Mapping[str, Any]

    def __init__(
        self, text: "str | DC", *, name: str | None = None, tolerance: float | None = None
    ) -> None:
        facts = text._facts if isinstance(text, DC) else _parse(_checked(text))
        if name is not None:
            if not isinstance(name, str) or not name.strip():
                raise OptionError(f"name must be some text, or None, not {name!r}.")
            facts = {**facts, "name": name}
        if tolerance is not None:
            facts = {**facts, "tolerance": _options.tolerance(tolerance)}
        object.__setattr__(self, "_facts", facts)

    @staticmethod
    def unique(*columns: Labels) -> "DC":
        """No two rows agree on all these columns."""
        listed: Any = (
            columns[0] if len(columns) == 1 and _options.is_several(columns[0]) else columns
        )
        return _common("unique", listed)

    @staticmethod
    def determines(columns: Labels, column: Hashable) -> "DC":
        """Rows that agree on `columns`, one or several, agree on `column`."""
        return _common("determines", columns, column)

    @staticmethod
    def monotone(
        x: Hashable, y: Hashable, *, within: Labels = (), decreasing: bool = False
    ) -> "DC":
        """Among rows that agree on `within`, a greater `x` never has a lower (or higher) `y`."""
        return _common("monotone", within, x, y, decreasing=_options.flag(decreasing, "decreasing"))

    @staticmethod
    def no_overlap(start: Hashable, end: Hashable, *, within: Labels = ()) -> "DC":
        """Among rows that agree on `within`, no two intervals overlap. They may touch."""
        return _common("no_overlap", within, start, end)

    @property
    def statement(self) -> str | None:
        """The rule as what must be true, such as `price > 0`, if it has such a spelling."""
        return self._facts.get("statement")

    @property
    def name(self) -> str | None:
        """What reports call the rule. It is no part of equality."""
        return self._facts.get("name")

    @property
    def tolerance(self) -> float | None:
        """The share of rows that may break it, or None for its set's. It is no part of equality."""
        return self._facts.get("tolerance")

    @property
    def predicates(self) -> tuple[str, ...]:
        """The text of each predicate."""
        return tuple(self._facts["predicates"])

    @property
    def columns(self) -> tuple[str, ...]:
        """The columns that it reads, in order of appearance."""
        return tuple(self._facts["columns"])

    @property
    def kind(self) -> str:
        """One of key, constant, empty, dependency, order, sorted, row and general."""
        return str(self._facts["kind"])

    @property
    def meaningful(self) -> bool | None:
        """Whether it holds by more than luck. Set by discovery."""
        return self._facts.get("meaningful")

    @property
    def expected_violations(self) -> float | None:
        """About how many violations unrelated predicates would give. Set by discovery."""
        return self._facts.get("expected_violations")

    @property
    def exceptions(self) -> int | None:
        """How many suspect rows the tolerance let pass. Set by discovery."""
        return self._facts.get("exceptions")

    def explain(self) -> str:
        """The rule as one plain sentence."""
        return str(self._facts["explanation"])

    def to_sql(self, table: str, *, dialect: str | None = None) -> str:
        """A query for its violations in the named table, with names and constants quoted.

        Args:
            dialect: "duckdb", as by default, or with the `sql` extra "postgres", "sqlite",
                "spark", "snowflake" or "bigquery".
        """
        return exporting.to_sql(self, str(table), dialect)

    def _ordered(self) -> list[str]:
        """The columns whose order it relies on. A pickle from an earlier release has none."""
        return list(self._facts.get("ordered", ()))

    def _cells(self) -> list[tuple[str, str]]:
        """The side and column of each cell that it reads: by column, with s before t."""
        read = zip(self.columns, self._facts["sides"].split(","), strict=True)
        return [(side, name) for name, sides in read for side in sides]

    def _sides(self, columns: Mapping[str, Sequence[Any]]) -> list[Side]:
        """What a formula computes from these values of its columns. Empty for any other rule."""
        if not self._facts.get("is_formula") or ROW_POSITION in self.columns:
            return []
        return sides.evaluate(str(self), columns)

    def _entry(self) -> dict[str, Any]:
        """The rule as the engine reads it in a set."""
        kept = {name: self._facts.get(name) for name in _KEPT_IN_FILES}
        # JSON has no spelling for infinity.
        return {"rule": str(self), **{k: v for k, v in kept.items() if v not in (None, math.inf)}}

    def __str__(self) -> str:
        return str(self._facts["text"])

    def __repr__(self) -> str:
        given = {"name": self.name, "tolerance": self.tolerance}
        options = "".join(f", {key}={value!r}" for key, value in given.items() if value is not None)
        return f"DC({str(self)!r}{options})"

    def _repr_html_(self) -> str:
        return as_html.fragment(of_rule(self))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, DC):
            return NotImplemented
        return bool(self._facts["key"] == other._facts["key"])

    def __hash__(self) -> int:
        return hash(self._facts["key"])

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("a DC cannot be changed")

    def __delattr__(self, name: str) -> NoReturn:
        raise AttributeError("a DC cannot be changed")

    def __getstate__(self) -> Mapping[str, Any]:
        return self._facts

    def __setstate__(self, facts: Mapping[str, Any]) -> None:
        object.__setattr__(self, "_facts", facts)


def from_facts(facts: Mapping[str, Any]) -> DC:
    """The rule that the engine has described."""
    dc = object.__new__(DC)
    dc.__setstate__(facts)
    return dc


def parse_all(rules: Iterable[Any]) -> tuple[DC, ...]:
    """Rules or their texts, with at most one call to the engine."""
    given = list(rules)
    texts = [_checked(rule) for rule in given if not isinstance(rule, DC)]
    parsed = iter(jobs.run("parse", rules=texts) if texts else ())
    return tuple(rule if isinstance(rule, DC) else from_facts(next(parsed)) for rule in given)


def not_a_rule(given: Any) -> ConstraintError:
    """The error for what is neither a DC nor a text, with the spelling that was likely meant."""
    if isinstance(given, list | tuple | set):
        remedy = (
            "For columns, write 'unique(a, b)' for a key, or 'a, b -> c' for a dependency. "
            "For several rules, call check."
        )
    elif callable(given):
        remedy = "Write its test as text, with the columns' names: 'price > 0'."
    else:
        remedy = "Write what must be true as text, such as 'price > 0' or 'unique(id)'."
    return ConstraintError(f"a rule is a DC or its text, not a {type(given).__name__}. {remedy}")


def _checked(text: Any) -> str:
    if not isinstance(text, str):
        raise not_a_rule(text)
    if len(text) > _MAX_TEXT:  # Refused before it is copied to the engine.
        raise LimitError(
            f"A rule's text may have at most 64 KiB, or 1 MiB with its lists, not {len(text):,} "
            "characters."
        )
    return text


@lru_cache(maxsize=256)
def _parse(text: str) -> Mapping[str, Any]:
    return parse_all([text])[0]._facts


def _common(form: str, given: Labels, *subjects: Hashable, decreasing: bool = False) -> DC:
    return from_facts(
        jobs.run(
            "common",
            form=form,
            given=_options.names(given),
            subjects=[_options.name(subject) for subject in subjects],
            decreasing=decreasing,
        )
    )
