"""Makes the engine's class archive, from the classes that a round of the usual calls loads."""

from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

import rapidash
from rapidash._engine import class_archive, launcher

_ROWS = 70_000  # Enough for the kernels of large tables.
_RULES = (
    "unique(id)",
    "unique(code)",
    "unique(wide)",
    "unique(batch, id)",
    "batch -> level",
    "name -> label",
    "not(s.batch == t.batch and s.amount < t.amount and s.time > t.time)",
    "not(s.level < t.level and s.batch > t.batch)",
    "not(s.batch == t.batch and s.id < t.next and t.id < s.next)",
    "not(s.next == t.id and s.time > t.time)",
    "id is not null",
    "0 <= amount <= 1000000",
    "if level > 0 then next == id + 1",
    "label in ('0', '1', '2', '3', '4', '5', '6', '7', '8', '9')",
)


def make_archive(java: str, memory: str) -> None:
    """The body of the process that `ClassArchive.order` starts."""
    archive = class_archive.ClassArchive.of(
        Path(java), launcher.engine_jar(), int(memory or 0) or None
    )
    class_archive.recording = classes = archive.workshop / "classes.txt"
    rapidash.configure(
        java_home=archive.java.parent.parent, memory=archive.memory, scratch_dir=archive.workshop
    )
    try:
        _rehearse(archive.workshop)
    finally:
        rapidash.shutdown()
    archive.dump(launcher.java_command(archive.java, archive.memory), classes)


def _rehearse(folder: Path) -> None:
    table = _table()
    rules = rapidash.RuleSet(_RULES)
    rules.save(folder / "rules.json")
    rapidash.RuleSet.load(folder / "rules.json")
    pq.write_table(table, folder / "table.parquet", row_group_size=_ROWS // 2)
    with pa.ipc.new_file(str(folder / "table.arrow"), table.schema) as writer:
        writer.write_table(table, _ROWS // 2)
    for data in folder / "table.parquet", folder / "table.arrow":
        rapidash.check(data, rules)
    few = table.slice(0, 300)
    backwards = pa.table([column[::-1] for column in few.columns[:5]] + few.columns[5:], few.schema)
    dirty = pa.concat_tables([table, backwards])
    rapidash.check(dirty, rules)
    for rule in _RULES[:1] + _RULES[4:7]:
        rapidash.verify(dirty, rule)
        rapidash.count_violations(dirty, rule)
    rapidash.violations(dirty, _RULES[0])
    rapidash.learn(few, progress=False)
    list(rapidash.discover(few.select(range(4)), max_predicates=2))


def _table() -> pa.Table:
    """All the rules hold on it."""
    ids = np.random.default_rng(0).permutation(_ROWS)
    batches = ids % 100
    return pa.table(
        {
            "id": ids,
            "next": ids + 1,
            "batch": batches.astype(np.int32),
            "name": pa.array(batches).cast(pa.string()),
            "amount": ids / 4,
            "level": batches // 10,
            "label": pa.array(batches // 10, mask=batches == 0).cast(pa.large_string()),
            "code": pa.array(ids).cast(pa.string()),
            "wide": ids * (1 << 40),
            "time": pa.array(ids * 1000).cast(pa.timestamp("us")),
        }
    )
