"""What each peer runs. A function here does the untimed set-up and returns the call to time."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa

from benchmarks import isolation, storage
from benchmarks.experts import EXPERTS, Expert

Source = Literal["file", "frame"]


def connect() -> duckdb.DuckDBPyConnection:
    """DuckDB spills to disk before it reaches the memory cap."""
    connection = duckdb.connect(config={"memory_limit": f"{isolation.memory_cap() * 3 // 4}B"})
    connection.execute("set enable_progress_bar = false")
    return connection


def _opener(path: Path, source: Source) -> Callable[[], Any]:
    if source == "file":
        return lambda: storage.mapped(path)
    frame = storage.frame(path)
    # DuckDB reads the text of a frame much faster by way of Arrow.
    if any(dtype.kind == "O" for dtype in frame.dtypes):
        return lambda: pa.Table.from_pandas(frame)
    return lambda: frame


def duckdb_expert(workload: str, path: Path, source: Source) -> Callable[[], bool]:
    return duckdb_holds(EXPERTS[workload], path, source)


def duckdb_holds(expert: Expert, path: Path, source: Source) -> Callable[[], bool]:
    connection, table = connect(), _opener(path, source)

    def holds() -> bool:
        connection.register("T", table())
        return not connection.execute(expert.sql).fetchall()[0][0]

    return holds


def polars_expert(workload: str, path: Path, source: Source) -> Callable[[], bool]:
    return polars_holds(EXPERTS[workload], path, source)


def polars_holds(expert: Expert, path: Path, source: Source) -> Callable[[], bool]:
    broken = expert.polars
    if source == "file":
        # Mapping the file through pyarrow spares Polars the copy that its own reader makes.
        return lambda: not broken(pl.DataFrame(storage.mapped(path)).lazy())
    frame = storage.frame(path)
    return lambda: not broken(pl.from_pandas(frame, rechunk=False).lazy())


def self_join(predicates: str, path: Path, *, count: bool = False) -> Callable[[], Any]:
    """Whether the rule holds, or its violations. Only a table of DuckDB's own has `rowid`."""
    connection = connect()
    columns = ", ".join(sorted(set(re.findall(r"\b[st]\.(\w+)", predicates))))
    pairs = f"from T s, T t where s.rowid <> t.rowid and {predicates}"
    query = f"select count(*) {pairs}" if count else f"select not exists (select 1 {pairs})"

    def answer() -> Any:
        connection.register("source", storage.mapped(path))
        connection.execute(f"create or replace table T as select {columns} from source")
        return connection.execute(query).fetchall()[0][0]

    return answer


def distinct_pass(path: Path, source: Source, *, at_once: bool) -> Callable[[], dict[str, int]]:
    """Each column's distinct values, in one query or, in less memory, in one query each."""
    connection, table = connect(), _opener(path, source)
    names: list[str] = pa.ipc.open_file(str(path)).schema.names

    def counts() -> dict[str, int]:
        connection.register("T", table())
        terms = [f'count(distinct "{name}")' for name in names]
        queries = [", ".join(terms)] if at_once else terms
        rows = [connection.execute(f"select {query} from T").fetchall()[0] for query in queries]
        return dict(zip(names, (count for row in rows for count in row), strict=True))

    return counts


def _for_desbordante(frame: pd.DataFrame) -> pd.DataFrame:
    """It takes no dates or missing values, so those columns become ranks, missing the greatest."""
    return frame.assign(
        **{
            name: frame[name].rank(method="dense", na_option="bottom").astype("int64")
            for name in frame.columns
            if frame[name].dtype.kind == "M" or frame[name].hasnans
        }
    )


def desbordante_verify(predicates: str, path: Path) -> Callable[[], bool]:
    import desbordante

    frame = _for_desbordante(storage.frame(path))
    # Version 2.5 misreads a predicate with t on the left.
    rule = "!(" + re.sub(r"(t\.\w+) < (s\.\w+)", r"\2 > \1", predicates) + ")"

    def holds() -> bool:
        verifier = desbordante.dc_verification.algorithms.Default()
        verifier.load_data(table=frame)
        verifier.execute(denial_constraint=rule)
        return bool(verifier.dc_holds())

    return holds


def desbordante_discover(table: pd.DataFrame, unordered: list[str]) -> Callable[[], set[str]]:
    import desbordante

    frame = _for_desbordante(table)
    for name in unordered:
        frame[name] = "label " + frame[name].astype(str)

    def rules() -> set[str]:
        miner = desbordante.dc.algorithms.Default()
        miner.load_data(table=frame)
        miner.execute(
            evidence_threshold=0,
            shard_length=350,
            allow_cross_columns=False,
            threads=os.cpu_count(),
        )
        return {str(rule) for rule in miner.get_dcs()}

    return rules
