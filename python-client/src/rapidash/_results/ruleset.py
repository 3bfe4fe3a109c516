"""Rules that belong together, with the settings under which they hold."""

from __future__ import annotations

import difflib
import os
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, overload

from rapidash import _options
from rapidash._display import as_html, as_text
from rapidash._display.rules import of_rule_set
from rapidash._engine import jobs
from rapidash._errors import OptionError, UnknownNameError
from rapidash._pandas import pd
from rapidash._results import exporting
from rapidash._results.dc import DC, from_facts, not_a_rule, parse_all
from rapidash._sql.dbt import Folder

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_SCORES = ("meaningful", "expected_violations", "exceptions")
_KINDS = ("key", "constant", "empty", "dependency", "order", "sorted", "row", "general")

Rules = DC | str | Iterable[DC | str]


class RuleSet(Sequence[DC]):
    """An immutable sequence of rules.

    `+`, `-`, `filter` and slices give a set with the same settings, which a plain list would lose.
    `rules["name"]` is the first rule of that name.

    Args:
        tolerance: The share of rows that may break each rule that has no tolerance of its own.
        min_rows: A table with fewer rows fails `check`.

    >>> rules = RuleSet(["unique(id)", "id -> name"])
    >>> [dc.statement for dc in rules.cover()]
    ['unique(id)']
    >>> [dc.statement for dc in rules + "price > 0" - "unique(id)"]
    ['id -> name', 'price > 0']
    """

    __module__ = "rapidash"
    _min_rows = 0  # For a set that release 0.1 pickled.

    def __init__(
        self,
        rules: Rules,
        *,
        nulls: _options.Nulls = "skip",
        tolerance: float = 0.0,
        min_rows: int = 0,
    ) -> None:
        self._nulls = _options.nulls(nulls)
        self._tolerance = _options.tolerance(tolerance)
        self._min_rows = _options.count(min_rows, "min_rows")
        if callable(rules):
            raise not_a_rule(rules)
        if isinstance(rules, str | DC):
            rules = [rules]
        if not isinstance(rules, Iterable):
            raise OptionError(f"rules must be DCs or their texts, not a {type(rules).__name__}.")
        self._rules = parse_all(rules)

    @property
    def nulls(self) -> _options.Nulls:
        """What a missing value means in these rules."""
        return self._nulls

    @property
    def tolerance(self) -> float:
        """The share of rows that may be wrong."""
        return self._tolerance

    @property
    def min_rows(self) -> int:
        """The fewest rows that a table must have to pass `check`."""
        return self._min_rows

    def filter(
        self,
        test: Callable[[DC], object] | None = None,
        *,
        column: Hashable | Iterable[Hashable] | None = None,
        kind: str | Iterable[str] | None = None,
    ) -> RuleSet:
        """The rules that meet all that is given, with the same settings.

        Args:
            test: Is true of a rule to keep.
            column: A column that the rule reads, or a list of which it reads at least one.
            kind: The rule's `kind`, or a list of kinds.
        """
        if test is not None and not callable(test):
            raise OptionError(
                f"test must be a function of a rule, not {test!r}. Pass column= or kind= by name."
            )
        kinds = _KINDS if kind is None else _options.names(kind)
        if unknown := [given for given in kinds if given not in _KINDS]:
            raise OptionError(f"kind must be one of {', '.join(_KINDS)}, not {unknown[0]!r}.")
        kept = [dc for dc in self if dc.kind in kinds]
        if column is not None:
            names = set(_options.names(column if _options.is_several(column) else [column]))
            kept = [dc for dc in kept if not names.isdisjoint(dc.columns)]
        return self._with(dc for dc in kept if test is None or test(dc))

    def meaningful(self) -> RuleSet:
        """Without the rules that discovery found to be coincidences. Unscored rules stay."""
        return self._with(dc for dc in self if dc.meaningful is not False)

    def cover(self) -> RuleSet:
        """Without each rule that the remaining ones imply, on any table."""
        if len(self) < 2:
            return self
        kept = jobs.run("cover", rule_set=self._request())
        return self._with(self._rules[position] for position in kept)

    def to_pandas(self) -> pd.DataFrame:
        """A row for each rule: its text, kind, explanation and scores."""
        rows = [(str(dc), dc.kind, dc.explain(), *_scores(dc).values()) for dc in self]
        frame = pd.DataFrame(rows, columns=["rule", "kind", "explanation", *_SCORES])
        return frame.astype(dict(zip(_SCORES, ("boolean", "float64", "Int64"), strict=True)))

    def plot(self, *, ax: Axes | None = None) -> Axes:
        """Draws which columns determine, compute, restrict or order which. Needs the `plot` extra.

        Args:
            ax: Where to draw. By default on a new pyplot figure.
        """
        from rapidash._display.plot import matrix

        return matrix.draw(self._rules, ax)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes a rule file. An existing one is replaced whole or not at all."""
        jobs.run("write_rules", path=_absolute(path), rule_set=self._request())

    def to_dbt(
        self, model: str, folder: str | os.PathLike[str], *, dialect: str | None = None
    ) -> list[Path]:
        """Writes a dbt data test for each rule, and one for `min_rows`, and returns their paths.

        A test fails where more rows would have to go than the rule's tolerance allows.

        Args:
            model: The name of the model, seed or snapshot, as in `ref`.
            folder: One under the dbt project's `tests`. It is made if need be.
            dialect: As in `DC.to_sql`.
        """
        return exporting.to_dbt(self, self._request(), Folder(model, folder), dialect)

    @staticmethod
    def load(path: str | os.PathLike[str]) -> RuleSet:
        """Reads a saved rule file, or a text file with one rule a line."""
        file = jobs.run("read_rules", path=_absolute(path))
        return RuleSet(map(from_facts, file.pop("rules")), **file)

    def _settings(self) -> dict[str, Any]:
        return {"nulls": self._nulls, "tolerance": self._tolerance, "min_rows": self._min_rows}

    def _request(self) -> dict[str, Any]:
        """The set as the engine reads it."""
        return {"rules": [dc._entry() for dc in self], **self._settings()}

    def _with(self, rules: Rules, **settings: Any) -> RuleSet:
        return RuleSet(rules, **self._settings() | settings)

    def _named(self, name: str) -> DC:
        for dc in self:
            if dc.name == name:
                return dc
        names = [dc.name for dc in self if dc.name]
        if close := difflib.get_close_matches(name, names, 1):
            remedy = f"Did you mean {close[0]!r}?"
        elif names:
            remedy = f"The names include {', '.join(map(repr, names[:10]))}."
        else:
            remedy = "No rule has a name: DC(text, name=...) gives one."
        raise UnknownNameError(f"no rule is named {name!r}. {remedy}")

    def __add__(self, other: Rules) -> RuleSet:
        """A rule that is here already keeps its place, and takes a new name or tolerance."""
        added = other if isinstance(other, RuleSet) else RuleSet(other)
        request = added._request()
        summed = jobs.run(
            "plus",
            rule_set=self._request(),
            other={"rule_set": request} if added is other else request,
        )
        both = self._rules + added._rules
        return self._with(DC(both[at], name=name, tolerance=share) for at, name, share in summed)

    def __radd__(self, other: Rules) -> RuleSet:
        return self._with(other) + self

    def __sub__(self, other: Rules) -> RuleSet:
        """Names and tolerances play no part, and a rule that is not here is passed over."""
        unwanted = other if isinstance(other, RuleSet) else self._with(other)
        kept = jobs.run("minus", rule_set=self._request(), other={"rule_set": unwanted._request()})
        return self._with(self._rules[position] for position in kept)

    @overload
    def __getitem__(self, index: int | str) -> DC: ...

    @overload
    def __getitem__(self, index: slice) -> RuleSet: ...

    def __getitem__(self, index: int | str | slice) -> DC | RuleSet:
        if isinstance(index, str):
            return self._named(index)
        return self._with(self._rules[index]) if isinstance(index, slice) else self._rules[index]

    def __iter__(self) -> Iterator[DC]:
        return iter(self._rules)

    def __len__(self) -> int:
        return len(self._rules)

    def __contains__(self, rule: object) -> bool:
        if isinstance(rule, str):
            return any(dc.name == rule for dc in self) or DC(rule) in self._rules
        return rule in self._rules

    def __eq__(self, other: object) -> bool:
        return self._key() == other._key() if isinstance(other, RuleSet) else NotImplemented

    def __hash__(self) -> int:
        return hash(self._key())

    def __repr__(self) -> str:
        return as_text.text(of_rule_set(self, **self._settings()))

    def _repr_html_(self) -> str:
        return as_html.fragment(of_rule_set(self, **self._settings()))

    def _key(self) -> tuple[Any, ...]:
        return self._rules, *self._settings().values()


def _scores(dc: DC) -> dict[str, Any]:
    return {name: getattr(dc, name) for name in _SCORES}


def _absolute(path: Any) -> str:
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"path must name a rule file, not {path!r}.")
    return os.path.join(os.getcwd(), os.path.expanduser(os.fsdecode(path)))
