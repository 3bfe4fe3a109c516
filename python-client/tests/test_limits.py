"""Each limit is refused by an engine with far too little memory to do the work."""

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

import rapidash
from engine_probes import KEY, SMALL, assert_works
from rapidash._engine import session


@pytest.fixture(scope="module", autouse=True)
def small_engine():
    rapidash.configure(memory="48m")
    engine = session.current()
    yield
    try:
        assert_works()
        assert session.current() is engine
    finally:
        rapidash.configure()


def rule_of(predicates):
    return "not(" + " and ".join(f"s.id != {n + 10}" for n in range(predicates)) + ")"


def test_rows(tmp_path):
    table = pa.table({"id": pa.Array.from_buffers(pa.null(), 2_000_000_001, [None])})
    with pa.ipc.new_file(path := tmp_path / "long.arrow", table.schema) as writer:
        writer.write_table(table, 10**9)
    for data in (table, path, pd.DataFrame(index=pd.RangeIndex(len(table), name="id"))):
        for call in (rapidash.load, rapidash.discover, lambda data: rapidash.verify(data, KEY)):
            with pytest.raises(rapidash.LimitError, match="2,000,000,000"):
                call(data)


def test_columns_of_one_discovery():
    wide = pd.DataFrame(np.zeros((2, 2001)))
    with pytest.raises(rapidash.LimitError, match="2,000 columns"):
        rapidash.discover(wide)
    assert len(rapidash.discover(wide, columns=[0, 2000]).collect()) == 2


def test_predicates_of_a_rule():
    assert rapidash.count_violations(SMALL, rule_of(64)) == 3
    with pytest.raises(rapidash.LimitError, match="64 predicates"):
        rapidash.verify(SMALL, rule_of(65))


@pytest.mark.parametrize(("letter", "count"), [("a", 65_536), ("é", 33_000), ("a", 10**8)])
def test_text_of_a_rule(letter, count):
    assert rapidash.DC(f"not(s.a == '{letter * 32_000}')").kind == "row"
    with pytest.raises(rapidash.LimitError, match="64 KiB"):
        rapidash.DC(f"not(s.a == '{letter * count}')")


def test_size_of_a_rule_file(tmp_path):
    with (path := tmp_path / "rules.txt").open("w") as file:
        file.write(KEY + "\n")
        file.truncate((64 << 20) + 1)
    with pytest.raises(rapidash.LimitError, match="64 MiB"):
        rapidash.RuleSet.load(path)


@pytest.mark.parametrize("limit", [None, 50_000_001])
def test_listed_violations(limit):
    equal = pd.DataFrame({"id": [0] * 7072})
    with pytest.raises(rapidash.LimitError, match="50,000,000"):
        rapidash.violations(equal, KEY, limit=limit)
    assert rapidash.violations(equal, KEY).attrs["truncated"]
