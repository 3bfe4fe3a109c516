"""The part of `check` that is the same wherever the data lives."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import Any

from rapidash._display.shown import Finding, Labels
from rapidash._display.violations import nothing_checked
from rapidash._pandas import pd
from rapidash._results.dc import DC
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet
from rapidash._results.search import warn


class Checking:
    """Holds back the rules whose columns cannot be given to the engine, and reports on all."""

    def __init__(self, rules: RuleSet) -> None:
        self._rules = rules
        self._errors: list[str | None] = [None] * len(rules)

    def hold_back(self, objection: Callable[[DC], str | None]) -> None:
        self._errors = [e or objection(dc) for dc, e in zip(self._rules, self._errors, strict=True)]

    def columns(self) -> list[str]:
        return list(dict.fromkeys(name for dc in self.sent() for name in dc.columns))

    def request(self, nulls: str | None, tolerance: float | None) -> dict[str, Any]:
        return {"rule_set": self.sent()._request(), "nulls": nulls, "tolerance": tolerance}

    def report(
        self,
        reply: dict[str, Any],
        listed: Callable[[DC, Any, int], pd.DataFrame],
        labels: Callable[[Sequence[int]], Labels] | None = None,
        old_rows: int | None = None,
        file: str | None = None,
    ) -> Report:
        """`listed` makes the frame of a rule's sample of violations, given their total.

        There are `labels` where rows are named by their positions.
        """
        answers = iter(reply["findings"])
        findings = []
        for dc, error in zip(self._rules, self._errors, strict=True):
            answer: dict[str, Any] = {"passed": False, "error": error} if error else next(answers)
            pairs = {key: answer[key] for key in ("sample", "examples") if key in answer}
            if labels and pairs:
                rows = [row for sides in pairs.values() for side in sides for row in side]
                answer["labels"] = labels([*answer["suspects"], *rows])
            answer |= {key: listed(dc, sides, answer["violations"]) for key, sides in pairs.items()}
            findings.append(Finding(dc, **answer))
        if message := nothing_checked(findings, reply["rows"], reply["rows_needed"]):
            warn(message)
        return Report(
            findings,
            reply["rows"],
            reply["nulls"],
            reply["tolerance"],
            reply["rows_needed"],
            old_rows,
            file,
        )

    def sent(self) -> RuleSet:
        pairs = zip(self._rules, self._errors, strict=True)
        return self._rules._with(dc for dc, error in pairs if error is None)
