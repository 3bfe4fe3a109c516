"""Engines and Pythons that are killed, interrupted, forked or short of room."""

import os
import shutil
import stat
import threading
from pathlib import Path

import pandas as pd
import psutil
import pytest

import rapidash
from engine_probes import (
    KEY,
    SMALL,
    assert_works,
    endless_search,
    eventually,
    has_ended,
    main_calls,
    noise,
    output_of,
    posix,
    python,
    scratch_files,
    slow_count,
)
from rapidash._engine import session
from rapidash._engine.scratch import Scratch

pytestmark = pytest.mark.usefixtures("default_settings")


def kill_engine():
    psutil.Process(session.current().pid).kill()


def test_a_search_whose_engine_is_killed_keeps_what_it_found():
    search = endless_search()
    first = next(search)
    folders = session.current().scratch.folders
    kill_engine()
    with pytest.raises(rapidash.EngineError, match=r"died.*next call starts a new one"):
        search.collect()
    assert search.found[0] == first
    assert not search.complete
    assert not any(folder.exists() for folder in folders)
    assert_works()


@pytest.mark.parametrize(("end", "said"), [(kill_engine, "died"), (rapidash.shutdown, "shut down")])
def test_a_call_whose_engine_ends_fails_and_the_next_works(end, said):
    def end_once_polled():
        eventually(lambda: "poll" in main_calls())
        end()

    threading.Thread(target=end_once_polled).start()
    with pytest.raises(rapidash.EngineError, match=said):
        slow_count()
    assert_works()


def test_calls_work_and_a_table_comes_back_just_after_a_kill():
    frame = SMALL.copy()
    with rapidash.load(frame) as table:
        frame["id"] = [4, 5, 6]
        for call, answer in [
            (lambda: rapidash.count_violations(table, KEY), 2),
            (lambda: rapidash.violations(table, KEY)["s.id"].tolist(), [1, 1]),
            (lambda: [str(dc) for dc in rapidash.discover(frame)], [KEY]),
            (lambda: str(rapidash.DC.unique("id")), KEY),
        ]:
            assert_works()
            kill_engine()
            assert call() == answer


def test_running_out_of_memory_says_what_to_do():
    rapidash.configure(memory="32m")
    large = pd.DataFrame({"id": range(12_000_000, 0, -1)}, dtype="int32") // 2
    with rapidash.load(SMALL) as table:
        for call in (rapidash.blame, lambda data, _: rapidash.discover(data).collect()):
            with pytest.raises(rapidash.EngineError, match=r"out of memory.*configure\(memory"):
                call(large.assign(b=large.id % 1000, c=large.id % 77), KEY)
            assert rapidash.count_violations(table, KEY) == 2


@posix
def test_a_killed_python_leaves_nothing_though_its_forked_child_lives():
    script = """
        table = rapidash.load(pd.DataFrame({"id": [1, 1, 2]}))
        count()
        if os.fork():
            print(session.current().pid, *session.current().scratch.folders, sep="|")
        sys.stdin.read()
    """
    with python(script, PYTHONWARNINGS="ignore") as parent:
        pid, *folders = parent.stdout.readline().strip().split("|")
        (fork,) = [p.pid for p in psutil.Process(parent.pid).children() if p.pid != int(pid)]
        assert any(list(Path(folder).glob("*.arrows")) for folder in folders)
        parent.kill()
        eventually(lambda: has_ended(int(pid)) and not any(map(os.path.exists, folders)))
        assert not has_ended(fork)


@posix
def test_only_the_folders_of_the_dead_are_swept(tmp_path):
    script = "count(); print(session.current().pid); sys.stdin.read()"
    with python(script, RAPIDASH_SCRATCH_DIR=tmp_path) as victim:
        engine = psutil.Process(int(victim.stdout.readline()))
        (abandoned,) = tmp_path.iterdir()
        living = Scratch(tmp_path)
        living.sweep_neighbours()
        assert abandoned.exists()
        engine.kill()
    (checkout := tmp_path / "rapidash-checkout").mkdir()
    elsewhere = shutil.copytree(abandoned, tmp_path / "elsewhere")
    (link := tmp_path / "rapidash-link").symlink_to(elsewhere)
    rapidash.configure(scratch_dir=tmp_path)
    assert_works()
    eventually(lambda: not abandoned.exists())
    session.current().scratch.sweep_neighbours()
    assert all(path.exists() for path in (checkout, link, *living.folders))
    assert list(elsewhere.iterdir())
    living.remove()


@posix
def test_scratch_files_are_private():
    rapidash.shutdown()
    before = os.umask(0)
    try:
        table = rapidash.load(noise(2_000_000, 8))
        assert rapidash.verify(table, KEY)
    finally:
        os.umask(before)
    assert len(scratch_files()) > 1
    for folder in session.current().scratch.folders:
        for path in (folder, *folder.iterdir()):
            assert stat.S_IMODE(path.stat().st_mode) & 0o077 == 0, path
    table.close()


@posix
def test_a_full_scratch_disk_is_a_clear_error():
    said = output_of("""
        import resource, time
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))
        many = pd.DataFrame({"a": range(10**6), "b": range(10**6)})
        equal = pd.DataFrame({"a": [0] * 1000, "b": 0})
        for frame in (many, equal):  # Python's write fails, and then the engine's.
            try:
                rapidash.violations(frame, "not(s.a == t.a and s.b == t.b)", limit=None)
            except rapidash.EngineError as error:
                print(error)
        print(count())
        while any(list(folder.glob("*.arrows")) for folder in session.current().scratch.folders):
            time.sleep(0.01)
    """).splitlines()
    assert ["Free some space" in line and "scratch_dir" in line for line in said[:2]] == [True] * 2
    assert said[2:] == ["2"]


def test_columns_go_to_disk_when_shared_memory_is_small_or_fails(monkeypatch):
    rapidash.shutdown()
    scratch = session.current().scratch
    if len(scratch.folders) < 2:
        pytest.skip("this machine has no shared memory folder")
    disk, memory = scratch.folders
    assert scratch.folder_for(100) == disk
    monkeypatch.setattr("rapidash._engine.scratch._CACHED_BYTES", 0)
    assert scratch.folder_for(100) == memory
    assert scratch.folder_for(shutil.disk_usage(memory).total) == disk
    shutil.rmtree(memory)
    memory.write_text("It seems to have room, but takes no file.")
    try:
        with rapidash.load(SMALL) as table:
            assert rapidash.count_violations(table, KEY) == 2
            assert rapidash.blame(table, KEY).tolist() == [2, 2, 0]
            assert {path.parent for path in scratch_files()} == {disk}
    finally:
        memory.unlink()
        rapidash.shutdown()


@posix
def test_ctrl_c_at_any_moment_raises_nothing_else():
    said = output_of("""
        import random, signal, time
        wide = pd.DataFrame({"id": range(300_000), "b": 1, "c": 2})
        rule = "not(s.id == t.id and s.b == t.b and s.c == t.c)"
        def work():
            assert count() == 2
            assert rapidash.verify(wide, rule)
            assert rapidash.blame(rapidash.load(wide[:9]), rule).sum() == 0
            assert len(list(rapidash.discover(wide[:9]))) == 3
        def interrupt(delay):
            try:
                signal.setitimer(signal.ITIMER_REAL, delay)
                while signal.getitimer(signal.ITIMER_REAL)[0]:
                    work()
                time.sleep(0.1)
            except KeyboardInterrupt:
                return 1
            return 0  # Python drops an interrupt that lands in a finalizer.
        # To the whole group, as a terminal or a notebook sends it.
        signal.signal(signal.SIGALRM, lambda *_: os.killpg(0, signal.SIGINT))
        signal.signal(signal.SIGINT, signal.default_int_handler)
        sys.unraisablehook = lambda ignored: None
        work()
        caught = 0
        for delay in (0.005, 0.02, 0.1, 0.25):
            rapidash.shutdown()
            caught += interrupt(delay)
        work()
        engine, chance = session.current(), random.Random(1)
        caught += sum(interrupt(0.005 + 0.04 * chance.random()) for _ in range(60))
        work()
        print(session.current() is engine, caught > 50)
    """)
    assert said == "True True"


WORKERS = """
import multiprocessing, os, sys
import pandas as pd
import rapidash
from rapidash._engine import session

KEY = "not(s.id == t.id)"
table = None

def work(rows):
    data = pd.DataFrame({"id": [0] * rows}) if table is None else table
    return rapidash.count_violations(data, KEY), session.current().pid

if __name__ == "__main__":
    table = rapidash.load(pd.DataFrame({"id": [0] * 5}))
    before = work(0)
    for method in ("fork", "spawn"):
        with multiprocessing.get_context(method).Pool(1) as pool:
            count, pid = pool.apply(work, (3,))
            print(count, pid)
    if not os.fork():
        sys.exit()  # Unlike a worker, this runs all finalizers.
    os.wait()
    assert work(0) == before
"""


@posix
def test_forked_and_spawned_workers_have_their_own_engines_and_leave_nothing(tmp_path):
    (script := tmp_path / "workers.py").write_text(WORKERS)
    said = output_of(
        f"os.execv(sys.executable, [sys.executable, {str(script)!r}])",
        RAPIDASH_SCRATCH_DIR=tmp_path / "scratch",
        PYTHONWARNINGS="ignore",
    )
    (forked, first), (spawned, second) = (map(int, line.split()) for line in said.splitlines())
    assert (forked, spawned) == (20, 6)
    eventually(lambda: has_ended(first) and has_ended(second))
    assert list((tmp_path / "scratch").iterdir()) == []
