"""Calls on 1,000 rows, where the start of the engine and the bridge are the whole cost."""

import subprocess
import sys
from dataclasses import replace
from functools import partial

from benchmarks import isolation, measure, peers, storage
from benchmarks.measure import VERIFY_LIMIT, Options, Timing
from benchmarks.report import Report, at_most, ratio, seconds
from benchmarks.verification import JUDGED, verdict
from benchmarks.workloads import WORKLOADS

ROWS = ["first verdict", "key", "dependency", "grouped order"]

_IMPORTS = "import pandas, pyarrow; print(True, flush=True)"
_FIRST_VERDICT = """
import pandas, rapidash
frame = pandas.DataFrame({"a": range(1000)})
print(rapidash.verify(frame, "not(s.a == t.a)").holds, flush=True)
"""


def _first_line(program: str) -> Timing:
    """From starting a process to its first output. Its exit is not timed."""
    timing = measure.once(
        lambda: subprocess.Popen([sys.executable, "-c", program], stdout=subprocess.PIPE, text=True)
    )
    with timing.answer as process:
        line = measure.once(process.stdout.readline)
    return Timing(timing.seconds + line.seconds, line.answer.strip() == "True")


def small_calls(names: list[str], options: Options, report: Report) -> None:
    report.table("Small calls, on 1,000 rows", "Measure", "Rapidash", "Peer", "Its time", *JUDGED)
    for name in names:
        theirs: Timing | None = None
        if name == "first verdict":
            label, peer, target = "a new process's first verdict", "imports alone", 2.5
            ours, theirs = (
                measure.median(partial(_first_line, program), options.repeats, options.once_over)
                for program in (_FIRST_VERDICT, _IMPORTS)
            )
        else:
            label, peer, target = f"a later `verify`: {name}", "DuckDB", 2
            # Five runs of a millisecond would be mostly noise.
            many = replace(options, repeats=10 * options.repeats)
            path = WORKLOADS[name].file(1000)
            ours = verdict(storage.frame(path), WORKLOADS[name], many)
            if options.peers:
                expert = partial(peers.duckdb_expert, name, path, "frame")
                theirs = isolation.timed(expert, many.repeats, many.once_over, VERIFY_LIMIT)
        answers = report.expect(ours, True)
        if theirs is not None and theirs.answer is False:
            answers += f"; {peer} differs"
        judged = at_most(ratio(ours, theirs), target)
        report.row(label, seconds(ours), peer, seconds(theirs), *judged, answers)
