"""Spells the engine's portable SQL in one dialect, through SQLGlot."""

import re

import sqlglot
from sqlglot import exp

from rapidash._errors import ConstraintError, LimitError
from rapidash._sql.functions import BY_DIALECT

_OURS = "rd_"
_LEADING_FLAGS = re.compile(r"\(\?([is]+)\)")
_TIME = re.compile(r"\d{4}-\d\d-\d\d(?:[ T][-+:.\dZ]+)?")
_MAX_LENGTH = 16 << 20


def translate(query: str, dialect: str) -> str:
    """Each step of the query has a line of its own."""
    try:
        tree = sqlglot.parse_one(query, read="duckdb")
        if not BY_DIALECT[dialect].has_row_order:
            _number_by_values(tree)
        if dialect == "bigquery":
            _name_without_dots(tree)
        _require_spellable(tree, dialect)
        # A node comes after all that it holds, whose text is then final.
        for node in reversed(list(tree.bfs())):
            _adapt(node, dialect)
        steps = tree.find(exp.With)
        lines = [_text(step, dialect) for step in steps.pop().expressions] if steps else []
        text = ("WITH " + ",\n".join(lines) + "\n" if lines else "") + _text(tree, dialect)
    except RecursionError:
        raise LimitError("the rule is nested too deeply to translate. Split it.") from None
    # Spark puts its settings in place of ${...}, even inside strings.
    return text.replace("${", r"\u0024{") if dialect == "spark" else text


def _text(node: exp.Expr, dialect: str) -> str:
    return node.sql(dialect, copy=False, unsupported_level=sqlglot.ErrorLevel.RAISE)


def _number_by_values(tree: exp.Expr) -> None:
    """Each reader of a step may run it anew, so only rows that are alike may change numbers."""
    for step in tree.find_all(exp.CTE):
        step.set("materialized", None)
    for window in list(tree.find_all(exp.Window)):
        if isinstance(window.this, exp.RowNumber) and not window.args.get("order"):
            select = window.parent_select
            assert select is not None
            columns = [exp.Ordered(this=column.copy()) for column in select.find_all(exp.Column)]
            window.set("order", exp.Order(expressions=columns))


def _name_without_dots(tree: exp.Expr) -> None:
    for alias in tree.expressions:
        if isinstance(alias, exp.Alias):
            alias.set("alias", exp.to_identifier(alias.alias.replace(".", "_"), quoted=True))


def _require_spellable(tree: exp.Expr, dialect: str) -> None:
    if dialect == "sqlite" and tree.find(exp.Interval):
        raise ConstraintError("SQLite has no durations. Compare the column with a number.")
    if dialect == "spark" and any("${" in name.name for name in tree.find_all(exp.Identifier)):
        raise ConstraintError("Spark would take '${' in a name for a setting. Rename the column.")


def _adapt(node: exp.Expr, dialect: str) -> None:
    if isinstance(node, exp.Anonymous) and node.name.lower().startswith(_OURS):
        node.replace(exp.Var(this=_call(node, dialect)))
    elif isinstance(node, exp.Div):
        # The engine never divides two integers, and a cast to a float would cost digits.
        node.set("typed", sqlglot.Dialect.get_or_raise(dialect).TYPED_DIVISION)
    elif isinstance(node, exp.Is) and isinstance(node.expression, exp.Boolean):
        # For Snowflake, SQLGlot would drop IS TRUE, and with it what becomes of unknown.
        known = exp.Coalesce(this=node.this, expressions=[exp.false()])
        node.replace(exp.Not(this=known) if node.args.get("negate") else known)
    elif dialect == "sqlite" and isinstance(node, exp.Cast) and node.this.is_string:
        node.replace(node.this)  # A time is text already, and the cast would drop its fraction.
    elif dialect == "sqlite" and _compares_with_times(node):
        # As text, midnight would come after its own date. What is no time is still text.
        as_times = node.copy()
        for operand in list(as_times.iter_expressions()):
            operand.replace(exp.Anonymous(this="JULIANDAY", expressions=[operand.copy()]))
        node.replace(exp.Coalesce(this=as_times, expressions=[node.copy()]))


def _compares_with_times(node: exp.Expr) -> bool:
    if not isinstance(node, exp.Predicate):
        return False
    texts = [operand.name for operand in node.iter_expressions() if operand.is_string]
    return bool(texts) and all(map(_TIME.fullmatch, texts))


def _call(call: exp.Anonymous, dialect: str) -> str:
    traits = BY_DIALECT[dialect]
    name = call.name.lower().removeprefix(_OURS)
    arguments = list(call.expressions)
    if name == "matches":
        pattern = arguments[1].name
        group, flags = found.group(0, 1) if (found := _LEADING_FLAGS.match(pattern)) else ("", "")
        body = pattern.removeprefix(group)
        anchored = traits.anchored.format(group=group, flags=flags, body=body)
        arguments[1] = exp.Literal.string(anchored)
    texts = [
        _text(exp.Paren(this=each) if isinstance(each, exp.Binary) else each, dialect)
        for each in arguments
    ]
    text = traits.templates[name].format(*texts, all=", ".join(texts))
    if len(text) > _MAX_LENGTH:  # Some templates repeat an argument, which nesting multiplies.
        raise LimitError("the SQL of this rule would take more than 16 MiB. Split the rule.")
    return text
