"""The call that learns the few rules worth keeping."""

from typing import Any

from rapidash import _options
from rapidash._calls.backend import backend_of
from rapidash._display.progress import tracking
from rapidash._display.words import plural
from rapidash._results.dc import Labels, from_facts
from rapidash._results.ruleset import RuleSet
from rapidash._results.search import LearnOptions, warn


def learn(
    data: Any,
    *,
    columns: Labels | None = None,
    max_predicates: int | None = 3,
    tolerance: float | None = None,
    nulls: _options.Nulls = "skip",
    time_limit: float | None = None,
    progress: bool | None = None,
) -> RuleSet:
    """Returns the rules that a careful analyst would keep, the most telling first.

    These are keys, formulas, dependencies, conditions, orders and what single columns keep to,
    less coincidences and what the others explain. The table passes `check` with them, and so
    should a further batch of such data.

    Args:
        data: Any table that `discover` takes.
        columns: The columns to learn about. By default all that can be compared.
        max_predicates: The longest rule, or None for no bound.
        tolerance: The greatest share of rows that any rule may let pass: 0 keeps only exact
            rules. By default each rule is judged on its own evidence, and one that a few rows
            break gets a tolerance of its own.
        nulls: "skip" or "value", as in `verify`.
        time_limit: Seconds from this call after which it returns what it has, with a warning.
        progress: Whether to show a bar. By default on long work in a terminal or notebook.

    >>> import numpy as np, pandas as pd
    >>> amounts = np.random.default_rng(0).integers(1, 500, (300, 2))
    >>> df = pd.DataFrame(amounts, columns=["net", "tax"]).eval("total = net + tax")
    >>> learn(df)[0].statement
    'total == net + tax'
    """
    options = LearnOptions(
        columns=_options.columns(columns),
        max_predicates=_options.bound(max_predicates, "max_predicates", 1),
        nulls=_options.nulls(nulls),
        tolerance=None if tolerance is None else _options.tolerance(tolerance),
        deadline=_options.deadline(time_limit),
    )
    with tracking("learning", _options.progress(progress)) as listener:
        reply = backend_of(data).learn(options, listener)
    learnt = reply["rule_set"]
    rules = RuleSet(map(from_facts, learnt.pop("rules")), **learnt)
    if not reply.get("complete"):
        warn(
            f"the time limit cut the learning short, at {plural(len(rules), 'rule')}. They hold, "
            "but others may be missing: raise `time_limit`, or choose some `columns`."
        )
    return rules
