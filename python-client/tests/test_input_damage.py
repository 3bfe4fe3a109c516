"""Cut and corrupt files: a `DataError`, or arrays that are safe to hand on."""

import os
import random
import struct

import numpy as np
import pyarrow as pa
import pytest

from input_cases import CASES
from rapidash._errors import DataError, LimitError
from rapidash._input import Values, open_source

# Raise it for a long search: the seeds of the first rounds stay the same.
ROUNDS = int(os.environ.get("RAPIDASH_FUZZ_ROUNDS", "60"))

BINARY = [
    "route: Arrow file of many batches",
    "route: Arrow stream",
    "route: old Arrow",
    "route: Arrow with LZ4",
    "route: Parquet",
    "Polars types in Arrow",
    "Polars types in Parquet",
    "dictionary deltas",
    "periods in Feather",
    "arrow string_view in a stream",
    "arrow growing order in a stream",
    "arrow runs in a stream",
    "arrow UUIDs in a stream",
    "index named range in Parquet",
]
TEXT = ["csv gzip", "csv zip", "csv utf-16", "csv totals", "csv padded title", "csv American dates"]


def contents(name, folder):
    return next(case for case in CASES if case.name == name).make(folder).read_bytes()


def read_everything(path):
    source = open_source(path)
    for block in source.blocks(source.names) or ():
        block()
    for name, column in zip(source.names, source.read(source.names), strict=True):
        if isinstance(column, Values):
            assert len(column.array) == source.rows
            kind = column.array.type
            column.array.validate(full=not pa.types.is_time(kind) and kind != pa.date64())
            source.read([name], head=2)
            assert len(source.take(name, np.arange(source.rows)[-2:])) == min(2, source.rows)


@pytest.mark.parametrize("name", BINARY)
def test_a_cut_file_is_refused(name, tmp_path):
    data = contents(name, tmp_path)
    for length in [*range(8, len(data), 40), len(data) - 8, len(data) - 1]:
        path = tmp_path / f"cut{length}"
        path.write_bytes(data[:length])
        with pytest.raises(DataError):
            read_everything(path)


@pytest.mark.filterwarnings("ignore")
@pytest.mark.parametrize("name", BINARY + TEXT)
def test_a_corrupt_file_is_refused_or_safe(name, tmp_path):
    data = contents(name, tmp_path)
    refused = 0
    for seed in range(ROUNDS):
        chance = random.Random(seed)
        damaged = bytearray(data)
        for _ in range(chance.choice([1, 1, 3])):
            byte = chance.choice([0, 1, 127, 128, 255, chance.randrange(256), chance.choice(data)])
            damaged[chance.randrange(len(data))] = byte
        path = tmp_path / f"seed{seed}"
        path.write_bytes(damaged)
        try:
            read_everything(path)
        except (DataError, LimitError):
            refused += 1
    assert refused > 0


def test_feather_1_with_wild_offsets_does_not_kill_the_process(tmp_path):
    data = bytearray(contents("route: Feather 1", tmp_path))
    metadata = len(data) - 8 - int.from_bytes(data[-8:-4], "little")
    data[metadata : metadata + 4] = (2**30).to_bytes(4, "little")
    (path := tmp_path / "wild").write_bytes(data)
    with pytest.raises(DataError, match="corrupt"):
        open_source(path)


def test_the_view_of_a_missing_string_is_never_followed():
    views = struct.pack("<i12si12x", 1, b"a", -(2**31))
    buffers = [pa.py_buffer(b"\x01"), pa.py_buffer(views)]
    source = open_source(pa.table({"x": pa.Array.from_buffers(pa.string_view(), 2, buffers)}))
    assert source.read(["x"], head=2)[0].array.to_pylist() == ["a", None]
