"""Discovers and learns the rules of a real table, verifies two on a file, and audits it."""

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

    rules = rapidash.learn(flights)
    print(f"\nThe rules worth keeping:\n\n{rules}")
    batch = flights.sample(5000, random_state=0).sort_index()
    batch.loc[batch.index[:3], "hour"] += 1
    report = str(rapidash.check(batch, rules)).split("\n\n")
    print("\nA batch with three wrong hours:", *report[:2], sep="\n\n")
    print(f"\n{rapidash.audit(batch, rules)}")


if __name__ == "__main__":
    main()
