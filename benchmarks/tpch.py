"""TPC-H's `lineitem`, and the three rules that are counted on it."""

import subprocess
import sysconfig
import tempfile
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq

import rapidash
from benchmarks import isolation, measure, peers, storage
from benchmarks.measure import VERIFY_LIMIT, Options
from benchmarks.report import ABSENT, Report, at_least, ratio, seconds
from benchmarks.verification import JUDGED, slow_peer

_DISCOUNTS = "s.l_extendedprice > t.l_extendedprice and s.l_discount < t.l_discount"
RULES = {
    "dates": "s.l_receiptdate >= t.l_shipdate and s.l_shipdate <= t.l_receiptdate",
    "discounts": _DISCOUNTS,
    "grouped discounts": f"s.l_quantity == t.l_quantity and s.l_tax == t.l_tax and {_DISCOUNTS}",
}


def lineitem(options: Options) -> Path:
    def generate() -> Iterator[pa.Table]:
        tool = Path(sysconfig.get_path("scripts")) / "tpchgen-cli"
        with tempfile.TemporaryDirectory(dir=storage.cache_folder()) as folder:
            arguments = ["-s", str(options.scale), "--tables=lineitem", "-o", folder, "--quiet"]
            subprocess.run([str(tool), "parquet", *arguments], check=True)
            # A slice of one long array of string views would be written with all its text.
            with pq.ParquetFile(Path(folder) / "lineitem.parquet") as parquet:
                for batch in parquet.iter_batches(storage.BATCH_ROWS):
                    yield pa.Table.from_batches([batch])

    return storage.cached(f"lineitem-{options.scale:g}", generate)


def counting(names: list[str], options: Options, report: Report) -> None:
    path = lineitem(options)
    first_rows = storage.mapped(path).slice(0, 20_000)
    head = storage.cached(f"{path.stem}-head", lambda: [first_rows])
    title = f"`count_violations` on `lineitem` at scale {options.scale:g}"
    report.table(title, "Rule", "Violations", "Rapidash", "Self-join", *JUDGED)
    for name in names:
        rule = f"not({RULES[name]})"
        ours = measure.ours(partial(rapidash.count_violations, path, rule), options)
        join = partial(peers.self_join, RULES[name], count=True)
        theirs = slow_peer(partial(join, path), ours, 100, options)
        answers = report.wrong(ours.failure) if ours.failure else ABSENT
        if theirs is not None and theirs.finished:
            answers = f"{report.expect(ours, theirs.answer)} on all rows"
        elif options.peers and not ours.failure:
            expected = isolation.timed(partial(join, head), 1, 0.0, VERIFY_LIMIT)
            count = measure.once(partial(rapidash.count_violations, head, rule))
            if expected.finished:
                answers = f"{report.expect(count, expected.answer)} on {len(first_rows):,} rows"
        report.row(
            name,
            f"{ours.answer:,}" if ours.finished else ABSENT,
            seconds(ours),
            seconds(theirs),
            *at_least(ratio(theirs, ours), 100),
            answers,
        )
