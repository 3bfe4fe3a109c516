"""The call that learns the few rules worth keeping."""

from typing import Any

from rapidash import _options
from rapidash._calls.loading import source_of
from rapidash._results.dc import Labels, from_facts
from rapidash._results.ruleset import RuleSet
from rapidash._staging.placing import Placed


def learn(
    data: Any,
    *,
    columns: Labels | None = None,
    max_predicates: int | None = 3,
    tolerance: float | None = None,
    nulls: _options.Nulls = "skip",
) -> RuleSet:
    """Returns the rules that a careful analyst would keep, the most telling first."""
    source = source_of(data)
    names = list(source.names) if columns is None else _options.names(columns)
    placed = Placed(source, names).for_search()
    reply = placed.result(
        "learn",
        columns=[name for name in names if name not in placed.unusable],
        max_predicates=_options.bound(max_predicates, "max_predicates", 1),
        tolerance=None if tolerance is None else _options.tolerance(tolerance),
        nulls=_options.nulls(nulls),
    )["rule_set"]
    return RuleSet(map(from_facts, reply.pop("rules")), **reply)
