"""The verification tables that set Rapidash against itself: counting, growth, memory and trees."""

from functools import partial
from pathlib import Path

import rapidash
from benchmarks import measure, oracle, storage
from benchmarks.measure import Options
from benchmarks.report import ABSENT, Report, at_most, megabytes, ratio, seconds, yes
from benchmarks.verification import JUDGED, file, holding, verdict
from benchmarks.workloads import WORKLOADS, Workload

_CHECKED_ROWS = 5000


def counting(names: list[str], options: Options, report: Report) -> None:
    title = "`count_violations` with 1% of the rows spoiled, against `verify` on the holding table"
    report.table(title, "Workload", "Violations", "Count", "Verify", *JUDGED)
    for name in names:
        workload = WORKLOADS[name]
        path = file(workload, options, "spoiled")
        count = measure.ours(partial(rapidash.count_violations, path, workload.rule), options)
        verify = holding(name, "file", options)
        # No peer can count the whole table, so a small one from the same generator stands in.
        small = workload.table(_CHECKED_ROWS, "spoiled")
        check = measure.once(partial(rapidash.count_violations, small, workload.rule))
        answers = report.expect(check, oracle.brute_force(small, workload.rule))
        if count.failure or count.answer == 0:
            answers = report.wrong(count.failure or "no violation")
        report.row(
            name,
            f"{count.answer:,}" if count.finished else ABSENT,
            seconds(count),
            seconds(verify),
            *at_most(ratio(count, verify), 4),
            f"{answers} at {_CHECKED_ROWS:,} rows",
        )


def growth_files(workload: Workload, options: Options) -> list[Path]:
    rows = options.rows(workload.rows // 2)
    return [workload.file(rows), workload.file(10 * rows)]


def growth(names: list[str], options: Options, report: Report) -> None:
    report.table("Ten times the rows", "Workload", "Rows", "Time", "With ten times", *JUDGED)
    for name in names:
        workload = WORKLOADS[name]
        paths = growth_files(workload, options)
        small, large = (verdict(path, workload, options) for path in paths)
        report.row(
            name,
            f"{len(storage.mapped(paths[0])):,}",
            seconds(small),
            seconds(large),
            *at_most(ratio(large, small), 13),
            ", ".join(sorted({report.expect(timing, True) for timing in (small, large)})),
        )


def memory(names: list[str], options: Options, report: Report) -> None:
    title = "A fresh engine's peak memory, beyond the mapped file"
    report.table(title, "Workload", "Peak", "Target", "Met", "Answers")
    for name in names:
        workload = WORKLOADS[name]
        path = file(workload, options)
        engine = measure.FreshEngine()
        with measure.sampling(engine.sample):
            holds = rapidash.verify(path, workload.rule).holds
        allowed = 200e6 + 64 * options.rows(workload.rows)
        report.row(
            name,
            megabytes(engine.peak),
            f"at most {megabytes(allowed)}",
            yes(engine.peak <= allowed),
            "right" if holds else report.wrong("a violation in the holding table"),
        )


def tree_files(workload: Workload, options: Options) -> list[Path]:
    rows = options.rows(workload.rows // 10)
    return [workload.file(rows), workload.file(rows, "sorted")]


def trees(names: list[str], options: Options, report: Report) -> None:
    title = "The paper's trees, on a tenth of the rows"
    report.table(title, "Workload", "Method", "Shuffled", "Sorted", *JUDGED)
    for name in names:
        workload = WORKLOADS[name]
        paths = tree_files(workload, options)
        for method in ("range-tree", "kd-tree"):
            timings = [verdict(path, workload, options, method=method) for path in paths]
            slowdown, target, met = at_most(ratio(timings[1], timings[0]), 2)
            report.row(
                name,
                method,
                *map(seconds, timings),
                slowdown,
                f"finishes, {target}",
                met if all(timing.finished for timing in timings) else yes(False),
                ", ".join(sorted({report.expect(timing, True) for timing in timings})),
            )
