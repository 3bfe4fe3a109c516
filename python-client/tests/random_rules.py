"""Random tables with missing values, extremes and mixed types, and random rules that fit them."""

import datetime as dt
from decimal import Decimal

import pyarrow as pa

_DAY = dt.datetime(2024, 2, 28)
_COLUMNS = {
    "i": (pa.int64(), [0, 1, 2, 3, -7, 25, 2**63 - 1, -(2**63)]),
    "j": (pa.int8(), [0, 1, 2, 3, -5, 127, -128]),
    "u": (pa.uint64(), [0, 1, 3, 2**64 - 1]),
    "d": (pa.decimal128(9, 2), [Decimal(v) for v in ("0", "0.25", "2.5", "-2.5", "1")]),
    "x": (pa.float64(), [0.0, 0.1, 0.2, 0.3, 0.5, 1.0, 3.0, -2.5, 1e15, float("inf")]),
    "y": (pa.float64(), [0.0, 0.1, 0.2, 0.1 + 0.2, 1 + 1e-12, 2.0, 1e-300, -float("inf")]),
    "f": (pa.float32(), [0.0, 0.1, 0.2, 0.3, 1.0, 1.5, -3.0]),
    "a": (pa.string(), ["", "v1", "V1", " v1 ", "v25", "it's", "é😀", "v1\n"]),
    "b": (pa.string(), ["", "v1", "v2", "V25", "\tv1"]),
    "at": (pa.timestamp("us"), [_DAY + dt.timedelta(seconds=s) for s in (0, 1, 5400, 86400)]),
    "fine": (pa.timestamp("ns"), [1709078400 * 10**9 + n for n in (0, 1, 10**9, 10**9 + 1)]),
    "on": (pa.date32(), [_DAY.date(), dt.date(2024, 2, 29), dt.date(1969, 12, 31)]),
}
_CELLS = {"number": list("ijudxyf"), "text": ["a", "b"], "time": ["at", "fine", "on"]}
_SORTS = ["number", "number", *_CELLS]
_LITERALS = {
    "number": ["0", "1", "2", "3", "-1", "0.1", "0.3", "0.5", "2.50", "1e3"],
    "text": ["''", "'v1'", "'V25'", "'it''s'"],
    "time": ["'2024-02-28'", "'2024-02-29'"],
}
_INTERVALS = ["interval '1 second'", "interval '90 minutes'", "interval '1 day'"]
_PATTERNS = [r"'v\d'", r"'(?i)v\d+'", "'v1|v25'", "''", "'..'"]
_OPERATORS = ["==", "!=", "<", "<=", ">", ">="]


def table(random, rows):
    columns = {}
    for name, (kind, values) in _COLUMNS.items():
        columns[name] = pa.array(random.choices([*values, None], k=rows), kind)
    return pa.table(columns)


class Rules:
    def __init__(self, random):
        self._pick = random.choice

    def statement(self):
        first, second = self._test(""), self._test("")
        return self._pick(
            [
                *[first] * 4,
                f"not {first}",
                f"{first} and {second}",
                f"{first} or {second}",
                f"if {first} then {second}",
            ]
        )

    def pair_rule(self):
        sort = self._pick(_SORTS)
        left = self._operand(sort, "s.", 1)
        right = self._pick([left.replace("s.", "t."), self._operand(sort, "t.", 1)])
        gap = self._pick(_INTERVALS if sort == "time" else ["1", "2", "0.5"])
        operator = self._pick(_OPERATORS)
        links = [f"{left} {operator} {right}"]
        if sort != "text":
            links += [f"{left} - {right} {operator} {gap}", f"abs({left} - {right}) < {gap}"]
        return f"not({self._pick(links)}{self._pick(['', ' and ' + self._test('t.')])})"

    def _test(self, row):
        sort = self._pick(_SORTS)
        left = self._operand(sort, row, self._pick(range(3)))
        literal, other = self._pick(_LITERALS[sort]), self._pick(_LITERALS[sort])
        right = self._pick([literal, self._operand(sort, row, self._pick(range(2)))])
        compared = f"{left} {self._pick(_OPERATORS)} {right}"
        special = {
            "number": f"{compared} within {self._pick(['0.1', '1'])}",
            "text": f"{left} matches {self._pick(_PATTERNS)}",
            "time": f"{left} - {self._operand(sort, row, 0)} <= {self._pick(_INTERVALS)}",
        }
        return self._pick(
            [
                *[compared] * 4,
                special[sort],
                f"{left} is not null",
                f"{left} in ({literal}, {other})",
                f"{left} between {literal} and {right}",
            ]
        )

    def _operand(self, sort, row, depth):
        if not depth:
            return row + self._pick(_CELLS[sort])
        inner = self._operand(sort, row, depth - 1)
        # Across rows DuckDB rounds a decimal that meets a float, and the engine does not.
        literals = [text for text in _LITERALS[sort] if not row or text not in ("0.1", "0.3")]
        other = self._pick([self._pick(literals), self._operand(sort, row, 0)])
        forms = [f"coalesce({inner}, {other})"]
        if sort == "text":
            forms += [f"{name}({inner})" for name in ("lower", "upper", "trim")]
        elif sort == "time":
            forms += [f"({inner} {sign} {self._pick(_INTERVALS)})" for sign in "+-"]
        else:
            function = self._pick(["abs", "round", "floor", "ceil", "sqrt", "ln", "log10", "exp"])
            forms += [f"({inner} {symbol} {other})" for symbol in "+++--*/%"]
            forms += [f"({other} + {inner})", f"(-{inner})", f"round({inner}, 1)"]
            forms += [f"{function}({inner})"] * 3 + [
                f"({inner} ** {self._pick(['2', '-1', other])})"
            ]
            field = self._pick(["year", "month", "day", "hour", "minute"])
            forms += [f"length({self._operand('text', row, depth - 1)})"]
            forms += [f"{field}({self._operand('time', row, depth - 1)})"]
        return self._pick(forms)
