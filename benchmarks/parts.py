"""The parts of the benchmark, their rows, and the words that pick them."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from benchmarks import (
    costs,
    discovery,
    formats,
    large,
    learning,
    real_tables,
    small,
    starts,
    statements,
    tpch,
    verification,
)
from benchmarks.measure import Options
from benchmarks.report import Report
from benchmarks.verification import file
from benchmarks.workloads import WORKLOADS, Variant, Workload


@dataclass(frozen=True)
class Part:
    rows: Sequence[str]
    run: Callable[[list[str], Options, Report], None]
    # Generates the tables of one row.
    prepare: Callable[[str, Options], object]


def _on_workloads(
    run: Callable[[list[str], Options, Report], None],
    files: Callable[[Workload, Options], object] = file,
) -> Part:
    return Part(list(WORKLOADS), run, lambda name, options: files(WORKLOADS[name], options))


def _on_files(
    run: Callable[[formats.Format, list[str], Options, Report], None],
    ending: formats.Format,
    variant: Variant,
) -> Part:
    return Part(formats.ROWS, partial(run, ending), partial(formats.file, ending, variant=variant))


_VERIFICATION = {
    "verify": _on_workloads(partial(verification.against_experts, "file")),
    "frame": _on_workloads(partial(verification.against_experts, "frame")),
    "self join": _on_workloads(verification.against_self_join),
    "desbordante": _on_workloads(
        verification.against_desbordante,
        lambda workload, options: workload.file(options.rows(verification.DESBORDANTE_ROWS)),
    ),
    "early": _on_workloads(verification.early_exit, partial(file, variant="early")),
    "csv": _on_files(formats.against_experts, "csv", "holding"),
    "parquet": _on_files(formats.against_experts, "parquet", "holding"),
    "early csv": _on_files(formats.early_exit, "csv", "early"),
    "early parquet": _on_files(formats.early_exit, "parquet", "early"),
    "first call": Part(
        formats.ROWS, starts.first_call, lambda name, options: file(WORKLOADS[name], options)
    ),
    "process": Part(formats.ROWS, starts.process, partial(formats.file, "parquet")),
    "count": _on_workloads(costs.counting, partial(file, variant="spoiled")),
    "growth": _on_workloads(costs.growth, costs.growth_files),
    "memory": _on_workloads(costs.memory),
    "beyond": Part(large.ROWS, large.beyond_memory, large.long_file),
    "against": Part(large.ROWS, large.against, large.split_files),
    "trees": _on_workloads(costs.trees, costs.tree_files),
    "tpch": Part(list(tpch.RULES), tpch.counting, lambda _, options: tpch.lineitem(options)),
    "statements": Part(
        statements.ROWS, statements.statements, lambda _, options: statements.lineitem(options)
    ),
    "offsets": Part(
        list(statements.OFFSETS),
        statements.offsets,
        lambda name, options: file(statements.OFFSETS[name][0], options),
    ),
}
PARTS = {
    **_VERIFICATION,
    "discovery": Part(list(discovery.ROWS), discovery.discovery, discovery.prepare),
    "wide tables": Part(discovery.WIDE_TABLES, discovery.wide_tables, real_tables.file),
    "learning": Part(learning.ROWS, learning.learning, learning.files),
    "small": Part(small.ROWS, small.small_calls, lambda *_: None),
}
ROWS = list(dict.fromkeys(row for part in PARTS.values() for row in part.rows))


def _names(filters: Sequence[str]) -> list[str]:
    """The names in the filters, longest first, so that `text key` is one name. Commas part them."""
    known = sorted([*PARTS, *ROWS, "verification"], key=len, reverse=True)
    words = " ".join(" ".join(filters).replace("-", " ").split())
    names: list[str] = re.findall(rf"\b(?:{'|'.join(known)})\b|[^ ,]+", words)
    for name in names:
        if name not in known:
            raise ValueError(f"no part or row is called {name!r}. --help lists them")
    return names


def select(filters: Sequence[str]) -> dict[str, list[str]]:
    """The rows to run in each part.

    A named part runs those of its rows that are named, or else all. A row that is in no named
    part runs in the first part that has it.
    """
    names = _names(filters) or list(PARTS)
    parts = {*names, *(_VERIFICATION if "verification" in names else ())} & set(PARTS)
    for row in ROWS:
        homes = [name for name, part in PARTS.items() if row in part.rows]
        if row in names and not parts.intersection(homes):
            parts.add(homes[0])
    return {
        name: [row for row in part.rows if row in names] or list(part.rows)
        for name, part in PARTS.items()
        if name in parts
    }
