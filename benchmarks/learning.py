"""The speed of `learn`, and of `audit` with no rules."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import rapidash
from benchmarks import discovery, measure, real_tables, storage, tpch
from benchmarks.measure import Options, Timing
from benchmarks.report import ABSENT, Report, at_most, ratio, seconds
from benchmarks.verification import JUDGED

ROWS = ["flights", "loans", "ames", "lineitem"]

_LIMIT = 60.0


def _learn(data: Any) -> rapidash.RuleSet:
    return rapidash.learn(data, progress=False)


def _audit(data: Any) -> list[int]:
    return list(rapidash.audit(data, progress=False).rows)


_CALLS: dict[str, Callable[[Any], object]] = {"learn": _learn, "audit": _audit}


def files(name: str, options: Options) -> list[Path]:
    """A row's table. `lineitem` comes after a tenth of itself."""
    if name != "lineitem":
        return [real_tables.file(name, options)]
    whole = tpch.lineitem(options)
    table = storage.mapped(whole)
    return [storage.cached(f"{whole.stem}-tenth", lambda: [table[: len(table) // 10]]), whole]


def _timed(call: str, data: Any, options: Options) -> Timing:
    rapidash.shutdown()
    return measure.ours(partial(_CALLS[call], data), options.brief(), _LIMIT)


def _answers(call: str, data: Any, timing: Timing, report: Report) -> list[str]:
    """The cells for what was found, and for whether it is right."""
    if not timing.finished:
        return [ABSENT, report.wrong(timing.failure) if timing.failure else ABSENT]
    if call == "audit":
        return [f"{len(timing.answer):,} rows", ABSENT]
    passes = rapidash.check(data, timing.answer).passed
    verdict = "right: the table passes" if passes else report.wrong("the table fails its rules")
    return [f"{len(timing.answer):,} rules", verdict]


def learning(names: list[str], options: Options, report: Report) -> None:
    title = "`learn`, and `audit` with no rules (the ratio is our time over the peer's)"
    headings = ("Table", "Call", "Found", "Rapidash", "Peer", "Its time", *JUDGED)
    report.table(f"{title}. {options.brief().method}", *headings)
    for name in names:
        *smaller, path = files(name, options)
        data = path if smaller else storage.frame(path)
        distinct = None if smaller else discovery.distinct_pass(path, "frame", options)
        for call in _CALLS:
            peer, theirs, target = "distinct pass", distinct, 25
            if smaller:
                peer, theirs, target = "a tenth of the rows", _timed(call, smaller[0], options), 13
            ours = _timed(call, data, options)
            found, verdict = _answers(call, data, ours, report)
            judged = at_most(ratio(ours, theirs), target)
            report.row(name, call, found, seconds(ours), peer, seconds(theirs), *judged, verdict)
