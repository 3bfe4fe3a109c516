"""Tables larger than the engine's memory, and new rows against many old ones."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import psutil
import pyarrow.parquet as pq

import rapidash
from benchmarks import isolation, measure, peers, storage
from benchmarks.experts import EXPERTS
from benchmarks.measure import Options, Timing
from benchmarks.report import Report, at_least, at_most, megabytes, ratio, seconds, yes
from benchmarks.verification import JUDGED, verdict
from benchmarks.workloads import WORKLOADS

ROWS = ("key", "dependency", "grouped order")

_LONG_ROWS = 200_000_000
_LONG_MEGABYTES = 512
_PYTHON_BYTES = 10**9
_PEER_SECONDS = 45.0

_OLD_ROWS = 50_000_000
_NEW_ROWS = 10_000
_AGAINST_MEGABYTES = 256

_LEAST_MEGABYTES = 128  # DuckDB needs some room however far the table is scaled down.


def _holds(data: Path, rule: str, old: Path | None = None) -> bool:
    return rapidash.verify(data, rule, against=old).holds


def _megabytes(full: int, options: Options) -> int:
    return max(_LEAST_MEGABYTES, round(full * options.scale))


@contextmanager
def _engine_with(limit: int) -> Iterator[None]:
    rapidash.shutdown()
    rapidash.configure(memory=f"{limit}m")
    try:
        yield
    finally:
        rapidash.shutdown()
        rapidash.configure()


def long_file(name: str, options: Options) -> Path:
    rows = options.rows(_LONG_ROWS)
    path = storage.cache_folder() / f"{name.replace(' ', '-')}-{rows}-holding.parquet"
    return storage.written_once(path, lambda to: pq.write_table(WORKLOADS[name].table(rows), to))


def _duckdb_within(name: str, path: Path, limit: int) -> Callable[[], bool]:
    connection = peers.connect()
    connection.execute(f"set memory_limit = '{limit}MiB'")
    query = f"with T as (from read_parquet($path)) {EXPERTS[name].sql}"
    return lambda: not connection.execute(query, {"path": str(path)}).fetchall()[0][0]


def _watched(call: Callable[[], bool]) -> tuple[Timing, int]:
    """One run, and the most that this process held beyond what it held before."""
    process = psutil.Process()
    peak = before = process.memory_info().rss

    def sample() -> None:
        nonlocal peak
        peak = max(peak, process.memory_info().rss)

    measure.start_engine()
    with measure.sampling(sample):
        timing = measure.ours(call, Options(once_over=0))
    return timing, peak - before


def beyond_memory(names: list[str], options: Options, report: Report) -> None:
    limit = _megabytes(_LONG_MEGABYTES, options)
    title = f"{options.rows(_LONG_ROWS):,} rows of Parquet in {limit} MB, one run each"
    columns = "Workload", "Rapidash", "DuckDB", *JUDGED[:-1], "Python grew by", "Under 1 GB"
    report.table(title, *columns, JUDGED[-1])
    for name in names:
        path, rule = long_file(name, options), WORKLOADS[name].rule
        storage.page_in(path)
        with _engine_with(limit):
            ours, held = _watched(partial(_holds, path, rule))
        theirs = None
        if options.peers:
            storage.page_in(path)
            peer = partial(_duckdb_within, name, path, limit)
            theirs = isolation.timed(peer, 1, 0, options.limit(ours, 1, _PEER_SECONDS))
        report.row(
            name,
            seconds(ours),
            seconds(theirs),
            *at_least(ratio(theirs, ours), 1),
            megabytes(held),
            yes(held < _PYTHON_BYTES),
            report.expect(ours, True),
        )


def split_files(name: str, options: Options) -> tuple[Path, Path, Path]:
    """The old rows, the new ones, and both together."""
    old_rows = options.rows(_OLD_ROWS)
    both = WORKLOADS[name].file(old_rows + _NEW_ROWS)
    old = storage.cached(f"{both.stem}-old", lambda: [storage.mapped(both)[:old_rows]])
    new = storage.cached(f"{both.stem}-new", lambda: [storage.mapped(both)[old_rows:]])
    return old, new, both


def against(names: list[str], options: Options, report: Report) -> None:
    limit = _megabytes(_AGAINST_MEGABYTES, options)
    title = f"{_NEW_ROWS:,} new rows against {options.rows(_OLD_ROWS):,} old ones, from Arrow files"
    report.table(title, "Workload", f"Against, in {limit} MB", "Together, in any memory", *JUDGED)
    for name in names:
        old, new, both = split_files(name, options)
        rule = WORKLOADS[name].rule
        with _engine_with(limit):
            ours = measure.ours(partial(_holds, new, rule, old), options)
        together = verdict(both, WORKLOADS[name], options)
        judged = at_most(ratio(ours, together), 0.5)
        report.row(name, seconds(ours), seconds(together), *judged, report.expect(ours, True))
