"""Damaged Arrow files, given to the engine's reader without Python's own look at them."""

import itertools
import os
import random
import time
from decimal import Decimal

import pyarrow as pa
import pytest

import rapidash
from engine_probes import SLOW_RULE, endless_search, noise, once_working, posix, write_arrow
from rapidash import RapidashError
from rapidash._engine import jobs, session

# Set it for a long search: the seeds of the first rounds stay the same.
SECONDS = float(os.environ.get("RAPIDASH_FUZZ_SECONDS", "0"))
ROUNDS = 1500

NUMBERS = [3, None, 1, 1, 0, 7, 2, None, 5] * 5
WORDS = [None if n is None else "a longer word "[: 2 * n] + str(n) for n in NUMBERS]
ODD_NUMBERS = [0, 1, -1, 2, 8, 64, 127, 255, 2**15, 2**31 - 1, 2**31, 2**32, 2**63 - 1, 2**63]
TRUE_CAUSES = {
    "DataError": ("Cannot read", "is corrupt", "changed while"),
    "ConstraintError": ("cannot be compared", "annot compare", "unknown type"),
}


def columns():
    numbers, words = pa.array(NUMBERS), pa.array(WORDS)
    signs = ("int", "uint")
    for kind in [f"{sign}{bits}" for sign in signs for bits in (8, 16, 32, 64)]:
        yield numbers.cast(kind)
    for kind in ("float16", "float32", "float64", "bool", "duration[ms]", "time64[ns]"):
        yield numbers.cast(kind)
    for kind in (pa.date32(), pa.date64(), pa.time32("s"), pa.timestamp("us", "UTC")):
        yield pa.array(NUMBERS, kind)
    for name, digits in (("decimal32", 5), ("decimal64", 12), ("decimal128", 9)):
        if hasattr(pa, name):
            yield pa.array([n and Decimal(n) for n in NUMBERS], getattr(pa, name)(digits, 2))
    for kind in (pa.decimal128(38, 2), pa.decimal256(60, 2)):
        yield pa.array([n and Decimal(n * 10**24) for n in NUMBERS], kind)
    for kind in (pa.string(), pa.large_string(), pa.string_view()):
        yield pa.array(WORDS, kind)
    for kind in (pa.binary(), pa.large_binary(), pa.binary_view()):
        yield pa.array([word and word.encode() for word in WORDS], kind)
    yield pa.array([None if n is None else bytes([n] * 3) for n in NUMBERS], pa.binary(3))
    yield pa.nulls(len(NUMBERS))
    yield words.dictionary_encode()
    yield numbers.dictionary_encode(null_encoding="encode")
    for index in ("int8", "uint64"):
        yield pa.DictionaryArray.from_arrays(numbers.cast(index), words[:8], ordered=True)


def samples():
    """Each type alone, and after columns that the reader must step over."""
    nested = pa.array([{"list": [n], "view": "x" * 20} for n in NUMBERS])
    nested = nested.cast(pa.struct({"list": pa.list_(pa.int64()), "view": pa.string_view()}))
    for column, new, is_alone in itertools.product(
        columns(), (pa.ipc.new_file, pa.ipc.new_stream), (True, False)
    ):
        table = pa.table({"x": column} if is_alone else {"nested": nested, "x": column})
        sink = pa.BufferOutputStream()
        with new(sink, table.schema) as writer:
            writer.write_table(table, None if is_alone else 20)
        yield sink.getvalue().to_pybytes(), table.num_columns - 1


def damage(data, chance):
    data = bytearray(data)
    for _ in range(chance.choice([1, 1, 2, 5])):
        how, at = chance.random(), chance.randrange(len(data))
        if how < 0.3:
            data[at] ^= 1 << chance.randrange(8)
        elif how < 0.9:
            width = chance.choice([1, 2, 4, 8])
            at -= at % width
            number = chance.choice(ODD_NUMBERS) % 256**width
            data[at : at + width] = number.to_bytes(width, "little")
        elif how < 0.98:
            start = chance.randrange(len(data)) // 8 * 8
            piece = data[start : start + chance.choice([8, 16, 64])]
            data[at // 8 * 8 : at // 8 * 8 + len(piece)] = piece
        else:
            del data[at + 1 :]
    return data


def count(path, field, rule, nulls="skip"):
    places = [{"name": name, "path": str(path), "field": field} for name in "xy"]
    table = {"rows": len(NUMBERS), "names": ["x", "y"], "columns": places}
    return jobs.run("count", table=table, rule=rule, nulls=nulls, method="auto")


def test_the_samples_are_read_when_whole(tmp_path):
    missing = set()
    for data, field in samples():
        (path := tmp_path / "whole").write_bytes(data)
        missing.add(count(path, field, "not(s.x is null)"))
    # The column of nulls, and the dictionaries with a null entry, have more.
    assert missing == {10, 25, len(NUMBERS)}


def test_a_damaged_file_is_read_or_refused_for_a_true_cause(tmp_path):
    engine, whole = session.current(), list(samples())
    rules = ["not(s.x == t.x)", "not(s.x < t.x)", "not(s.x <= t.y)", "not(s.x != s.y)"]
    deadline = time.monotonic() + SECONDS
    faults, refused = [], 0
    for seed in itertools.count():
        if seed >= ROUNDS and time.monotonic() > deadline:
            break
        chance = random.Random(seed)
        data, field = chance.choice(whole)
        (path := tmp_path / "damaged").write_bytes(damage(data, chance))
        try:
            count(path, field, chance.choice(rules), chance.choice(["skip", "value"]))
        except RapidashError as error:
            refused += 1
            if not any(cause in str(error) for cause in TRUE_CAUSES.get(type(error).__name__, ())):
                faults.append((seed, error, engine.scratch.log_tail()))
        path.unlink()
    print(f"{seed} files, {refused} refused")
    assert not faults
    assert seed / 10 < refused < seed
    assert session.current() is engine


@posix
def test_a_file_that_is_cut_under_a_search_is_an_error(tmp_path):
    path = write_arrow(tmp_path / "cut.arrow", noise(3000, 40))
    search = endless_search(path)
    os.truncate(path, 20_000)
    with pytest.raises(rapidash.DataError, match="has changed"):
        search.collect()


@posix
def test_a_file_that_is_overwritten_under_a_count_is_an_error(tmp_path):
    path = write_arrow(tmp_path / "rewritten.arrow", noise(2_000_000, 8))
    once_working(lambda: path.write_bytes(b"shorter"))
    with pytest.raises(rapidash.DataError, match="has changed"):
        rapidash.count_violations(path, SLOW_RULE)
