"""Discovers the rules of a real table, then verifies two on an Arrow file."""

import tempfile
import time
from pathlib import Path

import rapidash
from benchmarks import storage
from rapidash import DC


def main() -> None:
    flights = storage.flights()
    print(f"Searching {len(flights):,} flights, with {len(flights.columns)} columns.\n")
    start = time.perf_counter()
    search = rapidash.discover(flights)
    for rule in search:
        print(f"{time.perf_counter() - start:6.2f} s  {rule}", flush=True)

    cover = search.found.meaningful().cover()
    print(f"\n{len(search.found):,} rules hold. Without the coincidences and the implied ones:\n")
    for rule in cover:
        print(f"- {rule.explain()}")

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "flights.arrow"
        flights.to_feather(path, compression="uncompressed")
        for rule in (DC.determines("sched_dep_time", "hour"), DC.determines("tailnum", "carrier")):
            verdict = rapidash.verify(path, rule)
            print(f"\nVerifying on {path.name}: {rule.explain()}\n{rule}")
            if verdict.witness is None:
                print("It holds.")
            else:
                print("It does not hold. These two rows break it:")
                print(flights.iloc[list(verdict.witness)][list(rule.columns)])


if __name__ == "__main__":
    main()
