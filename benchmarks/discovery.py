"""The discovery tables."""

import time
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache, partial
from pathlib import Path
from typing import Any

import pandas as pd

import rapidash
from benchmarks import isolation, measure, oracle, peers, real_tables, storage, tpch
from benchmarks.measure import DISCOVERY_LIMIT, Options, Timing
from benchmarks.peers import Source
from benchmarks.planted import PlantedTable
from benchmarks.report import ABSENT, Report, at_least, at_most, figure, megabytes, ratio, seconds
from benchmarks.verification import JUDGED, slow_peer
from rapidash import DC, RuleSet

WIDE_TABLES = ["loans", "ames", "labor market"]
_WIDE_LIMIT = 30.0
_SIZES = {"long": (50_000_000, 28), "wide": (10_000_000, 80)}
# The target, the number of rules that other miners find, and the options.
_PUBLIC: dict[str, tuple[float, int, dict[str, Any]]] = {
    "tax10k": (10, 1678, {"nulls": "value", "unordered": ["area_code", "zip"]}),
    "adult": (30, 28_296, {}),
}


@dataclass
class _Run:
    """One search as its reader saw it. Two are equal when they gave the same rules."""

    rules: list[DC] = field(default_factory=list)
    first_rule: float | None = field(default=None, compare=False)
    level_ends: list[float] = field(default_factory=list, compare=False)


@dataclass(frozen=True)
class _Result:
    timing: Timing
    peak: int

    @property
    def rules(self) -> list[DC]:
        return list(self.timing.answer.rules) if self.timing.finished else []

    def cells(self) -> list[str]:
        run = self.timing.answer or _Run()
        return [
            ABSENT if run.first_rule is None else f"{figure(run.first_rule)} s",
            ", ".join(map(figure, run.level_ends)) or ABSENT,
            f"{len(run.rules):,}",
            megabytes(self.peak),
            seconds(self.timing),
        ]


def _search(data: Any, options: Options, limit: float = DISCOVERY_LIMIT, **how: Any) -> _Result:
    engine = measure.FreshEngine()

    def read() -> Timing:
        run = _Run()
        start = time.perf_counter()
        search = rapidash.discover(data, time_limit=limit, progress=False, **how)

        def sample() -> None:
            engine.sample()
            run.level_ends += [time.perf_counter() - start] * (search.level - len(run.level_ends))

        with search, measure.sampling(sample):
            for rule in search:
                run.first_rule = run.first_rule or time.perf_counter() - start
                run.rules.append(rule)
            elapsed = time.perf_counter() - start
        return Timing(elapsed, run, stopped=not search.complete)

    try:
        timing = measure.median(read, options.repeats, options.once_over)
    except rapidash.EngineError as error:
        timing = Timing(0.0, failure=str(error))
    rapidash.shutdown()  # Its memory is the peer's now.
    return _Result(timing, engine.peak)


def distinct_pass(path: Path, source: Source, options: Options) -> Timing | None:
    """The better of a query for each column and one for all."""
    if not options.peers:
        return None
    peer = partial(peers.distinct_pass, path, source)
    timed = partial(isolation.timed, repeats=options.repeats, once_over=options.once_over)
    apart = timed(partial(peer, at_once=False), limit=DISCOVERY_LIMIT)
    limit = DISCOVERY_LIMIT if apart.failure else apart.seconds + 1
    together = timed(partial(peer, at_once=True), limit=limit)
    is_better = together.finished and (together.seconds < apart.seconds or not apart.finished)
    return together if is_better else apart


def _key_faults(result: _Result, path: Path, distinct: Timing | None) -> list[str] | None:
    """Where the one-column keys differ from what the distinct pass counted."""
    if distinct is None or not distinct.finished:
        return None
    table, found = storage.mapped(path), set(result.rules)
    return [
        f"whether {name} is a key"
        for name, count in distinct.answer.items()
        if (count == len(table) - table[name].null_count) != (DC.unique(name) in found)
    ]


def planted_faults(table: PlantedTable, found: list[DC], max_predicates: int) -> list[str]:
    """The planted rules that did not come out, and the spoiled ones that did."""
    wanted = [rule for rule in table.planted if rule.count(" and ") < max_predicates]
    missed = [f"missed {rule}" for rule in wanted if not oracle.comes_out(rule, found)]
    return missed + [f"gave {rule}" for rule in table.spoiled if oracle.comes_out(rule, found)]


def _checked(report: Report, result: _Result, **faults: list[str] | None) -> str:
    """The cell for the answers, from what each check that could be made found."""
    if result.timing.failure:
        return report.wrong(result.timing.failure)
    made = {name: found for name, found in faults.items() if found is not None}
    if result.timing.stopped or not made:
        return ABSENT
    wrong = [fault for found in made.values() for fault in found]
    return report.wrong("; ".join(wrong[:5])) if wrong else f"right: {', '.join(made)}"


def _row(
    report: Report,
    labels: tuple[str, object],
    result: _Result,
    peer: tuple[str, Timing | None],
    target: float | None,
    answers: str,
) -> None:
    """A row whose ratio is our time over the peer's."""
    share = ratio(result.timing, peer[1])
    judged = [str(share or ABSENT), "none", ABSENT] if target is None else at_most(share, target)
    report.row(*labels, *result.cells(), peer[0], seconds(peer[1]), *judged, answers)


@cache
def _on_flights(options: Options, **how: Any) -> _Result:
    return _search(storage.frame(real_tables.file("flights", options)), options, **how)


def _flights(options: Options, report: Report) -> None:
    path, result = real_tables.file("flights", options), _on_flights(options)
    distinct = distinct_pass(path, "frame", options)
    answers = _checked(report, result, keys=_key_faults(result, path, distinct))
    _row(report, ("flights", "up to 3"), result, ("distinct pass", distinct), 8, answers)


def _cross_column(options: Options, report: Report) -> None:
    plain = _on_flights(options, max_predicates=2)
    result = _on_flights(options, max_predicates=2, cross_column=True)
    lost = [f"lost {rule}" for rule in set(plain.rules) - set(result.rules)]
    answers = _checked(report, result, **{"keeps the rules": lost})
    _row(
        report,
        ("flights, cross column", "up to 2"),
        result,
        ("without", plain.timing),
        15,
        answers,
    )


def _tolerant_row(report: Report, name: str, exact: _Result, result: _Result, target: int) -> None:
    found = [str(rule) for rule in result.rules]
    pairwise = [rule for rule in exact.rules if rule.kind in ("key", "dependency")]
    lost = [f"lost {rule}" for rule in oracle.left_out(pairwise, found)]
    answers = _checked(report, result, **{"keeps keys and dependencies": lost})
    labels = (f"{name}, tolerance 0.01", "up to 3")
    _row(report, labels, result, ("exact", exact.timing), target, answers)


def _tolerance(options: Options, report: Report) -> None:
    _tolerant_row(report, "flights", _on_flights(options), _on_flights(options, tolerance=0.01), 10)


def _wide_table(name: str, options: Options, report: Report) -> None:
    path = real_tables.file(name, options)
    search = partial(_search, storage.frame(path), options.brief(), _WIDE_LIMIT)
    exact, distinct = search(), distinct_pass(path, "frame", options)
    answers = _checked(report, exact, keys=_key_faults(exact, path, distinct))
    _row(report, (name, "up to 3"), exact, ("distinct pass", distinct), 6, answers)
    _tolerant_row(report, name, exact, search(tolerance=0.01), 6)


def _lineitem(options: Options, report: Report) -> None:
    path = tpch.lineitem(options)
    result, distinct = _search(path, options), distinct_pass(path, "file", options)
    key = DC.unique("l_orderkey", "l_linenumber")
    missed = [] if key in result.rules else [f"missed {key}"]
    answers = _checked(report, result, keys=missed + (_key_faults(result, path, distinct) or []))
    _row(report, ("lineitem", "up to 3"), result, ("distinct pass", distinct), 3, answers)


def _planted_table(name: str, options: Options) -> PlantedTable:
    rows, width = _SIZES[name]
    return PlantedTable(options.rows(rows), width)


def _planted(name: str, options: Options, report: Report) -> None:
    table = _planted_table(name, options)
    path = table.file()
    rapidash.shutdown()
    storage.page_in(path)
    distinct = distinct_pass(path, "file", options)
    rapidash.configure(memory="8g")
    try:
        for predicates, label, target in ((1, "1", 0.5), (2, "up to 2", 2)):
            result = _search(path, options, max_predicates=predicates)
            planted = planted_faults(table, result.rules, predicates)
            keys = _key_faults(result, path, distinct)
            answers = _checked(report, result, planted=planted, keys=keys)
            _row(report, (name, label), result, ("distinct pass", distinct), target, answers)
    finally:
        rapidash.configure()


def _growth_tables(options: Options) -> dict[int, PlantedTable]:
    rows = options.rows(1_000_000)
    return {size: PlantedTable(size, _SIZES["long"][1]) for size in (rows, 10 * rows)}


def _growth(options: Options, report: Report) -> None:
    smaller = None
    for rows, table in _growth_tables(options).items():
        result = _search(table.file(), options)
        answers = _checked(report, result, planted=planted_faults(table, result.rules, 3))
        peer, target = ("a tenth of the rows", 13) if smaller else (ABSENT, None)
        _row(report, (f"long, {rows:,} rows", "up to 3"), result, (peer, smaller), target, answers)
        smaller = result.timing


def _public(name: str, options: Options, report: Report) -> None:
    path = storage.public_folder() / f"{name}.csv"
    if not path.exists():
        report.row(name, f"skipped: no {path.name} in RAPIDASH_PUBLIC_DATA")
        return
    target, total, how = _PUBLIC[name]
    whole = pd.read_csv(path)
    frame = whole.head(options.rows(len(whole)))
    result = _search(frame, options, max_predicates=None, row_rules=False, **how)
    miner = partial(peers.desbordante_discover, frame, how.get("unordered", []))
    theirs = slow_peer(miner, result.timing, target, options, DISCOVERY_LIMIT)
    faults = {}
    if len(frame) == len(whole):
        known = set(RuleSet.load(path.with_name(f"{name}_expected.txt")))
        longest = max(len(rule.predicates) for rule in known)
        found = {rule for rule in result.rules if len(rule.predicates) <= longest}
        faults["known rules"] = [f"differs on {rule}" for rule in known ^ found]
        faults["their number"] = [] if len(result.rules) == total else [f"not {total:,} rules"]
    answers = _checked(report, result, **faults)
    if theirs is not None and theirs.finished and result.timing.finished:
        # Desbordante also lists rules that a more general one makes redundant.
        unknown = set(result.rules) - set(RuleSet(theirs.answer))
        peer = f"Desbordante lacks {len(unknown):,}" if unknown else "Desbordante has them all"
        answers = f"{answers}; {peer}" if faults else peer
    judged = at_least(ratio(theirs, result.timing), target)
    report.row(name, "all", *result.cells(), "Desbordante", seconds(theirs), *judged, answers)


ROWS: dict[str, Callable[[Options, Report], None]] = {
    "flights": _flights,
    "tolerance": _tolerance,
    "cross column": _cross_column,
    "lineitem": _lineitem,
    "long": partial(_planted, "long"),
    "wide": partial(_planted, "wide"),
    "long growth": _growth,
    "tax10k": partial(_public, "tax10k"),
    "adult": partial(_public, "adult"),
}


def prepare(name: str, options: Options) -> None:
    if name in _SIZES:
        _planted_table(name, options).file()
    elif name == "long growth":
        for table in _growth_tables(options).values():
            table.file()
    elif name == "lineitem":
        tpch.lineitem(options)
    elif name not in _PUBLIC:
        real_tables.file("flights", options)


def _heading(title: str, report: Report) -> None:
    ours = ("First rule", "Ends of levels, s", "Rules", "Peak memory", "Rapidash")
    report.table(title, "Workload", "Predicates", *ours, "Peer", "Its time", *JUDGED)


def discovery(names: list[str], options: Options, report: Report) -> None:
    title = "Discovery (the ratio is our time over the peer's, but Desbordante's over ours)"
    _heading(title, report)
    for name in names:
        ROWS[name](options, report)


def wide_tables(names: list[str], options: Options, report: Report) -> None:
    title = "Discovery on 55 to 82 columns (the ratio is our time over the peer's)"
    _heading(f"{title}. {options.brief().method}", report)
    for name in names:
        _wide_table(name, options, report)
