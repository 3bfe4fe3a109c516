"""The verification tables that set Rapidash against a peer."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Any

import rapidash
from benchmarks import isolation, measure, oracle, peers, storage
from benchmarks.experts import EXPERTS
from benchmarks.measure import VERIFY_LIMIT, Options, Timing
from benchmarks.peers import Source
from benchmarks.report import ABSENT, Report, at_least, mean, ratio, seconds
from benchmarks.workloads import WORKLOADS, Variant, Workload

DESBORDANTE_ROWS = 100_000
JUDGED = ("Ratio", "Target", "Met", "Answers")

_BRUTE_FORCE_ROWS = 100_000


def file(workload: Workload, options: Options, variant: Variant = "holding") -> Path:
    return workload.file(options.rows(workload.rows), variant)


def verdict(data: Any, workload: Workload, options: Options, **how: Any) -> Timing:
    return measure.ours(lambda: rapidash.verify(data, workload.rule, **how).holds, options)


@cache
def holding(name: str, source: Source, options: Options) -> Timing:
    """Rapidash on the holding table. Several tables quote it, and it is measured once."""
    path = file(WORKLOADS[name], options)
    return verdict(_data(path, source), WORKLOADS[name], options)


def _data(path: Path, source: Source) -> Any:
    return path if source == "file" else storage.frame(path)


@cache
def _experts(name: str, source: Source, options: Options) -> dict[str, Timing]:
    if name not in EXPERTS:
        return {}
    path = file(WORKLOADS[name], options)
    queries = {"Polars": peers.polars_expert, "DuckDB": peers.duckdb_expert}
    return time_experts({k: partial(v, name, path, source) for k, v in queries.items()}, options)


def time_experts(calls: dict[str, isolation.Peer], options: Options) -> dict[str, Timing]:
    return {
        peer: isolation.timed(call, options.repeats, options.once_over, VERIFY_LIMIT)
        for peer, call in calls.items()
        if options.peers
    }


def faster(timings: dict[str, Timing]) -> Timing | None:
    usable = [timing for timing in timings.values() if timing.finished or timing.stopped]
    return min(usable, key=lambda timing: timing.seconds, default=None)


def answers(report: Report, rule: str, path: Path, ours: Timing, theirs: dict[str, Timing]) -> str:
    """Compares the verdicts on a table that was built to hold."""
    finished = {peer: timing.answer for peer, timing in theirs.items() if timing.finished}
    dissent = " and ".join(peer for peer, holds in finished.items() if not holds)
    if not dissent:
        cell = report.expect(ours, True)
        return "agree" if finished and cell == "right" else cell
    table = storage.mapped(path)
    if len(table) > _BRUTE_FORCE_ROWS:
        return f"{report.expect(ours, True)} by construction; {dissent} found a violation"
    if oracle.brute_force(table, rule) > 0:
        return report.wrong("brute force finds a violation in the holding table")
    return f"{report.expect(ours, True)}; {dissent} is wrong, by brute force"


def against_experts(source: Source, names: list[str], options: Options, report: Report) -> None:
    each, overall = (4, 7) if source == "file" else (1, 3)
    title = f"Verification against the expert, from a {source}"
    report.table(title, "Workload", "Rows", "Rapidash", "DuckDB", "Polars", *JUDGED)
    ratios = []
    for name in names:
        workload = WORKLOADS[name]
        ours, theirs = holding(name, source, options), _experts(name, source, options)
        lead = ratio(faster(theirs), ours)
        if name in EXPERTS:
            ratios.append(lead)
        report.row(
            name,
            f"{options.rows(workload.rows):,}",
            *map(seconds, (ours, theirs.get("DuckDB"), theirs.get("Polars"))),
            *(at_least(lead, each) if name in EXPERTS else [ABSENT] * 3),
            answers(report, workload.rule, file(workload, options), ours, theirs),
        )
    report.row(f"geometric mean of {len(ratios)}", *[""] * 4, *at_least(mean(ratios), overall))


def slow_peer(
    peer: Callable[[], Any],
    ours: Timing,
    target: float,
    options: Options,
    most: float = VERIFY_LIMIT,
) -> Timing | None:
    """Times a peer that should take `target` times as long as Rapidash."""
    if not options.peers:
        return None
    limit = options.limit(ours, target, most)
    return isolation.timed(peer, options.repeats, options.once_over, limit)


def against_self_join(names: list[str], options: Options, report: Report) -> None:
    report.table("Verification against the self-join", "Workload", "Rapidash", "Self-join", *JUDGED)
    for name in names:
        workload = WORKLOADS[name]
        path, ours = file(workload, options), holding(name, "file", options)
        theirs = slow_peer(partial(peers.self_join, workload.predicates, path), ours, 40, options)
        lead = ratio(theirs, ours)
        has_target = "key" not in name and name != "parent"
        report.row(
            name,
            seconds(ours),
            seconds(theirs),
            *(at_least(lead, 40) if has_target else [lead or ABSENT, "none", ABSENT]),
            answers(report, workload.rule, path, ours, {"DuckDB": theirs} if theirs else {}),
        )


def against_desbordante(names: list[str], options: Options, report: Report) -> None:
    rows = options.rows(DESBORDANTE_ROWS)
    title = f"Verification against Desbordante, from a frame of {rows:,} rows"
    report.table(title, "Workload", "Rapidash", "Desbordante", *JUDGED)
    ratios = []
    for name in names:
        workload = WORKLOADS[name]
        path = workload.file(rows)
        ours = verdict(storage.frame(path), workload, options)
        peer = partial(peers.desbordante_verify, workload.predicates, path)
        theirs = slow_peer(peer, ours, 300, options)
        lead = ratio(theirs, ours)
        if lead is not None:
            ratios.append(lead)
        report.row(
            name,
            *(seconds(ours), seconds(theirs), lead or ABSENT, "", ""),
            answers(report, workload.rule, path, ours, {"Desbordante": theirs} if theirs else {}),
        )
    report.row(f"geometric mean of {len(ratios)}", "", "", *at_least(mean(ratios), 300))


def early_exit(names: list[str], options: Options, report: Report) -> None:
    title = "A violation in the first 1,000 rows, against the expert on the holding table"
    report.table(title, "Workload", "From", "Rapidash", "Expert", *JUDGED)
    sources: tuple[Source, ...] = ("file", "frame")
    for name in names:
        workload = WORKLOADS[name]
        for source in sources:
            ours = verdict(_data(file(workload, options, "early"), source), workload, options)
            expert = faster(_experts(name, source, options))
            judged = at_least(ratio(expert, ours), 20) if name in EXPERTS else [ABSENT] * 3
            report.row(
                name, source, seconds(ours), seconds(expert), *judged, report.expect(ours, False)
            )
