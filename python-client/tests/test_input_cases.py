"""Every case of the catalogue, as the converted columns show it."""

import re
import warnings
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pytest

from input_cases import CASES, Ranked, Refused
from rapidash._input import Unusable, open_source
from rapidash._input.arrow_types import engine_reads
from rapidash._input.odd_columns import Padded, Ticks, shown, unsearchable


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


def as_python(values):
    if isinstance(values.array.type, Padded | Ticks):
        return shown(values.array).tolist()
    plain = [None if value != value else value for value in values.array.to_pylist()]
    return [text and Decimal(text) for text in plain] if values.numbers_as_text else plain


def assert_holds(converted, expected, head=None):
    if isinstance(expected, Refused):
        why = converted if expected.missing is None else unsearchable(converted.array.type)
        assert isinstance(why, Unusable)
        assert re.search(expected.reason, why.reason)
        return
    array = converted.array
    assert engine_reads(array.type)
    assert as_python(converted) == expected[:head]
    assert getattr(array.type, "ordered", False) == isinstance(expected, Ranked)
    for chunk in array.chunks if pa.types.is_dictionary(array.type) else []:
        assert chunk.dictionary.equals(array.chunk(0).dictionary)
        if isinstance(expected, Ranked):
            assert chunk.dictionary.to_pylist() == expected.order


def assert_takes(source, name, expected, frame):
    for rows in ([], [len(expected) - 1, *range(len(expected))] if expected else []):
        taken = source.take(name, np.array(rows, dtype=np.int64))
        assert taken.index.equals(pd.RangeIndex(len(rows)))
        known = [expected[row] for row in rows]
        if frame is not None and list(frame.columns) == [name]:
            assert taken.dtype.name == frame[name].dtype.name
            own = frame[name].tolist()
            known = [own[row] for row in rows]
        for value, wanted in zip(taken.tolist(), known, strict=True):
            assert pd.isna(value) if pd.isna(wanted) else wanted == value or wanted == str(value)


def test_names_of_cases_are_distinct():
    assert len({case.name for case in CASES}) == len(CASES)


@each([case for case in CASES if not case.error])
def test_values(case, tmp_path):
    data = case.make(tmp_path)
    before = data.copy(deep=True) if isinstance(data, pd.DataFrame) else None
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        source = open_source(data, **case.options)
        assert list(source.names) == list(case.columns)
        for head in (1, 2, 4, None, 100):
            names = list(case.columns)[::-1]  # Callers ask in any order.
            for name, converted in zip(names, source.read(names, head), strict=True):
                assert_holds(converted, case.columns[name], head)
    said = [str(warning.message) for warning in caught]
    assert len(said) == bool(case.message), said
    assert all(re.search(case.message, message) for message in said)
    for name, expected in case.columns.items():
        if not isinstance(expected, Refused):
            assert source.rows == len(source.index()) == len(expected)
            assert_takes(source, name, expected, before)
    if before is not None:
        assert data.equals(before)
        assert data.index.identical(before.index)


@each([case for case in CASES if case.error])
def test_errors(case, tmp_path):
    data = case.make(tmp_path)

    def read():
        source = open_source(data, **case.options)
        source.read(source.names)

    with pytest.raises(case.error, match=case.message):
        read()
