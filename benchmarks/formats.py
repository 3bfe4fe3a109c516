"""Verification of CSV and Parquet files, against the expert on the same file."""

from collections.abc import Callable
from functools import cache, partial
from pathlib import Path
from typing import Literal

import polars as pl
import pyarrow.parquet as pq

from benchmarks import peers, storage, verification
from benchmarks.experts import EXPERTS
from benchmarks.measure import Options, Timing
from benchmarks.report import Report, at_least, mean, ratio, seconds
from benchmarks.verification import JUDGED
from benchmarks.workloads import WORKLOADS, Variant

Format = Literal["csv", "parquet"]

ROWS = ("key", "text key", "dependency", "text dependency", "grouped order", "intervals")

_TITLES = {"csv": "CSV", "parquet": "Parquet"}
# For each row, and for their mean.
_TARGETS = {"csv": (0.5, 1), "parquet": (1.5, 2.5)}
_EARLY_TARGET = 5


def file(ending: Format, name: str, options: Options, variant: Variant = "holding") -> Path:
    """The workload's table, as Polars writes CSV and pyarrow Parquet by default."""
    source = verification.file(WORKLOADS[name], options, variant)

    def write(path: Path) -> None:
        if ending == "csv":
            pl.DataFrame(storage.mapped(source)).write_csv(path)
        else:
            pq.write_table(storage.mapped(source), path)

    return storage.written_once(source.with_suffix(f".{ending}"), write)


def _duckdb_expert(name: str, path: Path) -> Callable[[], bool]:
    connection = peers.connect()
    table = f"read_{path.suffix[1:]}($path)"
    query = f"with T as (from {table}) {EXPERTS[name].sql}"
    return lambda: not connection.execute(query, {"path": str(path)}).fetchall()[0][0]


def _polars_expert(name: str, path: Path) -> Callable[[], bool]:
    scan: Callable[[Path], pl.LazyFrame] = pl.scan_csv if path.suffix == ".csv" else pl.scan_parquet
    return lambda: not EXPERTS[name].polars(scan(path))


@cache
def _experts(ending: Format, name: str, options: Options) -> dict[str, Timing]:
    path = file(ending, name, options)
    queries = {"Polars": _polars_expert, "DuckDB": _duckdb_expert}
    return verification.time_experts(
        {peer: partial(query, name, path) for peer, query in queries.items()}, options
    )


def against_experts(ending: Format, names: list[str], options: Options, report: Report) -> None:
    each, overall = _TARGETS[ending]
    title = f"Verification against the expert, from a {_TITLES[ending]} file"
    report.table(title, "Workload", "Rows", "Rapidash", "DuckDB", "Polars", *JUDGED)
    ratios = []
    for name in names:
        workload = WORKLOADS[name]
        ours = verification.verdict(file(ending, name, options), workload, options)
        theirs = _experts(ending, name, options)
        ratios.append(ratio(verification.faster(theirs), ours))
        as_arrow = verification.file(workload, options)
        report.row(
            name,
            f"{options.rows(workload.rows):,}",
            *map(seconds, (ours, theirs.get("DuckDB"), theirs.get("Polars"))),
            *at_least(ratios[-1], each),
            verification.answers(report, workload.rule, as_arrow, ours, theirs),
        )
    report.row(f"geometric mean of {len(ratios)}", *[""] * 4, *at_least(mean(ratios), overall))


def early_exit(ending: Format, names: list[str], options: Options, report: Report) -> None:
    title = f"A violation in the first 1,000 rows of a {_TITLES[ending]} file, against the expert"
    report.table(title, "Workload", "Rapidash", "Expert on the holding table", *JUDGED)
    for name in names:
        ours = verification.verdict(file(ending, name, options, "early"), WORKLOADS[name], options)
        expert = verification.faster(_experts(ending, name, options))
        judged = at_least(ratio(expert, ours), _EARLY_TARGET)
        report.row(name, seconds(ours), seconds(expert), *judged, report.expect(ours, False))
