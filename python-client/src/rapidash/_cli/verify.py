"""`rapidash verify`."""

import json
import math
import os
import shlex
from argparse import Namespace
from dataclasses import replace
from typing import Any

import numpy as np

from rapidash._calls.verification import check, count_violations, violations
from rapidash._cli import arguments, files, terminal
from rapidash._display import as_text
from rapidash._display.shown import Finding
from rapidash._display.violations import SAMPLE, headline, records
from rapidash._display.words import is_missing
from rapidash._errors import ConstraintError, OptionError
from rapidash._results.dc import DC, parse_all
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet


def run(options: Namespace) -> int:
    if not options.texts and not options.rules:
        raise OptionError("there is no rule. Give one, such as 'unique(id)', or --rules.")
    files.require_writable(
        "--html", options.html, options.file, *options.rules, *filter(None, [options.against])
    )
    rules = _rules(options)
    needs_more = options.method != "auto" or options.limit is None or options.limit > SAMPLE
    data = files.data_of(options, is_reused=needs_more)
    old = files.old_rows_of(options)
    report = check(data, rules, against=old, **arguments.given(options, ["tolerance", "min_rows"]))
    findings = list(report._findings)
    if needs_more:
        findings = [_extended(finding, data, old, rules, options) for finding in findings]
        report = Report(
            findings,
            report._rows,
            rules.nulls,
            rules.tolerance,
            report._rows_needed,
            report._old_rows,
            report._file,
        )
    audit_call = "rapidash audit FILE --rules RULES" + " --against OLD" * (old is not None)
    extent = {"sample": options.limit, "audit_call": audit_call}
    if options.json:
        for finding in findings:
            terminal.emit(json.dumps(_described(finding, options.limit), default=str))
        if report._rows_needed:
            terminal.say(f"{headline([], report._rows_needed)}.")
    else:
        terminal.emit(as_text.text(report._blocks(whole=True, **extent)))
    if options.html is not None:
        report._page(options.html, **extent)
    # A saved rule that no longer fits is news about the data. One typed just now is a slip.
    errors = [finding.error for finding in findings[: len(options.texts)] if finding.error]
    if errors:
        raise ConstraintError(errors[0])
    return terminal.OK if report.passed else terminal.VIOLATED


def _rules(options: Namespace) -> RuleSet:
    """The typed rules, and then those of the files."""
    typed = _typed(options.texts)
    saved = [RuleSet.load(path) for path in options.rules]
    settings: dict[str, Any] = {"min_rows": max((rules.min_rows for rules in saved), default=0)}
    for name in "nulls", "tolerance":
        values = {getattr(holder, name) for holder in ([options] if name in options else saved)}
        if len(values) > 1:
            raise OptionError(f"the rule files differ in their {name}. Choose with --{name}.")
        if values:
            settings[name] = values.pop()
    return RuleSet([*typed, *(dc for rules in saved for dc in rules)], **settings)


def _typed(texts: list[str]) -> tuple[DC, ...]:
    try:
        return parse_all(texts)
    except ConstraintError:
        for text in texts:
            if os.path.isfile(text) or text.lower().endswith((".json", ".txt")):
                raise OptionError(
                    f"'{text}' looks like a file, not a rule. For a rule file, write: "
                    f"--rules {shlex.quote(text)}"
                ) from None
        raise


def _extended(finding: Finding, data: Any, old: Any, rules: RuleSet, options: Namespace) -> Finding:
    """Applies the flags that `check` has no option for."""
    if finding.error is None and options.method != "auto":
        count = count_violations(
            data, str(finding.dc), nulls=rules.nulls, method=options.method, against=old
        )
        finding = replace(finding, violations=count)
    if finding.violations and (options.limit is None or options.limit > SAMPLE):
        sample = violations(
            data, str(finding.dc), nulls=rules.nulls, limit=options.limit, against=old
        )
        finding = replace(finding, sample=sample, examples=None)
    return finding


def _described(finding: Finding, limit: int | None) -> dict[str, object]:
    sample = [] if finding.sample is None else records(finding.sample.iloc[:limit])
    return {
        **({"name": finding.dc.name} if finding.dc.name else {}),
        "rule": str(finding.dc),
        "passed": finding.passed,
        "violations": finding.violations,
        "rows": finding.rows,
        "exceptions": finding.exceptions,
        "checked": finding.checked,
        "suspects": list(finding.suspects),
        "sample": [{name: _json(value) for name, value in row.items()} for row in sample],
        "error": finding.error,
    }


def _json(value: Any) -> Any:
    """JSON has no NaN, infinity or time."""
    if is_missing(value):
        return None
    if hasattr(value, "isoformat"):
        return value.isoformat()
    if isinstance(value, np.generic):
        value = value.item()
    return str(value) if isinstance(value, float) and math.isinf(value) else value
