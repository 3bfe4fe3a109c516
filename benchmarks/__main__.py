"""Prints the benchmark's tables in Markdown, a row at a time. Exits with 1 on a wrong answer."""

import argparse
import importlib
import os
import platform
import sys
import time
from importlib import metadata

import psutil

from benchmarks import parts
from benchmarks.measure import Options
from benchmarks.report import Report

# These have arguments of their own, and run only when they are named first.
_PROGRAMS = ("spark", "soak")

_EPILOG = f"""
Parts: {", ".join(parts.PARTS)}; verification for all those before discovery; and, with arguments of
their own, {" and ".join(_PROGRAMS)}. Rows: {", ".join(parts.ROWS)}. Generated tables are kept in
RAPIDASH_BENCH_CACHE (benchmarks/.data), about 50 GB at full size. tax10k.csv and adult.csv are read
from RAPIDASH_PUBLIC_DATA.
"""


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser("python -m benchmarks", description=__doc__, epilog=_EPILOG)
    add = parser.add_argument
    add("filters", nargs="*", help="parts and rows, as in: verify key grouped order")
    add("--scale", type=float, default=1.0, help="the share of each table's rows (default 1)")
    add("--repeats", type=int, default=5, help="timed runs after the warm-up (default 5)")
    add("--no-peers", action="store_true", help="time only Rapidash")
    add(
        "--stop-at-target",
        action="store_true",
        help="kill a slow peer at 1.5 times what the target needs",
    )
    add("--prepare", action="store_true", help="only generate the tables")
    return parser


def _setting(options: Options) -> str:
    packages = {"pandas", "pyarrow", "duckdb", "polars", "desbordante"}
    versions = sorted(
        {
            f"{each.name} {each.version}"
            for each in metadata.distributions()
            if each.name in packages
        }
    )
    return (
        f"{os.cpu_count()} cores ({platform.machine()}), "
        f"{psutil.virtual_memory().total / 2**30:.0f} GiB, Python {platform.python_version()}, "
        f"{', '.join(versions)}. Scale {options.scale:g}. {options.method}"
    )


def main(argv: list[str]) -> int:
    if argv and argv[0] in _PROGRAMS:
        return int(importlib.import_module(f"benchmarks.{argv[0]}").main(argv[1:]) or 0)
    parser = _parser()
    arguments = parser.parse_intermixed_args(argv)
    if not arguments.scale > 0 or arguments.repeats < 1:
        parser.error("--scale and --repeats must be positive")
    try:
        selected = parts.select(arguments.filters)
    except ValueError as error:
        parser.error(str(error))
    options = Options(
        arguments.scale, arguments.repeats, not arguments.no_peers, arguments.stop_at_target
    )
    report = Report()
    print(_setting(options), flush=True)
    for name, rows in selected.items():
        start = time.perf_counter()
        for row in rows:
            parts.PARTS[name].prepare(row, options)
        if not arguments.prepare:
            parts.PARTS[name].run(rows, options, report)
        print(f"({name} took {time.perf_counter() - start:.0f} s)", file=sys.stderr, flush=True)
    return 1 if report.wrong_answers else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
