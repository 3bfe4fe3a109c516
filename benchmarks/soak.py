"""Many mixed calls and abandoned searches, with what both processes hold along the way."""

import argparse
import gc
import random
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import psutil

import rapidash
from rapidash._engine import jobs, session

_ROWS = 20_000
_SETTLE_SECONDS = 10
_RULES = [
    "not(s.id == t.id)",
    "not(s.zip == t.zip and s.city != t.city)",
    "not(s.city == t.city and s.pay < t.pay and s.tax > t.tax)",
    "not(s.zip == t.zip and s.pay == t.pay)",
]


def _frame() -> pd.DataFrame:
    chance = np.random.default_rng(1)
    zips, pay = chance.integers(0, 2000, _ROWS), chance.integers(0, 1000, _ROWS)
    cities = [f"city {code // 10}" for code in zips]
    return pd.DataFrame(
        {"id": np.arange(_ROWS), "zip": zips, "city": cities, "pay": pay, "tax": pay / 4}
    )


def _on_loaded(data: Any, rule: str) -> None:
    with rapidash.load(data) as table:
        rapidash.verify(table, rule)


def _refused(data: Any, rule: str) -> None:
    try:
        rapidash.verify(data, "not(s.city < t.pay)")
    except rapidash.ConstraintError:
        return
    raise AssertionError("text was compared with numbers")


_CALLS: list[Callable[[Any, str], object]] = [
    rapidash.verify,
    rapidash.count_violations,
    rapidash.violations,
    rapidash.blame,
    rapidash.suspects,
    lambda data, rule: rapidash.check(data, _RULES),
    lambda data, rule: rapidash.discover(data, max_predicates=2, progress=False).collect(),
    _on_loaded,
    _refused,
]


def _measure() -> dict[str, int]:
    engine = session.current()

    def leftovers() -> dict[str, int]:
        counts = {f"engine {name}": count for name, count in jobs.run("status").items()}
        files = [path for folder in engine.scratch.folders for path in folder.glob("*.arrows")]
        return {**counts, "scratch files": len(files)}

    gc.collect()
    deadline = time.monotonic() + _SETTLE_SECONDS  # Clearing up goes on in the background.
    while any(leftovers().values()) and time.monotonic() < deadline:
        time.sleep(0.02)
    figures: dict[str, int] = {}
    for name, process in (("Python", psutil.Process()), ("engine", psutil.Process(engine.pid))):
        paths = [mapping.path for mapping in process.memory_maps(grouped=False)]
        figures |= {
            f"{name} resident MB": process.memory_info().rss >> 20,
            f"{name} threads": process.num_threads(),
            f"{name} open files": process.num_fds(),
            f"{name} mappings": len(paths),
            f"{name} mapped tables": sum(".arrow" in path for path in paths),
        }
    return figures | leftovers()


def run(calls: int, abandoned: int, samples: int) -> list[dict[str, int]]:
    """The figures after each equal share of the work."""
    chance = random.Random(1)
    frame = _frame()
    wide = pd.DataFrame(np.random.default_rng(1).integers(0, 1000, (300, 30)))
    wide["id"] = range(len(wide))
    figures = []
    with tempfile.TemporaryDirectory() as folder:
        arrow, parquet = Path(folder, "table.arrow"), Path(folder, "table.parquet")
        frame.to_feather(arrow, compression="uncompressed")
        frame.to_parquet(parquet)
        steps = [False] * (calls // samples) + [True] * (abandoned // samples)
        for sample in range(1, samples + 1):
            chance.shuffle(steps)
            for abandons in steps:
                if abandons:
                    next(rapidash.discover(wide, max_predicates=None, progress=False))
                else:
                    data = chance.choice([frame, arrow, parquet])
                    chance.choice(_CALLS)(data, chance.choice(_RULES))
            figures.append({"calls": sample * (calls // samples), **_measure()})
    return figures


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks.soak", description=__doc__)
    parser.add_argument("--calls", type=int, default=2000)
    parser.add_argument("--abandoned", type=int, default=200)
    parser.add_argument("--samples", type=int, default=5)
    options = parser.parse_args(argv)
    figures = run(options.calls, options.abandoned, options.samples)
    for name in figures[0]:
        print(f"| {name} | " + " | ".join(f"{row[name]:,}" for row in figures) + " |")
        if name == "calls":
            print("| --- |" + " ---: |" * len(figures))


if __name__ == "__main__":
    main(sys.argv[1:])
