"""Tables that the engine's heap cannot hold, through the real JVM."""

import contextlib
import os
import re
import signal
from pathlib import Path

import numpy as np
import pandas as pd
import psutil
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq
import pytest

import rapidash
from engine_probes import assert_works, eventually, has_ended, linux, python
from rapidash._display.progress import Progress
from rapidash._engine import session
from rapidash._input import open_source

ROWS = 400_000
RULES = [
    "unique(id)",
    "unique(name)",
    "group -> fee",
    "not(s.at < t.at and s.total > t.total)",
    "not(s.parent == t.id and s.at < t.at)",
    "total >= 5",
]


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    random = np.random.default_rng(0)
    ids = random.permutation(ROWS) * 1_000_003
    ids[-1] = ids[ROWS // 2]
    group = np.where(random.random(ROWS) < 0.5, 0, random.integers(0, 10**12, ROWS))
    at = random.permutation(ROWS)
    total = at.copy()
    total[-3:] = [0, ROWS, ROWS // 2]
    columns = {
        "id": ids,
        "name": pa.array(ids).cast(pa.string()),
        "group": group,
        "fee": group % 7 + (at % 100_000 == 0),
        "at": at,
        "total": total,
        "parent": np.roll(ids, 1),
    }
    path = tmp_path_factory.mktemp("long") / "table.parquet"
    pq.write_table(pa.table(columns), path, row_group_size=100_000)
    return path


def counts(report):
    return [(f.violations, f.rows, f.sample.to_dict()) for f in report._findings]


@pytest.fixture
def small_heap(default_settings):
    rapidash.configure(memory="32m")


def open_spills(pid):
    """The paths by which the system shows a process's spill files, which have no other name."""
    found = []
    for link in Path(f"/proc/{pid}/fd").iterdir():
        with contextlib.suppress(OSError):
            found += [link] if ".spill" in os.readlink(link) else []
    return found


def test_a_small_heap_gives_the_answers_of_a_large_one(path, default_settings, monkeypatch):
    expected = rapidash.check(path, RULES)
    rapidash.configure(memory="32m")
    shown = []
    monkeypatch.setattr(Progress, "show", lambda _, *state: shown.append(state[:2]))
    found = rapidash.check(path, RULES)
    assert counts(found) == counts(expected)
    assert [f.exceptions for f in found._findings[:4]] == [
        f.exceptions for f in expected._findings[:4]
    ]
    assert ("reading", 1) in shown
    assert any(label == "checking" and 0 < share < 1 for label, share in shown)
    assert sorted(rapidash.verify(path, "unique(id)").witness) == [ROWS // 2, ROWS - 1]
    # Half of the old rows meet this one.
    new = pd.DataFrame({"group": [0], "fee": [9]})
    partners = (pd.read_parquet(path, columns=["group"])["group"] == 0).sum()
    assert rapidash.count_violations(new, "group -> fee", against=path) == 2 * partners


def test_a_stretch_of_long_text_fits_too(small_heap):
    short = pa.array(np.arange(600_000)).cast(pa.string())
    long = pc.utf8_lpad(short[:30_000], 800, "x")
    table = pa.table({"note": pa.concat_arrays([short, long, long[:1]])})
    assert rapidash.count_violations(table, "unique(note)") == 2


def test_a_search_that_cannot_fit_is_refused_before_the_file_is_read(
    small_heap, tmp_path, monkeypatch
):
    pd.DataFrame({"id": np.zeros(2_000_000, "int8")}).to_parquet(path := tmp_path / "t.parquet")
    monkeypatch.delattr("rapidash._staging.placing.Staged")
    for call in rapidash.discover, rapidash.learn, rapidash.audit:
        said = rf'{call.__name__} would run out.*2,000,000 rows.*configure\(memory="\d+m"\)'
        with pytest.raises(rapidash.EngineError, match=said):
            call(path)


def test_a_search_that_runs_short_later_is_told_an_amount_that_does(small_heap):
    random = np.random.default_rng(0)
    frame = pd.DataFrame(random.integers(0, 2**62, (1_100_000, 3)), columns=list("abc"))
    frame["b"] = frame["a"] // 3
    with pytest.raises(rapidash.EngineError, match="discover ran out of memory") as raised:
        rapidash.discover(frame, max_predicates=2).collect()
    rapidash.configure(memory=re.search(r'memory="(\w+)"', str(raised.value))[1])
    assert rapidash.DC("unique(c)") in list(rapidash.discover(frame, max_predicates=2))


@linux
def test_spill_files_are_private_and_go_on_ctrl_c_and_a_kill(tmp_path):
    script = """
        import numpy as np
        values = np.random.default_rng(0).integers(0, 1000, (1_000_000, 8), dtype="int16")
        rule = "not(" + " and ".join(f"s.c{i} < t.c{i}" for i in range(8)) + ")"
        print(session.current().pid)
        while True:
            try:
                rapidash.count_violations(pd.DataFrame(values).add_prefix("c"), rule)
            except KeyboardInterrupt:
                print("interrupted")
                input()
    """
    with python(script, RAPIDASH_MEMORY="32m", RAPIDASH_SCRATCH_DIR=tmp_path) as child:
        pid = int(child.stdout.readline())
        eventually(lambda: open_spills(pid) and not list(tmp_path.rglob("*.spill")))
        assert open_spills(pid)[0].stat().st_mode & 0o777 == 0o600
        child.send_signal(signal.SIGINT)
        assert child.stdout.readline() == "interrupted\n"
        eventually(lambda: not open_spills(pid) and not list(tmp_path.rglob("*.arrows")))
        print(file=child.stdin, flush=True)
        eventually(lambda: open_spills(pid))
        child.kill()
        eventually(lambda: has_ended(pid) and not list(tmp_path.iterdir()))


@linux
def test_a_disk_that_fills_while_spilling_is_a_clear_error(small_heap, path):
    assert_works()
    pid = session.current().pid
    psutil.Process(pid).rlimit(psutil.RLIMIT_FSIZE, (1 << 20, 1 << 20))
    with pytest.raises(rapidash.EngineError, match=r"cannot be spilled.*Free some space"):
        rapidash.count_violations(path, "unique(id)")
    assert open_spills(pid) == []
    assert_works()
    rapidash.shutdown()


@pytest.mark.parametrize("open_writer", [pa.ipc.new_file, pa.ipc.new_stream])
def test_a_compressed_arrow_file_is_read_in_blocks(open_writer, tmp_path, monkeypatch):
    monkeypatch.setattr("rapidash._input.ipc_files._BLOCK_ROWS", 10)
    monkeypatch.setattr("rapidash._input.ipc_files._BLOCK_BYTES", 200)
    kinds = pa.array(list("ab") * 50).dictionary_encode()
    table = pa.table({"tags": [[1]] * 99 + [None], "kind": kinds, "id": [*range(99), 4]})
    options = pa.ipc.IpcWriteOptions(compression="zstd")
    with open_writer(str(path := tmp_path / "t.arrow"), table.schema, options=options) as writer:
        writer.write_table(table, max_chunksize=10)
    assert len(list(open_source(path).blocks(["id", "kind"]))) > 3
    report = rapidash.check(path, ["unique(id)", "id -> kind", "tags is not null"])
    assert report.to_pandas()["violations"].tolist() == [2, 2, 1]
    assert rapidash.count_violations(path, "tags is not null") == 1


def test_values_are_taken_from_a_row_group_a_piece_at_a_time(tmp_path, monkeypatch):
    monkeypatch.setattr("rapidash._input.parquet.source._TAKEN_ROWS", 7)
    table = pa.table({"name": [f"n{row}" for row in range(100)]})
    pq.write_table(table, path := tmp_path / "t.parquet", row_group_size=40)
    rows = np.array([99, 0, 6, 7, 39, 40, 55, 7])
    assert open_source(path).take("name", rows).tolist() == [f"n{row}" for row in rows]
