"""Has the engine write rules as SQL."""

import uuid
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

from rapidash._display.rules import formula
from rapidash._display.shown import Rule
from rapidash._display.words import plural, printable, tolerated
from rapidash._engine import jobs
from rapidash._errors import ConstraintError
from rapidash._results.search import warn
from rapidash._sql.dbt import DataTest, Folder
from rapidash._sql.dialects import Dialect, dialect_of
from rapidash._staging.placing import ROW_POSITION


def to_sql(dc: Rule, table: str, dialect: str | None) -> str:
    target = _dialect_for([dc], dialect)
    return target.spell(jobs.run("sql", rule=str(dc), name=table, portable=target.is_portable))


def to_dbt(
    rules: Sequence[Rule], request: Mapping[str, Any], folder: Folder, dialect: str | None
) -> list[Path]:
    """`request` is the rules' set, as the engine reads it."""
    target = _dialect_for(rules, dialect)
    table = uuid.uuid4().hex
    queries = jobs.run("sql_tests", rule_set=request, name=table, portable=target.is_portable)
    tests = []
    for dc, (query, tolerance) in zip(rules, queries["rules"], strict=True):
        remark = printable(formula(dc)) + (f" ({tolerated(tolerance)})" if tolerance else "")
        tests.append(DataTest(dc.name or formula(dc), str(dc), remark, target.spell(query)))
    if least := request["min_rows"]:
        remark = f"at least {plural(least, 'row')}"
        tests.append(DataTest("min_rows", "min_rows", remark, target.spell(queries["min_rows"])))
    paths = folder.write(tests, table)
    if others := [path.name for path in folder.written() if path not in paths]:
        warn(
            f"the folder also has {plural(len(others), 'earlier test')} of this model, which dbt "
            f"will still run. Delete those that are out of date: {', '.join(others)}"
        )
    return paths


def _dialect_for(rules: Sequence[Rule], name: str | None) -> Dialect:
    dialect = dialect_of(name)
    for dc in rules:
        if ROW_POSITION in dc.columns and not dialect.has_row_order:
            raise ConstraintError(
                f"rows have no position in {name}, so it cannot run {formula(dc)}. Write the "
                f"rule with a column that numbers the rows in place of {ROW_POSITION}."
            )
    return dialect
