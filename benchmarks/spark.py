"""Times verification on Spark beside Spark SQL's self-join: `python -m benchmarks.spark`.

Two executor processes with one core each run on loopback. The tables are Parquet files in a
temporary folder, but for the largest, which is generated as it is read.
"""

import argparse
import os
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import rapidash

_EXECUTORS = 2
_EXECUTOR_MEGABYTES = 640
_ROWS = (2_000_000, 20_000_000)
_WARM_UP_ROWS = 400_000
_STATES = 50
_PRIME = 1_000_000_007

# Two numbers and this much text a row, against 1.3 GB in the executors.
_LARGE_ROWS = 12_000_000
_KEY_BYTES = 128

# The join is stopped once it has taken this many times as long.
_LEAD = 10
_RECOVERY_SECONDS = 120


@dataclass(frozen=True)
class Workload:
    name: str
    rule: str
    join: str


_ORDER = "s.salary < t.salary and s.tax > t.tax"
_WORKLOADS = (
    Workload(
        "grouped order", f"not(s.state == t.state and {_ORDER})", f"s.state = t.state and {_ORDER}"
    ),
    Workload("ungrouped order", f"not({_ORDER})", _ORDER),
)


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.spark", description=__doc__)
    parser.add_argument("--scale", type=float, default=1.0, help="multiplies the numbers of rows")
    scale = parser.parse_args(argv).scale
    if not scale > 0:
        parser.error("--scale must be above 0")
    with tempfile.TemporaryDirectory(prefix="rapidash-spark-") as folder:
        spark = _session(Path(folder))
        try:
            _measure(spark, Path(folder), scale)
        finally:
            spark.stop()


def _measure(spark: Any, folder: Path, scale: float) -> None:
    def stored(rows: int) -> Any:
        path = str(folder / f"salaries-{rows}")
        _salaries(spark, rows).write.mode("ignore").parquet(path)
        return spark.read.parquet(path)

    warm_up = stored(int(_WARM_UP_ROWS * min(1, scale)))
    for workload in _WORKLOADS:
        _verify(warm_up, workload.rule)
    sizes = [int(rows * scale) for rows in _ROWS]
    frames = [stored(rows) for rows in sizes]
    times = [[_verify(frame, workload.rule) for frame in frames] for workload in _WORKLOADS]
    print("| Rule | Rows | Rapidash | Growth | Spark SQL self-join |")
    print("| --- | ---: | ---: | ---: | ---: |")
    _measure_beyond_memory(spark, int(_LARGE_ROWS * scale))
    # The joins come last, since stopping one may cost the executors their warm code.
    for workload, (small, large) in zip(_WORKLOADS, times, strict=True):
        print(f"| {workload.name} | {sizes[0]:,} | {small:.1f} s | | |", flush=True)
        _wait_until_idle(spark)
        peer = _join(spark, frames[1], workload.join, _LEAD * large)
        growth = f"{large / small:.1f}-fold"
        print(f"| {workload.name} | {sizes[1]:,} | {large:.1f} s | {growth} | {peer} |", flush=True)


def _measure_beyond_memory(spark: Any, rows: int) -> None:
    wide = _salaries(spark, rows).selectExpr(
        f"lpad(cast(id div 4 as string), {_KEY_BYTES}, 'account ') as account", "salary", "tax"
    )
    seconds = _verify(wide, f"not(s.account == t.account and {_ORDER})")
    table, memory = rows * (_KEY_BYTES + 16) / 1e9, _EXECUTORS * _EXECUTOR_MEGABYTES * 2**20 / 1e9
    name = f"grouped order, {table:.2f} GB in {memory:.2f} GB of executors"
    print(f"| {name} | {rows:,} | {seconds:.1f} s | | |", flush=True)


def _salaries(spark: Any, rows: int) -> Any:
    """Rows in no order, in which a greater salary never has a lower tax."""
    return (
        spark.range(rows, numPartitions=4 * _EXECUTORS)
        .selectExpr("id", f"pmod(xxhash64(id), {_PRIME}) as salary")
        .selectExpr("id", f"id % {_STATES} as state", "salary", "salary div 3 as tax")
    )


def _verify(frame: Any, rule: str) -> float:
    start = time.perf_counter()
    verdict = rapidash.verify(frame, rule)
    seconds = time.perf_counter() - start
    if not verdict.holds:
        raise AssertionError(f"{rule} should hold, but has the witness {verdict.witness}")
    return seconds


def _join(spark: Any, frame: Any, condition: str, limit: float) -> str:
    """How long the self-join takes to find no violation, or how it ended."""
    frame.createOrReplaceTempView("salaries")
    query = spark.sql(f"select 1 from salaries s join salaries t on {condition} limit 1")
    is_stopped = threading.Event()

    def stop() -> None:
        is_stopped.set()
        spark.sparkContext.cancelAllJobs()

    timer = threading.Timer(limit, stop)
    start = time.perf_counter()
    timer.start()
    try:
        found = query.collect()
    except Exception as error:
        ending = "stopped" if is_stopped.is_set() else f"failed ({type(error).__name__})"
        return f"{ending} after {min(limit, time.perf_counter() - start):.0f} s"
    finally:
        timer.cancel()
    if found:
        raise AssertionError(f"no rows should satisfy {condition}")
    return f"{time.perf_counter() - start:.1f} s"


def _wait_until_idle(spark: Any) -> None:
    """A stopped join may hold its cores until its executors have been replaced."""
    tracker = spark.sparkContext.statusTracker()._jtracker
    deadline = time.monotonic() + _RECOVERY_SECONDS
    # The driver is listed too.
    while len(infos := tracker.getExecutorInfos()) <= _EXECUTORS or any(
        info.numRunningTasks() for info in infos
    ):
        if time.monotonic() > deadline:
            raise RuntimeError("the executors did not come back after the join was stopped")
        time.sleep(0.2)


def _session(folder: Path) -> Any:
    import pyspark
    from pyspark.sql import SparkSession

    # Workers keep their files under Spark's home, so they get one that is thrown away.
    for part in ("jars", "bin"):
        (folder / part).symlink_to(Path(pyspark.__path__[0], part))
    (folder / "RELEASE").touch()
    os.environ.update(
        SPARK_HOME=str(folder),
        SPARK_LOCAL_IP="127.0.0.1",
        SPARK_LOCAL_HOSTNAME="127.0.0.1",
        SPARK_SCALA_VERSION="2.13",
    )
    settings: dict[str, Any] = {
        "spark.jars": rapidash.spark_jar(),
        "spark.log.level": "OFF",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.executor.memory": f"{_EXECUTOR_MEGABYTES}m",
        "spark.executor.cores": "1",
        "spark.sql.shuffle.partitions": "16",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.task.reaper.enabled": "true",
        "spark.task.reaper.pollingInterval": "500ms",
        "spark.task.reaper.killTimeout": "2s",
    }
    master = f"local-cluster[{_EXECUTORS},1,{_EXECUTOR_MEGABYTES}]"
    return SparkSession.builder.master(master).config(map=settings).getOrCreate()


if __name__ == "__main__":
    main(sys.argv[1:])
