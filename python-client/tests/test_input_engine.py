"""Every case of the catalogue, as the engine compares it."""

import io
import operator
import re
import warnings

import numpy as np
import pyarrow as pa
import pytest

import rapidash
from engine_probes import linux
from input_cases import CASES, ROUTES, TABLE, Ranked, Refused

COMPARISONS = {"==": operator.eq, "<": operator.lt}


def each(cases):
    return pytest.mark.parametrize("case", cases, ids=lambda case: case.name)


def quoted(name):
    return "`" + name.replace("`", "``") + "`"


def pairs(expected, compare):
    values = expected
    if isinstance(expected, Ranked):
        values = [None if value is None else expected.order.index(value) for value in expected]
    present = [(row, value) for row, value in enumerate(values) if value is not None]
    return [(s, t) for s, a in present for t, b in present if s != t and compare(a, b)]


def assert_compares(data, name, expected):
    column = quoted(name)
    if isinstance(expected, Refused):
        signs, values, missing = ["=="] if expected.equal else [], expected.equal, expected.missing
    else:
        signs, values, missing = COMPARISONS, expected, sum(value is None for value in expected)
    for sign, compare in COMPARISONS.items():
        rule = f"not(s.{column} {sign} t.{column})"
        if sign in signs:
            listed = rapidash.violations(data, rule, limit=None)
            assert list(zip(listed.s, listed.t, strict=True)) == pairs(values, compare), rule
        else:
            with pytest.raises(rapidash.ConstraintError, match=expected.reason):
                rapidash.verify(data, rule)
    if missing is not None:
        assert len(rapidash.violations(data, f"not(s.{column} is null)")) == missing
        rapidash.violations(data, f"not(s.{column} is not null)")  # Its values can be shown.


@pytest.mark.filterwarnings("ignore")
@each([case for case in CASES if not case.error])
def test_equality_and_order(case, tmp_path):
    data = case.make(tmp_path)
    with rapidash.load(data, **case.options) as table:
        assert table.columns == list(case.columns)
        for name, expected in case.columns.items():
            assert_compares(table, name, expected)
    if case.options or case.name.startswith("route: "):  # Routes have their own test below.
        return
    for name, expected in case.columns.items():
        assert_compares(data, name, expected)


@each([case for case in CASES if any(isinstance(c, Refused) for c in case.columns.values())])
def test_discovery_leaves_a_refused_column_out_with_a_warning(case, tmp_path):
    refused = {name: why for name, why in case.columns.items() if isinstance(why, Refused)}
    data = case.make(tmp_path)
    for source in (data, rapidash.load(data, **case.options)):
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always")
            found = rapidash.discover(source).collect()
        said = "\n".join(str(warning.message) for warning in caught)
        for name, why in refused.items():
            assert re.search(f"column '{re.escape(name)}'.*{why.reason}.*left out", said)
            assert all(name not in dc.columns for dc in found)
            with pytest.raises(rapidash.ConstraintError, match=why.reason):
                rapidash.discover(source, columns=[name])


@each([case for case in CASES if case.error])
def test_errors(case, tmp_path):
    with pytest.raises(case.error, match=case.message):
        rapidash.load(case.make(tmp_path), **case.options)


@pytest.mark.parametrize("route", ROUTES)
def test_every_route_gives_the_same_rules(route, tmp_path):
    expected = [str(dc) for dc in rapidash.discover(TABLE)]
    assert "not(s.id == t.id and s.city != t.city)" in expected
    assert [str(dc) for dc in rapidash.discover(ROUTES[route](tmp_path))] == expected


class SparseFile(io.FileIO):
    """Leaves a hole for each huge buffer, which must be all zeros."""

    def write(self, data):
        if len(data) < 1 << 30:
            return super().write(data)
        self.seek(len(data), io.SEEK_CUR)
        return len(data)


@linux
def test_columns_beyond_2_gib_and_across_that_mark_are_mapped(tmp_path):
    rows = 100_000
    width = 2**31 // rows  # Leaves less than one column's room below the mark.
    zeros = pa.py_buffer(np.zeros(rows * width, np.uint8))
    padding = pa.Array.from_buffers(pa.binary(width), rows, [None, zeros])
    ids = pa.array([*range(rows - 1), 0])
    table = pa.table({"padding": padding, "across": ids, "beyond": ids.cast(pa.string())})
    path = tmp_path / "large.arrow"
    with SparseFile(path, "w") as file, pa.ipc.new_file(file, table.schema) as writer:
        writer.write_table(table)
    assert path.stat().st_size > 2**31
    for name in ("across", "beyond"):
        listed = rapidash.violations(path, f"not(s.{name} == t.{name})")
        assert listed.s.tolist() == [0, rows - 1]
    path.unlink()


def test_views_are_read_in_any_order_and_across_buffers():
    words = [f"{n % 700:0{1 + n % 700 % 30}d}" if n % 11 else None for n in range(5000)]
    parts = [pa.array(words[at : at + 900], pa.string_view()) for at in range(0, 5000, 900)]
    joined = pa.concat_arrays(parts)
    _, views, *data = joined.buffers()
    backwards = b"".join(views[16 * n : 16 * n + 16].to_pybytes() for n in reversed(range(5000)))
    valid = pa.array([word is not None for word in reversed(words)]).buffers()[1]
    turned = pa.Array.from_buffers(pa.string_view(), 5000, [valid, pa.py_buffer(backwards), *data])
    table = pa.table({"a": joined, "b": words, "c": turned, "d": words[::-1]})
    for rule in ("not(s.a == s.b)", "not(s.c == s.d)"):
        assert rapidash.count_violations(table, rule) == 5000 - joined.null_count
