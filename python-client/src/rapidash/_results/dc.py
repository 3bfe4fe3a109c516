"""One rule. The engine parses, compares and explains it; this holds what the engine said."""

from collections.abc import Hashable, Iterable, Mapping
from functools import lru_cache
from typing import Any, NoReturn

from rapidash import _options
from rapidash._display import as_html
from rapidash._display.rules import of_rule
from rapidash._engine import jobs
from rapidash._errors import ConstraintError, LimitError

_MAX_TEXT = 64 << 10

Labels = Hashable | Iterable[Hashable]


class DC:
    """A denial constraint: no two different rows `s` and `t` may satisfy all its predicates.

    Two are equal when they differ only in the order of predicates, the side that an operand
    stands on, or by swapping `s` and `t`.

    >>> dc = DC("not(t.zip = s.zip and s.state <> t.state)")
    >>> dc == DC.determines("zip", "state")
    True
    >>> dc.explain()
    'Rows with the same zip have the same state.'
    """

    __module__ = "rapidash"
    __slots__ = ("_facts",)
    _facts: Mapping[str, Any]

    def __init__(self, text: "str | DC") -> None:
        facts = text._facts if isinstance(text, DC) else _parse(_checked(text))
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

    def to_sql(self, table: str) -> str:
        """A query for its violations in the named table, with names and constants quoted."""
        return str(jobs.run("sql", rule=str(self), name=str(table)))

    def _ordered(self) -> list[str]:
        """The columns whose order it relies on. A pickle from an earlier release has none."""
        return list(self._facts.get("ordered", ()))

    def _cells(self) -> list[tuple[str, str]]:
        """The side and column of each cell that it reads: by column, with s before t."""
        read = zip(self.columns, self._facts["sides"].split(","), strict=True)
        return [(side, name) for name, sides in read for side in sides]

    def __str__(self) -> str:
        return str(self._facts["text"])

    def __repr__(self) -> str:
        return f"DC({str(self)!r})"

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


def _checked(text: Any) -> str:
    if not isinstance(text, str):
        raise ConstraintError(
            f"a rule is a DC or its text, such as 'not(s.id == t.id)', not a {type(text).__name__}."
        )
    if len(text) > _MAX_TEXT:  # Refused before it is copied to the engine.
        raise LimitError(f"A rule's text may have at most 64 KiB, not {len(text):,} characters.")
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
