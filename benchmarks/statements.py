"""Statements against one Polars query, and rules with an offset across rows against the expert."""

from collections.abc import Callable
from dataclasses import replace
from datetime import date, timedelta
from decimal import Decimal
from functools import partial
from pathlib import Path

import numpy as np
import polars as pl
from numpy.random import Generator
from polars import col

import rapidash
from benchmarks import measure, peers, storage, tpch
from benchmarks.experts import Expert, in_any_group
from benchmarks.measure import Options
from benchmarks.report import ABSENT, Report, at_least, ratio, seconds
from benchmarks.verification import JUDGED, faster, file, time_experts, verdict
from benchmarks.workloads import Columns, Workload

ROWS = ["twenty"]

_ROWS_AT_SCALE_ONE = 6_000_000
_MODES = ["AIR", "FOB", "MAIL", "RAIL", "REG AIR", "SHIP", "TRUCK"]
_FLAGS = ["A", "N", "R"]

# Each statement, and the same in Polars. Sixteen hold, and the last four are broken by some rows.
STATEMENTS = {
    "l_orderkey > 0": col.l_orderkey > 0,
    "l_partkey is not null": col.l_partkey.is_not_null(),
    "l_linenumber between 1 and 7": col.l_linenumber.is_between(1, 7),
    "1 <= l_quantity <= 50": col.l_quantity.is_between(1, 50),
    "l_quantity == floor(l_quantity)": col.l_quantity == col.l_quantity.floor(),
    "0 <= l_discount <= 0.1": col.l_discount.is_between(0, Decimal("0.1")),
    "l_discount + l_tax < 0.2": col.l_discount + col.l_tax < Decimal("0.2"),
    "l_extendedprice >= 900 * l_quantity": col.l_extendedprice >= 900 * col.l_quantity,
    "l_extendedprice * (1 - l_discount) > 0": col.l_extendedprice * (1 - col.l_discount) > 0,
    "l_returnflag in ('A', 'N', 'R')": col.l_returnflag.is_in(_FLAGS),
    f"l_shipmode in {tuple(_MODES)}": col.l_shipmode.is_in(_MODES),
    "l_shipdate < l_receiptdate": col.l_shipdate < col.l_receiptdate,
    "l_receiptdate - l_shipdate <= interval '30 days'": (
        col.l_receiptdate - col.l_shipdate <= timedelta(days=30)
    ),
    "year(l_commitdate) between 1992 and 1998": col.l_commitdate.dt.year().is_between(1992, 1998),
    "if l_linestatus == 'O' then l_shipdate > '1995-06-17'": (
        (col.l_linestatus != "O") | (col.l_shipdate > date(1995, 6, 17))
    ),
    "l_shipinstruct matches '[A-Z]+( [A-Z]+)*'": (
        col.l_shipinstruct.str.contains("^[A-Z]+( [A-Z]+)*$")
    ),
    "length(l_comment) <= 42": col.l_comment.str.len_chars() <= 42,
    "l_shipdate <= l_commitdate + interval '89 days'": (
        col.l_shipdate <= col.l_commitdate + timedelta(days=89)
    ),
    "l_partkey > l_suppkey": col.l_partkey > col.l_suppkey,
    "if l_returnflag == 'R' then l_tax > 0": (col.l_returnflag != "R") | (col.l_tax > 0),
}


def lineitem(options: Options) -> Path:
    return tpch.lineitem(replace(options, scale=options.rows(10_000_000) / _ROWS_AT_SCALE_ONE))


def our_counts(path: Path) -> list[int]:
    return [int(count) for count in rapidash.check(path, list(STATEMENTS)).to_pandas().violations]


def polars_counts(path: Path, engine: str) -> Callable[[], list[int]]:
    broken = [(~holds).sum().alias(text) for text, holds in STATEMENTS.items()]

    def counts() -> list[int]:
        table = pl.DataFrame(storage.mapped(path)).lazy()
        query = table.select(broken)
        return list(query.collect(engine="streaming" if engine == "streaming" else "auto").row(0))

    return counts


def statements(names: list[str], options: Options, report: Report) -> None:
    path = lineitem(options)
    title = "Statements on `lineitem` in one `check`, against one Polars query on its faster engine"
    report.table(title, "Statements", "Rows", "Rapidash", "Polars", *JUDGED)
    ours = measure.ours(partial(our_counts, path), options)
    theirs = faster(
        time_experts(
            {e: partial(polars_counts, path, e) for e in ("default", "streaming")}, options
        )
    )
    report.row(
        *names,
        f"{len(storage.mapped(path)):,}",
        seconds(ours),
        seconds(theirs),
        *at_least(ratio(theirs, ours), 1),
        report.expect(ours, theirs.answer) if theirs and theirs.finished else ABSENT,
    )


def _spaced(random: Generator, rows: int, most_groups: int, gap: int, spread: int) -> Columns:
    """In each group, x goes up by at least the gap."""
    groups = max(1, min(most_groups, rows // 10))
    shape = (groups, -(-rows // groups))
    x = np.cumsum(gap + random.integers(0, spread, shape), axis=1)
    shuffle = random.permutation(x.size)[:rows]
    return {"g": shuffle // shape[1], "x": x.ravel()[shuffle]}


def _payments(random: Generator, rows: int) -> Columns:
    columns = _spaced(random, rows, 100_000, 5 * 10**6, 86_400 * 10**6)
    return {**columns, "x": np.datetime64("2024-01-01", "us") + columns["x"]}


def _closer_than(sql: str, gap: int | timedelta) -> Expert:
    return Expert(
        "select exists (select 1 from T"
        f" qualify x - lag(x) over (partition by g order by x) < {sql})",
        lambda table: in_any_group(table, "g", col.x.sort().diff().min() < gap),
    )


OFFSETS = {
    "window": (
        Workload(
            "window", "s.g == t.g and s.x <= t.x and t.x < s.x + interval '5 seconds'", _payments
        ),
        _closer_than("interval '5 seconds'", timedelta(seconds=5)),
    ),
    "distance": (
        Workload(
            "distance",
            "s.g == t.g and abs(s.x - t.x) < 5",
            partial(_spaced, most_groups=1000, gap=5, spread=3600),
        ),
        _closer_than("5", 5),
    ),
}


def _peer(query: Callable[..., Callable[[], bool]], name: str, path: Path) -> Callable[[], bool]:
    return query(OFFSETS[name][1], path, "file")


def offsets(names: list[str], options: Options, report: Report) -> None:
    title = "A rule with an offset across rows against the expert, from a file"
    report.table(title, "Workload", "Rows", "Rapidash", "DuckDB", "Polars", *JUDGED)
    experts = {"DuckDB": peers.duckdb_holds, "Polars": peers.polars_holds}
    for name in names:
        workload = OFFSETS[name][0]
        path = file(workload, options)
        ours = verdict(path, workload, options)
        theirs = time_experts(
            {peer: partial(_peer, query, name, path) for peer, query in experts.items()}, options
        )
        report.row(
            name,
            f"{options.rows(workload.rows):,}",
            *map(seconds, (ours, theirs.get("DuckDB"), theirs.get("Polars"))),
            *at_least(ratio(faster(theirs), ours), 3),
            report.expect(ours, all(each.answer for each in theirs.values() if each.finished)),
        )
