"""How rules that were learnt on half a table fare on its other half, and which laws are found.

The laws and accidents of `laws.jsonl` each hold on their table. Which is which is model-labelled.
"""

import json
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from statistics import mean
from typing import Any

import pandas as pd

import rapidash
from benchmarks import real_tables
from benchmarks.report import Report, yes
from benchmarks.stories import shuffled
from benchmarks.workloads import seeded
from rapidash import DC, RuleSet


@dataclass(frozen=True)
class Outcome:
    """One tool's result on one table."""

    rules: int
    failing: int
    caught: float
    """The share of the spoiled rows that it lists, and did not before."""
    accused: float
    """The share of the unspoiled half that it lists."""


def _listed(frame: pd.DataFrame, rules: RuleSet | None) -> set[int]:
    return set(rapidash.audit(frame, rules, progress=False).rows.tolist())


def _ours(first: pd.DataFrame, second: pd.DataFrame, bad: pd.DataFrame, rows: set[int]) -> Outcome:
    rules = rapidash.learn(first, progress=False)
    failing = (~rapidash.check(second, rules).to_pandas()["passed"]).sum()
    before = _listed(second, rules)
    caught = (_listed(bad, rules) - before) & rows
    return Outcome(len(rules), int(failing), len(caught) / len(rows), len(before) / len(second))


def _pandera(
    first: pd.DataFrame, second: pd.DataFrame, bad: pd.DataFrame, rows: set[int]
) -> Outcome:
    import pandera.pandas as pandera

    columns = pandera.infer_schema(first).columns
    # A blank turns whole numbers into floats, which is no fault of the other rows.
    schema = pandera.DataFrameSchema(
        {n: pandera.Column(None, c.checks, nullable=c.nullable) for n, c in columns.items()}
    )

    def failures(frame: pd.DataFrame) -> pd.DataFrame:
        try:
            schema.validate(frame, lazy=True)
        except pandera.errors.SchemaErrors as errors:
            return pd.DataFrame(errors.failure_cases)
        return pd.DataFrame(columns=["column", "check", "index"])

    unspoiled = failures(second)
    before = set(unspoiled["index"].dropna())
    caught = (set(failures(bad)["index"].dropna()) - before) & rows
    return Outcome(
        sum(len(column.checks) + (not column.nullable) for column in columns.values()),
        len(unspoiled.drop_duplicates(["column", "check"])),
        len(caught) / len(rows),
        len(before) / len(second),
    )


@cache
def _learnt(name: str) -> RuleSet:
    return rapidash.learn(real_tables.table(name), progress=False)


def _joint(rules: RuleSet) -> list[DC]:
    return [rule for rule in rules if len(rule.columns) > 1]


def _is_found(law: dict[str, Any]) -> bool:
    """By a rule of the same kind on just those columns. `check` has shown that the rule holds."""
    kind = DC(law["law"]).kind
    return any(
        set(rule.columns) == set(law["columns"]) and rule.kind == kind
        for rule in _learnt(law["table"])
    )


def _is_kept(accident: dict[str, Any]) -> bool:
    rule = DC(accident["accident"])
    frame = real_tables.table(accident["table"])
    found = rapidash.discover(frame, max_predicates=1, progress=False).collect().meaningful()
    return rule in found or rule in _learnt(accident["table"])


def _failing(outcomes: Sequence[Outcome]) -> float:
    return sum(each.failing for each in outcomes) / sum(each.rules for each in outcomes)


def run(report: Report) -> list[str]:
    """Prints the tables, and returns what was missed or wrongly kept."""
    headings = ("Rules", "Fail", "Caught", "Accused", "pandera: fail", "Caught", "Accused")
    report.table(
        "Next batch, by table", "Table", *headings, "No rules: caught", "Accused", "Joint a column"
    )
    ours, theirs, unaided, widths, faults = [], [], [], [], []
    for name in real_tables.NAMES:
        frame, random = real_tables.table(name), seeded(name)
        first, second = real_tables.halves(frame, random)
        bad, rows = real_tables.spoiled(second, random)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")
            ours.append(own := _ours(first, second, bad, rows))
            theirs.append(other := _pandera(first, second, bad, rows))
        listed = _listed(bad, None)
        unaided.append(
            (len(listed & rows) / len(rows), len(listed - rows) / (len(bad) - len(rows)))
        )
        widths.append(len(_joint(_learnt(name))) / frame.shape[1])
        report.row(
            *(
                name.split(":")[1],
                own.rules,
                own.failing,
                f"{own.caught:.0%}",
                f"{own.accused:.2%}",
            ),
            *(f"{other.failing} of {other.rules}", f"{other.caught:.0%}", f"{other.accused:.2%}"),
            *(f"{unaided[-1][0]:.0%}", f"{unaided[-1][1]:.2%}", f"{widths[-1]:.2f}"),
        )
        lucky = _joint(rapidash.learn(shuffled(frame), progress=False))
        faults += [f"{name}, shuffled: `{rule.statement or rule}` is kept" for rule in lucky]
    chance = len(faults)

    lines = Path(__file__).with_name("laws.jsonl").read_text().splitlines()
    cases = [json.loads(line) for line in lines]
    laws = [case for case in cases if "law" in case]
    missed = [case for case in laws if not _is_found(case)]
    kept = [case for case in cases if "accident" in case and _is_kept(case)]
    faults += [f"{case['table']}: `{case['law']}` was not found" for case in missed]
    faults += [f"{case['table']}: `{case['accident']}` is kept" for case in kept]

    report.table("Next batch", "Measure", "Rapidash", "pandera", "Target", "Met")

    def share(measure: str, own: float, other: float | None, least: float, most: float) -> None:
        target = f"at least {least:.0%}" if least else f"at most {most:.0%}"
        beside = "" if other is None else f"{other:.1%}"
        report.row(measure, f"{own:.1%}", beside, target, yes(least <= own <= most))

    caught, accused = (
        [mean(getattr(each, part) for each in tool) for tool in (ours, theirs)]
        for part in ("caught", "accused")
    )
    share("Spoiled rows listed", caught[0], caught[1], 0.65, 1)
    share("Rules that fail on the unspoiled half", _failing(ours), _failing(theirs), 0, 0.02)
    share("Unspoiled rows listed", accused[0], accused[1], 0, 0.01)
    widest = max(widths)
    report.row(
        "Joint rules for each column", f"{widest:.2f}", "", "at most 1.5", yes(widest <= 1.5)
    )
    share(f"Of {len(laws)} laws, found", 1 - len(missed) / len(laws), None, 0.9, 1)
    report.row(f"Of {len(cases) - len(laws)} accidents, kept", len(kept), "", "none", yes(not kept))
    few = yes(chance <= len(widths) / 10)
    report.row("Joint rules on shuffled columns", chance, "", "at most 1 in ten tables", few)
    share("With no rules: spoiled rows listed", mean(each[0] for each in unaided), None, 0.4, 1)
    share("With no rules: other rows listed", mean(each[1] for each in unaided), None, 0, 0.01)
    return faults
