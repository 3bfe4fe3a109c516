"""Tables that the engine's heap cannot hold, through the real JVM."""

import os

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rapidash
from rapidash._engine import session
from rapidash._input import open_source

ROWS = 600_000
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
    pq.write_table(pa.table(columns), path, row_group_size=200_000)
    return path


def counts(report):
    return [(f.violations, f.rows, f.sample.to_dict()) for f in report._findings]


def test_a_small_heap_gives_the_answers_of_a_large_one(path, default_settings):
    expected = rapidash.check(path, RULES)
    rapidash.shutdown()
    rapidash.configure(memory="32m")
    found = rapidash.check(path, RULES)
    assert counts(found) == counts(expected)
    assert [f.exceptions for f in found._findings[:4]] == [
        f.exceptions for f in expected._findings[:4]
    ]
    assert sorted(rapidash.verify(path, "unique(id)").witness) == [ROWS // 2, ROWS - 1]
    # Half of the old rows meet this one.
    new = pd.DataFrame({"group": [0], "fee": [9]})
    partners = (pd.read_parquet(path, columns=["group"])["group"] == 0).sum()
    assert rapidash.count_violations(new, "group -> fee", against=path) == 2 * partners
    assert not [
        name for name in os.listdir(session.current().scratch.folders[0]) if "spill" in name
    ]
    with pytest.raises(rapidash.EngineError, match=r'2,000,000 rows.*configure\(memory="\d+m"\)'):
        rapidash.discover(pd.DataFrame({"id": range(2_000_000)}))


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
