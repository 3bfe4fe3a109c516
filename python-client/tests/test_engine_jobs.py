"""Jobs run beside Python, on mapped files, and stop when they are told to."""

import _thread
import gc
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import psutil
import pytest

import rapidash
from benchmarks import soak
from engine_probes import (
    KEY,
    assert_works,
    await_rest,
    endless_search,
    eventually,
    linux,
    main_calls,
    noise,
    once_working,
    posix,
    scratch_files,
    slow_count,
    status,
    write_arrow,
)
from rapidash._engine import session


@pytest.fixture(autouse=True)
def same_engine_at_rest():
    gc.collect()  # Searches that other tests have dropped.
    if any(status().values()):
        rapidash.shutdown()
    engine = session.current()
    yield
    await_rest()
    eventually(lambda: not scratch_files())
    assert_works()
    assert session.current() is engine


def mappings():
    return Path(f"/proc/{session.current().pid}/maps").read_text()


@linux
def test_an_arrow_file_is_mapped_and_not_copied(tmp_path):
    path = write_arrow(tmp_path / "own.arrow", noise(300, 40))
    with endless_search(path) as search:
        next(search)
        assert str(path) in mappings()
        assert scratch_files() == []
    eventually(lambda: str(path) not in mappings())


def test_the_first_rule_comes_while_the_search_runs():
    with endless_search() as search:
        assert next(search) == rapidash.DC(KEY)
        assert status()["working"] == 1
        assert not search.complete


def test_closing_stops_a_search():
    search = endless_search()
    first = next(search)
    search.close()
    await_rest()
    assert list(search) == []
    assert list(search.found) == [first]


def test_dropping_the_last_reference_stops_a_search():
    gc.disable()
    try:
        search = endless_search()
        next(search)
        assert status()["working"] == 1
        del search
        await_rest()
    finally:
        gc.enable()


def test_the_time_limit_stops_a_search_that_nobody_reads():
    search = endless_search(time_limit=0.3)
    eventually(lambda: status()["working"] == 0)
    search.collect()
    assert not search.complete


def test_ctrl_c_stops_a_count():
    once_working(_thread.interrupt_main)
    with pytest.raises(KeyboardInterrupt):
        slow_count()
    await_rest()


def test_ctrl_c_stops_a_search_and_keeps_what_it_found():
    search = endless_search()
    first = next(search)

    def interrupt():
        eventually(lambda: "collect" in main_calls())
        _thread.interrupt_main()

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        search.collect()
    await_rest()
    assert search.found[0] == first


def test_a_paused_reader_pauses_the_search():
    engine = psutil.Process(session.current().pid)

    def is_idle():
        before = sum(engine.cpu_times()[:2])
        time.sleep(0.5)
        return sum(engine.cpu_times()[:2]) - before < 0.025

    with endless_search(noise(12, 40)) as search:
        next(search)
        eventually(is_idle)
        assert status()["working"] == 1
        waiting = search._search.poll(0, 0)["events"]
        assert 0 < len(waiting) <= 1024
        assert len([next(search) for _ in range(3000)]) == 3000


def test_a_table_is_freed_when_closed_or_dropped_but_not_under_a_search():
    closed, dropped = rapidash.load(noise(12, 40)), rapidash.load(noise(12, 40))
    assert rapidash.verify(dropped, KEY)
    with endless_search(closed) as search:
        assert status()["tables"] == 2
        closed.close()
        del dropped
        eventually(lambda: status()["tables"] == 0)
        assert len({next(search) for _ in range(2000)}) == 2000
    with pytest.raises(rapidash.DataError, match="closed"):
        rapidash.verify(closed, KEY)


def test_threads_get_their_own_answers():
    shared = rapidash.load(pd.DataFrame({"id": [0] * 7}))

    def work(rows):
        frame = pd.DataFrame({"id": [0] * rows})
        return rapidash.count_violations(frame, KEY), rapidash.blame(shared, KEY).sum()

    with shared, ThreadPoolExecutor(8) as pool:
        assert list(pool.map(work, range(100))) == [(n * (n - 1), 84) for n in range(100)]


def test_interleaved_searches_get_their_own_rules():
    frames = [noise(rows, 5) for rows in (4, 6, 9)]
    alone = [list(rapidash.discover(frame)) for frame in frames]
    searches = [rapidash.discover(frame) for frame in frames]
    together = [[] for _ in frames]
    for _ in range(max(map(len, alone)) + 1):
        for search, rules in zip(searches, together, strict=True):
            rules += filter(None, [next(search, None)])
    assert together == alone
    assert len({len(rules) for rules in alone}) > 1


@posix
def test_a_search_goes_on_when_another_file_takes_the_name(tmp_path):
    path = write_arrow(tmp_path / "replaced.arrow", noise(12, 8))
    search = rapidash.discover(path)
    write_arrow(tmp_path / "other.arrow", noise(5, 2)).replace(path)
    assert list(search) == list(rapidash.discover(noise(12, 8)))


@linux
def test_a_file_named_by_its_descriptor_is_read(tmp_path):
    with write_arrow(tmp_path / "open.arrow", pd.DataFrame({"id": [1, 1]})).open() as file:
        assert rapidash.count_violations(f"/dev/fd/{file.fileno()}", KEY) == 2


@linux
def test_a_short_soak_leaves_nothing_behind():
    first, *_, last = soak.run(calls=40, abandoned=6, samples=2)
    for name in ("scratch files", "engine jobs", "engine tables", "engine mapped tables"):
        assert last[name] == 0, name
    # Connections and threads are pooled, so their number follows the calls that ever overlapped.
    for name in ("Python open files", "Python threads", "engine open files", "engine threads"):
        assert last[name] <= first[name] + 10, name
