"""For each workload, the query that a specialist would write in DuckDB and in Polars.

Each says whether the rule is broken, on any table that has no missing values and no empty interval.
"""

from collections.abc import Callable
from dataclasses import dataclass

import polars as pl
from polars import col


@dataclass(frozen=True)
class Expert:
    sql: str
    polars: Callable[[pl.LazyFrame], bool]


def _repeats(values: pl.Expr) -> Callable[[pl.LazyFrame], bool]:
    # The streaming engine takes twice as long over values that are all distinct.
    return lambda table: bool(
        table.select(values.n_unique() < pl.len()).collect(engine="in-memory").item()
    )


def in_any_group(table: pl.LazyFrame, group: str, broken: pl.Expr) -> bool:
    return bool(table.group_by(group).agg(broken=broken).select(col.broken.any()).collect().item())


def _varies(column: str) -> pl.Expr:
    return col(column).min() != col(column).max()


# Polars sorts on one key several times faster than on two. If y never falls in the order of x
# alone the rule holds, so only a fall needs the second sort, which rules out a tie in x.
_ORDERS = (["x"], ["x", "y"])


def _falls(table: pl.LazyFrame) -> bool:
    falls = (col.y.diff() < 0).any()
    return all(table.sort(order).select(falls).collect().item() for order in _ORDERS)


def _falls_in_a_group(table: pl.LazyFrame) -> bool:
    return all(
        in_any_group(table, "g", (col.y.sort_by(order).diff() < 0).any()) for order in _ORDERS
    )


def _overlaps(table: pl.LazyFrame) -> bool:
    # Intervals are disjoint exactly when their starts and ends, sorted apart, take turns.
    return in_any_group(table, "g", (col.lo.sort() < col.hi.sort().shift()).any())


def _older_than_parent(table: pl.LazyFrame) -> bool:
    parents = table.select(parent="id", parent_born="born")
    pairs = table.select("parent", "born").join(parents, on="parent")
    return bool(pairs.select((col.born < col.parent_born).any()).collect().item())


_KEY = Expert("select count(distinct a) < count(*) from T", _repeats(col.a))
_DEPENDENCY = Expert(
    "select exists (select 1 from T group by a having min(b) <> max(b))",
    lambda table: in_any_group(table, "a", _varies("b")),
)
_GROUPED_ORDER = Expert(
    "select exists (select 1 from T qualify y < lag(y) over (partition by g order by x, y))",
    _falls_in_a_group,
)

EXPERTS = {
    "key": _KEY,
    "text key": _KEY,
    "composite key": Expert(
        "select exists (select 1 from T group by a, b having count(*) > 1)",
        lambda table: bool(
            table.group_by("a", "b").len().select(col("len").max() > 1).collect().item()
        ),
    ),
    "dependency": _DEPENDENCY,
    "text dependency": _DEPENDENCY,
    # Where both columns vary in a group, some two of its rows differ in both.
    "two unequal": Expert(
        "select exists (select 1 from T group by a having min(b) <> max(b) and min(c) <> max(c))",
        lambda table: in_any_group(table, "a", _varies("b") & _varies("c")),
    ),
    "grouped order": _GROUPED_ORDER,
    "skewed order": _GROUPED_ORDER,
    "order": Expert(
        "select exists (select 1 from T qualify y < lag(y) over (order by x, y))",
        _falls,
    ),
    "intervals": Expert(
        "select exists (select 1 from T qualify lo < lag(hi) over (partition by g order by lo))",
        _overlaps,
    ),
    "parent": Expert(
        "select count(*) > 0 from T s join T t on s.parent = t.id where s.born < t.born",
        _older_than_parent,
    ),
}
