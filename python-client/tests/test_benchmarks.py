"""The benchmark measures the right thing: its tables, its peers' queries and its judgements."""

import time
from functools import partial

import numpy as np
import psutil
import pyarrow as pa
import pytest

import rapidash
from benchmarks import (
    discovery,
    isolation,
    meaningful,
    measure,
    oracle,
    parts,
    peers,
    statements,
    storage,
)
from benchmarks.__main__ import main
from benchmarks.experts import EXPERTS
from benchmarks.measure import Timing
from benchmarks.planted import PlantedTable
from benchmarks.report import Ratio, Report, at_least, at_most, mean, ratio
from benchmarks.stories import STORIES, shuffled, with_wrong_cells
from benchmarks.workloads import WORKLOADS

ROWS = 400


@pytest.fixture(autouse=True)
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("RAPIDASH_BENCH_CACHE", str(tmp_path))


@pytest.mark.parametrize("workload", WORKLOADS.values(), ids=WORKLOADS)
def test_a_workload_is_seeded_and_holds_until_it_is_spoiled(workload):
    assert storage.mapped(workload.file(ROWS)).equals(workload.table(ROWS))
    for variant in ("holding", "sorted", "early", "spoiled"):
        table = workload.table(ROWS, variant)
        assert len(table) == ROWS
        assert (oracle.brute_force(table, workload.rule) > 0) == (variant in ("early", "spoiled"))
    assert not rapidash.verify(workload.table(20_000, "early").slice(0, 1000), workload.rule)


def test_the_largest_skewed_group_has_its_share():
    groups = WORKLOADS["skewed order"].table(50_000)["g"].to_numpy()
    assert np.bincount(groups).max() / len(groups) == pytest.approx(0.38, abs=0.01)


@pytest.mark.parametrize("name", EXPERTS)
def test_the_peers_agree_with_brute_force(name):
    workload = WORKLOADS[name]
    for variant, source in (("holding", "frame"), ("holding", "file"), ("early", "frame")):
        path = workload.file(ROWS, variant)
        count = oracle.brute_force(storage.mapped(path), workload.rule)
        assert peers.duckdb_expert(name, path, source)() == (count == 0)
        assert peers.polars_expert(name, path, source)() == (count == 0)
    assert peers.self_join(workload.predicates, path, count=True)() == count


@pytest.mark.parametrize("name", ["two unequal", "grouped order", "order", "intervals"])
def test_the_experts_shortcuts_survive_ties(name):
    import duckdb
    import polars as pl

    workload, random, verdicts = WORKLOADS[name], np.random.default_rng(1), set()
    names = workload.table(10).column_names
    connection = duckdb.connect()
    for _ in range(25):
        columns = {column: random.integers(0, 3, 4) for column in names}
        if name == "intervals":
            columns["hi"] += columns["lo"] + 1
        table = pa.table(columns)
        broken = oracle.brute_force(table, workload.rule) > 0
        connection.register("T", table)
        assert connection.execute(EXPERTS[name].sql).fetchall() == [(broken,)]
        assert EXPERTS[name].polars(pl.DataFrame(table).lazy()) == broken
        verdicts.add(broken)
    assert verdicts == {True, False}


@pytest.mark.parametrize("name", ["text dependency", "order", "intervals"])
def test_desbordante_is_given_the_rule_that_we_mean(name):
    pytest.importorskip("desbordante")
    workload = WORKLOADS[name]
    assert peers.desbordante_verify(workload.predicates, workload.file(100))()
    assert not peers.desbordante_verify(workload.predicates, workload.file(100, "early"))()


@pytest.mark.parametrize("width", [28, 80])
def test_planted_rules_hold_and_spoiled_ones_do_not(width, monkeypatch):
    monkeypatch.setattr("benchmarks.planted._PIECE_ROWS", 3000)
    planted = PlantedTable(5000, width)
    table = storage.mapped(planted.file())
    assert table.equals(pa.concat_tables(planted.pieces()))
    assert table.shape == (5000, width)
    assert table.schema.types.count(pa.string()) == round(width / 3)
    assert sum(column.null_count > 0 for column in table.columns) == round(width / 10)
    assert len(planted.spoiled) == round(width / 10)
    with rapidash.load(table) as loaded:
        assert all(rapidash.verify(loaded, rule) for rule in planted.planted)
        assert not any(rapidash.verify(loaded, rule) for rule in planted.spoiled)


@pytest.mark.parametrize("name", statements.OFFSETS)
@pytest.mark.parametrize("variant", ["holding", "early"])
def test_the_experts_on_offsets_agree_with_us(name, variant):
    workload, expert = statements.OFFSETS[name]
    path, holds = workload.file(ROWS, variant), variant == "holding"
    assert rapidash.verify(path, workload.rule).holds == holds
    assert peers.duckdb_holds(expert, path, "file")() == holds
    assert peers.polars_holds(expert, path, "file")() == holds


def test_missed_and_spoiled_rules_are_noticed():
    table = PlantedTable(1000, 28)
    assert discovery.planted_faults(table, table.planted, 2) == []
    faults = discovery.planted_faults(table, table.planted[1:] + table.spoiled[:1], 2)
    assert faults == [f"missed {table.planted[0]}", f"gave {table.spoiled[0]}"]


@pytest.mark.parametrize("story", STORIES, ids=lambda story: story.name)
def test_a_storys_rules_are_true_until_cells_go_wrong(story):
    frame = story.table(3000)
    assert frame.equals(story.table(3000))
    with rapidash.load(frame) as fresh, rapidash.load(shuffled(frame)) as unrelated:
        assert all(
            meaningful.is_true(rapidash.DC(rule), fresh, unrelated) for rule in story.planted
        )
        # The first is broken, and the second holds whatever the rows are paired with.
        for false in ("not(s.colour == t.colour)", "not(s.outliers == s.skewed and s.skewed < 0)"):
            assert not meaningful.is_true(rapidash.DC(false), fresh, unrelated)
    with rapidash.load(with_wrong_cells(frame, 0.05)) as dirty:
        assert not any(rapidash.verify(dirty, rule) for rule in story.planted)


@pytest.mark.parametrize(
    ("rule", "other", "expected"),
    [
        ("s.a <= t.a and s.b > t.b", "s.a < t.a and s.b > t.b", True),
        ("s.a >= t.a and s.b < t.b", "s.a < t.a and s.b > t.b", True),
        ("s.a < t.a and s.b < t.b", "s.a < t.a and s.b > t.b", False),
        ("s.a == t.a", "s.a == t.a and s.b != t.b", True),
        ("s.a == t.a and s.b != t.b", "s.a == t.a", False),
        ("s.b <= s.a", "s.a > s.b", True),
        ("s.a is not null", "s.a == t.a", False),
    ],
)
def test_generality(rule, other, expected):
    assert oracle.at_least_as_general(f"not({rule})", f"not({other})") == expected
    assert oracle.left_out([f"not({other})"], [f"not({rule})"]) == [f"not({other})"] * (
        not expected
    )


def test_filters_pick_parts_and_rows():
    assert parts.select(["verify", "text", "key"]) == {"verify": ["text key"]}
    assert parts.select(["key", "dependency", "grouped", "order", "flights"]) == {
        "verify": ["key", "dependency", "grouped order"],
        "discovery": ["flights"],
    }
    assert parts.select(["self-join"]) == {"self join": list(WORKLOADS)}
    assert list(parts.select([])) == list(parts.PARTS)
    with pytest.raises(ValueError, match="'keys'"):
        parts.select(["keys"])


def test_a_bound_decides_a_target_only_from_its_own_side():
    killed = ratio(Timing(60, stopped=True), Timing(1))
    assert at_least(killed, 40) == ["> 60.0", "at least 40", "yes"]
    assert at_least(killed, 100)[2] == at_most(killed, 100)[2] == "undecided"
    assert at_most(killed, 40)[2] == at_least(Ratio(39), 40)[2] == "**no**"
    assert str(mean([killed, Ratio(15)])) == "> 30.0"
    assert ratio(Timing(60, failure="crash"), Timing(1)) is None


def test_the_median_leaves_out_the_warm_up_unless_it_is_long():
    def runs():
        return iter([Timing(9), Timing(3), Timing(1), Timing(2)]).__next__

    assert measure.median(runs(), 3, once_over=20).seconds == 2
    assert measure.median(runs(), 3, once_over=5).seconds == 9


def test_a_wrong_answer_is_counted():
    report = Report()
    assert report.expect(Timing(1, True), True) == "right"
    assert "wrong" in report.expect(Timing(1, False), True)
    assert report.wrong_answers == 1


def test_a_peer_is_killed_at_its_limit():
    before = set(psutil.Process().children())
    timing = isolation.timed(partial(partial, time.sleep, 600), 5, 20, limit=0.1)
    assert timing == Timing(0.1, stopped=True)
    started = set(psutil.Process().children()) - before
    assert not [child for child in started if "spawn_main" in " ".join(child.cmdline())]


def test_the_command_prints_a_table(capsys):
    assert main(["dependency", "--scale", "0.0001", "--repeats", "1"]) == 0
    row = next(line for line in capsys.readouterr().out.splitlines() if "| dependency |" in line)
    assert row.count(" s |") == 3
    assert row.endswith("| agree |")


def test_files_of_each_format_are_timed(capsys):
    chosen = ["csv,", "early parquet,", "intervals"]
    assert main([*chosen, "--scale", "0.0001", "--repeats", "1", "--no-peers"]) == 0
    rows = [line for line in capsys.readouterr().out.splitlines() if "| intervals |" in line]
    assert [row.endswith("| right |") for row in rows] == [True, True]


def test_a_first_call_and_a_process_are_timed(capsys, monkeypatch):
    monkeypatch.setattr("benchmarks.starts._ARCHIVE_SECONDS", 0)
    assert main(["first call,", "process,", "key", "--scale", "0.0001", "--repeats", "1"]) == 0
    rows = [line for line in capsys.readouterr().out.splitlines() if line.startswith("| key |")]
    assert [row.split()[-2] for row in rows] == ["right", "agree"]


def test_a_rule_on_quoted_names_comes_out_as_a_more_general_one():
    rules = ["not(s.a == t.a and s.`b.c` != t.`b.c`)", "not(s.a == t.a and s.`b.d` != t.`b.d`)"]
    assert oracle.left_out(rules, ["not(s.`b.c` != t.`b.c`)"]) == rules[1:]
