"""The displays of a verdict and a report, which both show violating rows."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import groupby
from typing import Any

from rapidash._display.blocks import (
    Badge,
    Block,
    Card,
    Cell,
    Entry,
    Grid,
    Heading,
    Meter,
    Note,
    RuleList,
    Verbatim,
)
from rapidash._display.rules import both_spellings, formula, sentence
from rapidash._display.shown import Cells, Finding, Labels, Rule, Side
from rapidash._display.words import (
    CELL_WIDTH,
    clip,
    is_missing,
    label,
    listed,
    located,
    plural,
    printable,
    settings,
    spelled,
    tolerated,
)
from rapidash._errors import RapidashError
from rapidash._pandas import pd

SAMPLE = 3
_MOST_FAILED = 10
_MOST_PASSED = 20
_ERROR_WIDTH = 2000
_PASSED_TITLES = {
    "passed": "Passed with no violation",
    "nothing to check": "Nothing to check: no row had the values needed",
}


@dataclass(frozen=True)
class _Violation:
    rows: Mapping[str, Any]
    """The position or id of s and of t. Empty where rows have neither, as on Spark."""
    values: Mapping[str, Any]
    """Under names such as `s.zip`."""


def of_verdict(
    dc: Rule, witness: tuple[Any, Any] | None, cells: Callable[[], Cells], labels: Labels | None
) -> list[Block]:
    badge = Badge("holds", "good") if witness is None else Badge("violated", "bad")
    blocks: list[Block] = [Heading(sentence(dc), badge), Verbatim(formula(dc))]
    if witness is None:
        return blocks
    rows = dict(zip("st", witness, strict=True))
    values: dict[str, Any] = {}
    if isinstance(rows["s"], Mapping):
        values = {f"{side}.{name}": v for side, row in rows.items() for name, v in row.items()}
        rows = {}
    try:
        for name, (in_s, in_t) in cells().items():
            values |= {f"s.{name}": in_s, f"t.{name}": in_t}
    except (RapidashError, OSError):
        blocks.append(Note("The file can no longer be read, so the values are not shown."))
    return [*blocks, _grid(dc, [_Violation(rows, values)], labels)]


def of_report(
    findings: Sequence[Finding],
    rows: int | None,
    nulls: str,
    tolerance: float,
    rows_needed: int = 0,
    *,
    old_rows: int | None = None,
    file: str | None = None,
    whole: bool = False,
    as_error: bool = False,
    sample: int | None = SAMPLE,
    audit_call: str | None = None,
) -> list[Block]:
    """The failed rules, then the others. Only the first of each, unless it is to be `whole`.

    An error has only the failed ones, and also their `str`, by which a program looks for them.
    """
    failed = [finding for finding in findings if not finding.passed]
    passed = [finding for finding in findings if finding.passed and not as_error]
    facts = [] if rows is None else [plural(rows, "row")]
    if rows is not None and old_rows is not None:
        facts = [f"{plural(rows, 'new row')} against {plural(old_rows, 'old row')}"]
    total = len(findings)
    blocks: list[Block] = [
        Heading(
            headline(findings, rows_needed),
            Badge("failed", "bad") if failed or rows_needed else Badge("passed", "good"),
            ([file] if file else []) + facts + settings(nulls, tolerance),
        ),
        Meter([(len(failed), "bad"), (total - len(failed), "good")]),
    ]
    # A rule that the tolerance let pass has rows to show too.
    detailed = failed + [finding for finding in passed if finding.violations]
    # So few rules fit on a screen that those with nothing to check come first.
    clean = sorted((f for f in passed if not f.violations), key=lambda f: f.checked != 0)
    cards = detailed if whole else detailed[:_MOST_FAILED]
    lines = clean if whole else clean[:_MOST_PASSED]
    blocks += [_card(finding, rows, tolerance, sample, as_error) for finding in cards]
    if lines:
        blocks.append(_passed_rules(lines, clean))
    if hidden := len(detailed) + len(clean) - len(cards) - len(lines):
        blocks.append(Note(f"{hidden:,} more did not fit here: `to_html()` has them all."))
    if any(finding.violations and finding.labels is not None for finding in failed):
        audit_call = audit_call or f"rapidash.audit(data, rules{', against=old' * bool(old_rows)})"
        blocks.append(Note(f"`{audit_call}` names the wrong cells, and sets their rows apart."))
    return blocks


def headline(findings: Sequence[Finding], rows_needed: int = 0) -> str:
    total = len(findings)
    failed = sum(not finding.passed for finding in findings)
    failures = f"{failed:,} of {plural(total, 'rule')} failed"
    if rows_needed:
        shortfall = f"The table has too few rows, where min_rows asks for {rows_needed:,}"
        return f"{shortfall}, and {failures}" if failed else shortfall
    if failed:
        return failures
    if idle := sum(finding.checked == 0 for finding in findings):
        return f"{plural(total, 'rule')} passed, but {idle:,} had nothing to check"
    return f"{plural(total, 'rule')} passed" if total else "There were no rules to check"


def nothing_checked(findings: Sequence[Finding], rows: int, rows_needed: int) -> str | None:
    """The warning for rules that pass only because they tested nothing."""
    if not findings:
        return "there are no rules, so nothing was checked."
    idle = [formula(finding.dc) for finding in findings if finding.checked == 0]
    if not idle:
        return None
    if rows == 0:
        remedy = "" if rows_needed else " With min_rows=1 such a table fails."
        return f"the table has no rows, so nothing was checked.{remedy}"
    more = [f"{len(idle) - SAMPLE:,} more"] if len(idle) > SAMPLE else []
    return printable(
        f"{plural(len(idle), 'rule')} had nothing to check, as no row has the values needed: "
        f"{'; '.join(idle[:SAMPLE] + more)}."
    )


def _passed_rules(shown: Sequence[Finding], clean: Sequence[Finding]) -> RuleList:
    totals = Counter(finding.outcome for finding in clean)
    groups = []
    for outcome, members in groupby(shown, lambda finding: finding.outcome):
        entries = [Entry(sentence(finding.dc), formula(finding.dc)) for finding in members]
        groups.append((f"{_PASSED_TITLES[outcome]} ({totals[outcome]:,})", entries))
    return RuleList(groups)


def records(sample: pd.DataFrame) -> list[dict[str, Any]]:
    """Column by column, so that no value is cast to another column's type."""
    columns = [sample[name].tolist() for name in sample.columns]
    return [dict(zip(sample.columns, row, strict=True)) for row in zip(*columns, strict=True)]


def _card(
    finding: Finding, rows: int | None, tolerance: float, sample: int | None, as_error: bool
) -> Card:
    dc = finding.dc
    if finding.error is not None:
        error = Verbatim(clip(finding.error, _ERROR_WIDTH), has_lines=True)
        quoted: list[Block] = [] if str(dc) in finding.error else [Verbatim(formula(dc))]
        return Card("bad", [Heading(sentence(dc), Badge(finding.outcome, "bad")), *quoted, error])
    badge = Badge(finding.outcome, "warn" if finding.passed else "bad")
    own = [] if finding.tolerance in (None, tolerance) else [tolerated(finding.tolerance or 0)]
    blocks: list[Block] = [Heading(sentence(dc), badge, own)]
    blocks += both_spellings(dc) if as_error else [Verbatim(formula(dc))]
    blocks.append(Note(_counts(finding, rows), has_code=False))
    shown = finding.sample if finding.examples is None else finding.examples
    if shown is not None and (violations := _distinct(shown)[:sample]):
        blocks.append(_grid(dc, violations, finding.labels))
    return Card(badge.tone, blocks)


def _counts(finding: Finding, rows: int | None) -> str:
    said = plural(finding.violations or 0, "violation")
    if finding.rows is not None:
        said += f" in {plural(finding.rows, 'row')}"
        if rows:
            share = finding.rows / rows
            said += f" ({share:.1%} of the table)" if share >= 0.001 else " (under 0.1%)"
    if not finding.exceptions:
        return f"{said}."
    said += f". Removing {plural(finding.exceptions, 'row')} would mend it"
    if not finding.suspects:
        return f"{said}."
    more = finding.exceptions - len(finding.suspects)
    if finding.labels is not None:
        return f"{said}: {located(finding.suspects, finding.labels, more)}."
    return f"{said}: {listed([*map(spelled, finding.suspects), *[f'{more:,} more'] * bool(more)])}."


def _distinct(sample: pd.DataFrame) -> list[_Violation]:
    """Leaves out a violation whose mirror image is listed."""
    violations: dict[object, _Violation] = {}
    for number, values in enumerate(records(sample)):
        rows = {side: values.pop(side) for side in "st" if side in values}
        pair = frozenset(map(repr, rows.values())) if rows else number
        violations.setdefault(pair, _Violation(rows, values))
    return list(violations.values())


def _grid(dc: Rule, violations: Sequence[_Violation], labels: Labels | None) -> Grid:
    read = set(dc._cells())
    sides = sorted({side for side, _ in read}) or ["s"]
    offending = set(dc._facts["subjects"] or dc.columns)
    has_rows = bool(violations[0].rows)
    places = ["row"] if labels is None else ["label", "position"] if labels else ["position"]

    def line(violation: _Violation, side: str) -> list[Cell]:
        cells = [Cell(side, is_faint=True)]
        if has_rows:
            row = violation.rows[side]
            if labels:
                cells.append(Cell(label(labels[row]) if row in labels else ""))
            cells.append(Cell(f"{row} (old)" if labels is not None and row < 0 else spelled(row)))
        for name in dc.columns:
            if f"{side}.{name}" in violation.values:
                value = violation.values[f"{side}.{name}"]
                is_marked = name in offending and (side, name) in read
                other = violation.values.get(f"{'t' if side == 's' else 's'}.{name}")
                cells.append(Cell(spelled(value, beside=other), is_marked, is_missing(value)))
            else:
                cells.append(Cell(""))
        return cells

    computed = _computed(dc, sides[0], violations)
    names = [*dc.columns, *(side.label for side in computed)]
    groups = [[line(violation, side) for side in sides] for violation in violations]
    for number, group in enumerate(groups):
        group[0] += [_result(side.values[number]) for side in computed]
    return Grid(["", *places * has_rows, *(clip(name, CELL_WIDTH) for name in names)], groups)


def _computed(dc: Rule, row: str, violations: Sequence[_Violation]) -> list[Side]:
    """The sides of a formula that are not on show already, and their difference."""
    try:
        columns = {name: [v.values[f"{row}.{name}"] for v in violations] for name in dc.columns}
        return [side for side in dc._sides(columns) if side.is_computed]
    except (KeyError, RapidashError):  # The cells, or the engine, are out of reach.
        return []


def _result(value: Any) -> Cell:
    """Leaves out the last digits of a float, which are those of its rounding errors."""
    text = f"{value:.12g}" if isinstance(value, float) else spelled(value)
    return Cell(text, is_faint=is_missing(value))
