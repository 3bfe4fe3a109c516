"""Columns that reach the engine in several files and batches, each with its own dictionary."""

import itertools
import random
from collections import Counter
from decimal import Decimal

import pyarrow as pa
import pytest

import oracle
import rapidash
from input_cases import ipc
from rapidash import ConstraintError, DataError
from rapidash._engine import jobs


def counter(folder, *parts):
    """Counts violations in the column `x`, which is also called `y`. A part is a list of arrays."""
    places = []
    for number, chunks in enumerate(parts):
        (own := folder / str(number)).mkdir()
        table = pa.table({"x": pa.chunked_array(chunks)})
        path = ipc(table, pa.ipc.new_stream, emit_dictionary_deltas=number % 2 == 1)(own)
        places.append({"path": str(path), "field": 0})
    table = {
        "rows": sum(len(chunk) for chunks in parts for chunk in chunks),
        "names": ["x", "y"],
        "columns": [{"name": name, "parts": places} for name in "xy"],
    }
    return lambda rule: jobs.run("count", table=table, rule=rule, nulls="skip", method="auto")


def assert_counts(count, ranks):
    sizes = Counter(rank for rank in ranks if rank is not None).values()
    equal = sum(size * (size - 1) for size in sizes)
    assert count("not(s.x is null)") == ranks.count(None)
    assert count("not(s.x == t.x)") == count("not(s.x == t.y)") == equal
    rises = sum(
        a is not None and b is not None and a < b for a, b in itertools.combinations(ranks, 2)
    )
    assert count("not(s.`#row` < t.`#row` and s.x < t.x)") == rises


@pytest.mark.parametrize("seed", range(24))
def test_parts_compare_as_their_values_do(seed, tmp_path):
    chance = random.Random(seed)
    kind, pool = [
        (pa.string(), [f"{'long ' * (n % 5)}{n}" for n in range(30)]),
        (pa.int64(), [n * 10**15 for n in range(-15, 15)]),
        (pa.float64(), [n / 4 for n in range(-15, 15)]),
        (pa.decimal128(38, 0), [Decimal(n) for n in range(28)] + [Decimal(10**30)]),
    ][seed % 4]
    forms = ["coded", "coded", "untyped"] + ["plain"] * (seed % 3)
    parts, column = [], []
    for _ in range(chance.randint(2, 5)):
        form, index = chance.choice(forms), chance.choice([pa.int8(), pa.uint16(), pa.int64()])
        chunks, entries = [], []
        for _ in range(chance.randint(1, 3)):
            # The dictionary grows or is replaced, and may repeat an entry or have a missing one.
            entries = chance.choice([entries, []]) + chance.choices([*pool, None], k=8)
            indices = chance.choices([*range(len(entries)), None], k=chance.choice([0, 1, 9, 150]))
            chunk = pa.DictionaryArray.from_arrays(
                pa.array(indices, index), pa.array(entries, kind)
            )
            if form != "coded":
                chunk = chunk.dictionary_decode() if form == "plain" else pa.nulls(len(chunk))
            chunks.append(chunk)
            column += chunk.to_pylist()
        parts.append(chunks)
    assert_counts(counter(tmp_path, *parts), column)


def ranked(entries):
    return [pa.DictionaryArray.from_arrays([*range(len(entries)), None], entries, ordered=True)]


def test_ordered_parts_share_the_one_order_that_fits_them_all(tmp_path):
    count = counter(
        tmp_path, ranked(["M", "L"]), ranked(["S", None, "M", "S"]), ranked(["L", "XL"])
    )
    assert_counts(count, [1, 2, None, 0, None, 1, 0, None, 2, 3, None])
    assert count("not(s.x > 'M')") == 3


@pytest.mark.parametrize("other", [["L", "M"], ["M", "XL"], ["S"]])
def test_ordered_parts_with_no_order_or_several_allow_only_null_tests(other, tmp_path):
    count = counter(tmp_path, ranked(["M", "L"]), ranked(other))
    assert count("not(s.x is null)") == 2
    with pytest.raises(ConstraintError, match="do not agree on one order"):
        count("not(s.x < t.x)")


@pytest.mark.parametrize("other", [[0.5], ["1"], pa.array([1], pa.uint64())])
def test_parts_of_different_types_are_refused(other, tmp_path):
    with pytest.raises(DataError, match="differ in type: int64 and"):
        counter(tmp_path, [pa.array([1])], [pa.array(other)])("not(s.x == t.x)")


@pytest.mark.parametrize("rows", [4, 120])
def test_two_columns_with_dictionaries_of_their_own_compare_by_value(rows, tmp_path):
    chance = random.Random(rows)
    a, b = (chance.choices([*letters, None], k=rows) for letters in ("dbfa", "cbed"))

    def halves(values):
        parts = values[: rows // 2], values[rows // 2 :]
        return pa.chunked_array(pa.array(part, pa.string()).dictionary_encode() for part in parts)

    path = ipc(pa.table({"a": halves(a), "b": halves(b)}), pa.ipc.new_stream)(tmp_path)
    for predicates in ([("s.a", "<", "s.b")], [("s.a", "==", "t.b")], [("s.a", ">=", "t.b")]):
        for nulls in ("skip", "value"):
            found = rapidash.count_violations(path, oracle.text_of(predicates), nulls=nulls)
            assert found == len(oracle.violations({"a": a, "b": b}, predicates, nulls))
