"""How true the results of `learn`, `audit` and `meaningful` are, on tables with known answers."""

import argparse
import sys

from benchmarks import meaningful, next_batch, wrong_cells
from benchmarks.report import Report

_PARTS = ("next batch", "wrong cells", "meaningful")


def main(argv: list[str]) -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.quality", description=__doc__)
    parser.add_argument("part", nargs="?", choices=_PARTS, help="run this part alone")
    parser.add_argument(
        "--scale", type=float, default=1.0, help="the share of the rows that `meaningful` uses"
    )
    options = parser.parse_args(argv)
    parts = [options.part] if options.part else _PARTS
    report = Report()
    faults = []
    if "next batch" in parts:
        faults += next_batch.run(report)
    if "wrong cells" in parts:
        wrong_cells.run(report)
    if "meaningful" in parts:
        faults += meaningful.run(report, options.scale)
    print("\n### Missed and false rules\n")
    print("\n".join(f"- {fault}" for fault in faults) or "None.")


if __name__ == "__main__":
    main(sys.argv[1:])
