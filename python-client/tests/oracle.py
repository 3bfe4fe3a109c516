"""Judges rules by looking at every pair of rows. A predicate is (left, operator, right)."""

import itertools
import operator

OPERATORS = {
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}


def text_of(predicates):
    return "not(" + " and ".join(" ".join(predicate) for predicate in predicates) + ")"


def violations(columns, predicates, nulls):
    """Every violation, from columns of Python values in which None is missing."""
    rows = range(len(next(iter(columns.values()))))
    sides = {cell[0] for left, _, right in predicates for cell in (left, right)}
    pairs = itertools.permutations(rows, 2) if len(sides) == 2 else ((row, row) for row in rows)

    def satisfies(predicate, pair):
        left, right = (columns[cell[2:]][pair[cell[0] == "t"]] for cell in predicate[::2])
        if left is None or right is None:
            return nulls == "value" and OPERATORS[predicate[1]](left is None, right is None)
        return OPERATORS[predicate[1]](left, right)

    return [pair for pair in pairs if all(satisfies(p, pair) for p in predicates)]
