"""Judges answers without the engine, for rules that compare plainly named columns."""

import operator
import re
from collections import defaultdict
from collections.abc import Iterable
from itertools import combinations

import numpy as np
import pyarrow as pa

_OPERATORS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
_OUTCOMES = {"==": "=", "!=": "<>", "<": "<", "<=": "<=", ">": ">", ">=": ">="}
_PREDICATE = re.compile(r"([st])\.(\w+|`[^`]+`) ([=!<>]=?) ([st])\.(\w+|`[^`]+`)")
_PAIRS_AT_ONCE = 1 << 22


def brute_force(table: pa.Table, rule: str) -> int:
    """The violations among all ordered pairs of rows, in a table without missing values."""
    columns = {name: table[name].to_numpy() for name in table.column_names}
    rows = np.arange(len(table))
    count = 0
    for block in np.array_split(rows, 1 + len(rows) ** 2 // _PAIRS_AT_ONCE):
        sides = {"s": block[:, None], "t": rows[None, :]}
        violating = sides["s"] != sides["t"]
        for left_side, left, sign, right_side, right in _PREDICATE.findall(rule):
            compare = _OPERATORS[sign]
            violating &= compare(columns[left][sides[left_side]], columns[right][sides[right_side]])
        count += int(violating.sum())
    return count


def _outcomes(rule: str) -> dict[tuple[str, str], set[str]]:
    """For each comparison, the outcomes that satisfy the rule's predicate on it."""
    result = {}
    for left_side, left, sign, right_side, right in _PREDICATE.findall(rule):
        first, second = f"{left_side}.{left}", f"{right_side}.{right}"
        outcomes = _OUTCOMES[sign]
        if first > second:
            first, second = second, first
            outcomes = outcomes.translate(str.maketrans("<>", "><"))
        result[first, second] = set(outcomes)
    return result


def at_least_as_general(rule: object, other: object) -> bool:
    """Whether each predicate of `rule` follows from `other`, as written or with s and t swapped."""
    general = _outcomes(str(rule))
    if len(general) <= str(rule).count(" and "):
        return False  # It has a null test or a constant.
    swapped = re.sub(r"\b([st])\.", lambda side: "t." if side[1] == "s" else "s.", str(other))
    return any(
        all(key in special and special[key] <= general[key] for key in general)
        for special in (_outcomes(str(other)), _outcomes(swapped))
    )


def comes_out(rule: object, found: Iterable[object]) -> bool:
    return any(at_least_as_general(candidate, rule) for candidate in found)


def left_out(rules: Iterable[object], found: Iterable[object]) -> list[object]:
    """The rules that do not come out. Each meets only those found on its own columns."""
    by_columns = defaultdict(list)
    for each in found:
        by_columns[_columns(each)].append(each)

    def rivals(rule: object) -> Iterable[object]:
        columns = _columns(rule)
        for size in range(1, len(columns) + 1):
            for some in combinations(columns, size):
                yield from by_columns[some]

    return [rule for rule in rules if not comes_out(rule, rivals(rule))]


def _columns(rule: object) -> tuple[str, ...]:
    return tuple(sorted(set(re.findall(r"\b[st]\.(\w+|`[^`]+`)", str(rule)))))
