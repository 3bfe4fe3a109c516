"""The verification workloads: a rule, a seeded table on which it holds, and a way to break it.

`WORKLOADS["key"].file(10_000_000)` gives the path of an Arrow file, generated on first use.
"""

import zlib
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, Literal

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.random import Generator
from numpy.typing import NDArray

from benchmarks import storage

Array = NDArray[Any]
Columns = dict[str, Array]

# holding: no violation. early: one row spoiled among the first 1,000. spoiled: 1% of the rows.
# sorted: the holding table, ordered by its columns from left to right.
Variant = Literal["holding", "early", "spoiled", "sorted"]


def seeded(*labels: object) -> Generator:
    """A random stream that depends on the labels alone."""
    return np.random.default_rng(zlib.crc32(repr(labels).encode()))


def scatter(values: Array) -> Array:
    """Spreads integers over the whole int64 range. Distinct ones stay distinct."""
    bits = values.astype(np.uint64) + np.uint64(1)
    for _ in range(2):
        bits *= np.uint64(0x9E3779B97F4A7C15)
        bits ^= bits >> np.uint64(32)
    return bits.view(np.int64)


def text(prefix: str, values: Array) -> pa.Array:
    """Each integer in decimal, after the prefix."""
    return pc.binary_replace_slice(pa.array(values).cast(pa.string()), 0, 0, prefix)


@dataclass(frozen=True)
class Workload:
    name: str
    predicates: str
    generate: Callable[[Generator, int], Columns]
    # A spoiled row copies another row and adds these steps, which makes the pair a violation.
    steps: dict[str, int] = field(default_factory=dict)
    # The columns that are text, each with the prefix of its values.
    prefixes: dict[str, str] = field(default_factory=dict)
    rows: int = 10_000_000

    @property
    def rule(self) -> str:
        return f"not({self.predicates})"

    def table(self, rows: int, variant: Variant = "holding") -> pa.Table:
        random = seeded(self.name, rows)
        columns = self.generate(random, rows)
        if variant == "early":
            self._spoil(columns, random.choice(min(rows, 1000), (2, 1), replace=False))
        elif variant == "spoiled":
            self._spoil(columns, random.choice(rows, (2, max(1, rows // 100)), replace=False))
        table = pa.table(
            {
                name: text(self.prefixes[name], values) if name in self.prefixes else values
                for name, values in columns.items()
            }
        )
        if variant == "sorted":
            return table.sort_by([(name, "ascending") for name in columns])
        return table

    def file(self, rows: int, variant: Variant = "holding") -> Path:
        name = f"{self.name.replace(' ', '-')}-{rows}-{variant}"
        return storage.cached(name, lambda: [self.table(rows, variant)])

    def _spoil(self, columns: Columns, pairs: Array) -> None:
        spoiled, partners = pairs
        for name, values in columns.items():
            if name == "parent":
                values[spoiled] = columns["id"][partners]
            elif name != "id":
                values[spoiled] = values[partners] + self.steps.get(name, 0)


def _key(random: Generator, rows: int) -> Columns:
    return {"a": scatter(random.permutation(rows))}


def _composite_key(random: Generator, rows: int) -> Columns:
    lines = random.integers(1, 8, rows)
    ends = np.cumsum(lines)
    orders = int(np.searchsorted(ends, rows)) + 1
    order = np.repeat(np.arange(orders), lines[:orders])[:rows]
    line = np.arange(rows) - (ends - lines)[order]
    shuffle = random.permutation(rows)
    return {"a": order[shuffle] + 1, "b": line[shuffle] + 1}


def _groups(rows: int) -> int:
    """100,000 groups, or fewer where they would hold under ten rows each."""
    return max(1, min(100_000, rows // 10))


def _dependency(random: Generator, rows: int) -> Columns:
    a = random.integers(0, _groups(rows), rows)
    return {"a": a, "b": random.integers(0, 50, _groups(rows))[a]}


def _two_unequal(random: Generator, rows: int) -> Columns:
    a = random.integers(0, _groups(rows), rows)
    fixed = random.integers(0, 50, _groups(rows))[a]
    b_varies = (random.random(_groups(rows)) < 0.5)[a]
    varying = random.integers(0, 50, rows)
    return {
        "a": a,
        "b": np.where(b_varies, varying, fixed),
        "c": np.where(b_varies, fixed, varying),
    }


def _steps_within(random: Generator, g: Array) -> Columns:
    """Like a tax rate on a salary: each group has brackets of its own."""
    x = random.random(len(g)) * 200_000
    bracket = random.uniform(2_000, 20_000, int(g.max()) + 1)[g]
    return {"g": g, "x": x, "y": np.floor(x / bracket) * 0.35}


def _grouped_order(random: Generator, rows: int) -> Columns:
    return _steps_within(random, random.integers(0, 50, rows))


def _skewed_order(random: Generator, rows: int) -> Columns:
    # With this exponent the largest group has 38% of the rows.
    return _steps_within(random, (random.zipf(1.5, rows) - 1) % 1_000_000)


def _order(random: Generator, rows: int) -> Columns:
    elapsed = random.integers(0, 365 * 86_400 * 10**6, rows)
    return {"x": np.datetime64("2024-01-01", "us") + elapsed, "y": elapsed // (60 * 10**6)}


def _intervals(random: Generator, rows: int) -> Columns:
    """Each group's intervals follow each other from time zero, touching or with a gap."""
    groups = max(1, min(1000, rows // 10))
    shape = (groups, -(-rows // groups))
    length = random.integers(1, 3600, shape)
    gap = random.integers(0, 4, shape) * 300
    hi = np.cumsum(length + gap, axis=1)
    shuffle = random.permutation(hi.size)[:rows]
    return {
        "g": shuffle // shape[1],
        "lo": (hi - length).ravel()[shuffle],
        "hi": hi.ravel()[shuffle],
    }


def _parent(random: Generator, rows: int) -> Columns:
    """Each node hangs under a random older one. The root's parent is -1."""
    ids = random.permutation(rows)
    parent = ids[(random.random(rows) * np.arange(rows)).astype(np.int64)]
    parent[0] = -1
    born = np.cumsum(random.integers(0, 100, rows))
    shuffle = random.permutation(rows)
    return {"id": ids[shuffle], "parent": parent[shuffle], "born": born[shuffle]}


def _constant_sum(random: Generator, rows: int) -> Columns:
    a, b, c = random.integers(0, 1_000_000, (3, rows))
    return {"a": a, "b": b, "c": c, "d": 3_000_000 - a - b - c}


_DEPENDENCY = "s.a == t.a and s.b != t.b"
_GROUPED_ORDER = "s.g == t.g and s.x < t.x and s.y > t.y"
_FALLING = {"x": 1, "y": -1}

WORKLOADS = {
    workload.name: workload
    for workload in [
        Workload("key", "s.a == t.a", _key),
        Workload("text key", "s.a == t.a", _key, prefixes={"a": "id"}),
        Workload("composite key", "s.a == t.a and s.b == t.b", _composite_key),
        Workload("dependency", _DEPENDENCY, _dependency, {"b": 1}),
        Workload(
            "text dependency", _DEPENDENCY, _dependency, {"b": 1}, {"a": "customer-", "b": "state-"}
        ),
        Workload("two unequal", f"{_DEPENDENCY} and s.c != t.c", _two_unequal, {"b": 1, "c": 1}),
        Workload("grouped order", _GROUPED_ORDER, _grouped_order, _FALLING),
        Workload("skewed order", _GROUPED_ORDER, _skewed_order, _FALLING),
        Workload("order", "s.x < t.x and s.y > t.y", _order, _FALLING),
        Workload("intervals", "s.g == t.g and s.lo < t.hi and t.lo < s.hi", _intervals),
        Workload("parent", "s.parent == t.id and s.born < t.born", _parent, {"born": -1}),
        Workload(
            "four inequalities",
            "s.a < t.a and s.b < t.b and s.c < t.c and s.d < t.d",
            _constant_sum,
            dict.fromkeys("abcd", 1),
            rows=1_000_000,
        ),
    ]
}
