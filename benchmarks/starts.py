"""What a user with one call waits for: an engine's first large call, and a whole process."""

import os
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

import rapidash
from benchmarks import formats, measure, storage, verification
from benchmarks.experts import EXPERTS
from benchmarks.measure import VERIFY_LIMIT, Options, Timing
from benchmarks.report import Report, at_least, at_most, mean, ratio, seconds
from benchmarks.verification import JUDGED
from benchmarks.workloads import WORKLOADS
from rapidash._engine import session

_FIRST_CALL_TARGET = 1.8
_PROCESS_TARGET = 1.3
_ARCHIVE_SECONDS = 60

# Like the command, it exits with 1 on a violation.
_DUCKDB = """
import sys, duckdb
query, path = sys.argv[1:]
sys.exit(duckdb.execute(query, {"path": path}).fetchall()[0][0])
"""


def _await_class_archive() -> str:
    """The first engine has an archive made. Returns the words that say whether there is one."""
    deadline = time.monotonic() + _ARCHIVE_SECONDS
    while True:
        rapidash.shutdown()
        measure.start_engine()
        if "-XX:SharedArchiveFile" in str(session.current()._process.args):
            return "with the class archive"
        if time.monotonic() >= deadline:
            return "without a class archive"
        time.sleep(5)


def _on_new_engine(path: Path, rule: str) -> Timing:
    rapidash.shutdown()
    measure.start_engine()
    return measure.once(lambda: rapidash.verify(path, rule).holds)


def first_call(names: list[str], options: Options, report: Report) -> None:
    title = f"An engine's first large call over a later one, {_await_class_archive()}"
    report.table(title, "Workload", "First", "Later", *JUDGED)
    ratios = []
    for name in names:
        workload = WORKLOADS[name]
        path = verification.file(workload, options)
        run = partial(_on_new_engine, path, workload.rule)
        first = measure.median(run, options.repeats, options.once_over)
        later = verification.verdict(path, workload, options)
        ratios.append(ratio(first, later))
        answers = ", ".join(sorted({report.expect(timing, True) for timing in (first, later)}))
        report.row(name, seconds(first), seconds(later), ratios[-1] or "", "", "", answers)
    judged = at_most(mean(ratios), _FIRST_CALL_TARGET)
    report.row(f"geometric mean of {len(ratios)}", "", "", *judged)


def _python(arguments: list[str], options: Options) -> Timing:
    """Times a new Python process, whose exit status says whether a rule holds."""
    # pip compiles what it installs. For a checkout, the warm-up run does.
    compiled = {
        "PYTHONDONTWRITEBYTECODE": "",
        "PYTHONPYCACHEPREFIX": str(storage.cache_folder() / "bytecode"),
    }

    def run() -> Timing:
        start = time.perf_counter()
        try:
            ended = subprocess.run(
                [sys.executable, *arguments],
                capture_output=True,
                text=True,
                timeout=VERIFY_LIMIT,
                env=os.environ | compiled,
            )
        except subprocess.TimeoutExpired:
            return Timing(VERIFY_LIMIT, stopped=True)
        elapsed = time.perf_counter() - start
        if ended.returncode not in (0, 1) or "Traceback" in ended.stderr:
            return Timing(elapsed, failure=ended.stderr[-120:] or f"status {ended.returncode}")
        return Timing(elapsed, ended.returncode == 0)

    return measure.median(run, options.repeats, options.once_over)


def process(names: list[str], options: Options, report: Report) -> None:
    title = "`rapidash verify` on a Parquet file, against a Python process with DuckDB's query"
    report.table(f"{title}, {_await_class_archive()}", "Workload", "Rapidash", "DuckDB", *JUDGED)
    rapidash.shutdown()
    ratios = []
    for name in names:
        workload = WORKLOADS[name]
        path = str(formats.file("parquet", name, options))
        ours = _python(["-m", "rapidash", "verify", path, workload.rule], options)
        query = f"with T as (from read_parquet($path)) {EXPERTS[name].sql}"
        theirs = {"DuckDB": _python(["-c", _DUCKDB, query, path], options)} if options.peers else {}
        ratios.append(ratio(theirs.get("DuckDB"), ours))
        as_arrow = verification.file(workload, options)
        report.row(
            name,
            *(seconds(ours), seconds(theirs.get("DuckDB")), ratios[-1] or "", "", ""),
            verification.answers(report, workload.rule, as_arrow, ours, theirs),
        )
    report.row(f"geometric mean of {len(ratios)}", "", "", *at_least(mean(ratios), _PROCESS_TARGET))
