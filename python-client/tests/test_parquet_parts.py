"""Parts that store one column in different ways, and Parquet's own types."""

import datetime as dt
import itertools
import random
from decimal import Decimal

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from pyarrow.parquet import encryption

import rapidash
from input_cases.builders import BIG, DAY, FAR, IDS, MIDNIGHT, NANO, NOON, UTC_NOON, coded, parts
from rapidash import count_violations
from rapidash._input import open_source
from rapidash._input.parquet import source as parquet_source

SAME = "not(s.x == t.x)"


def folder_of(tmp_path, *columns):
    tables = {f"{at:03}": {"id": [1] * len(x), "x": x} for at, x in enumerate(columns)}
    return parts(tables)(tmp_path)


def pairs(data, rule):
    listed = rapidash.violations(data, rule, limit=None)
    return list(zip(listed.s, listed.t, strict=True))


def assert_compares_as(path, values):
    present = [(row, value) for row, value in enumerate(values) if value is not None]
    every = list(itertools.permutations(present, 2))
    for data in (path, rapidash.load(path)):
        assert pairs(data, SAME) == [(s, t) for (s, a), (t, b) in every if a == b]
        assert pairs(data, "not(s.x < t.x)") == [(s, t) for (s, a), (t, b) in every if a < b]


def of(kind, *values):
    return pa.array(values, kind)


TEXTS = [pa.string(), pa.large_string(), pa.string_view(), pa.dictionary(pa.int8(), pa.string())]
AGREEING = {
    "text": ([of(kind, "b", "a", None) for kind in TEXTS], ["b", "a", None] * 4),
    "unmarked text": ([["a"], [b"a"], of(pa.binary(1), b"b")], "aab"),
    "UUIDs and text": ([of(pa.uuid(), IDS[0].bytes), [str(IDS[0])]], [0, 0]),
    "integers": ([of(pa.int8(), -1), of(pa.uint32(), 2**32 - 1), [-1]], [-1, 2**32 - 1, -1]),
    "both signs": ([[-1, BIG], of(pa.uint64(), 2**64 - 1, BIG)], [-1, BIG, 2**64 - 1, BIG]),
    "integers and floats": ([[1, 2**24 + 1], of(pa.float32(), 1, 2**24)], [1, 2**24 + 1, 1, 2**24]),
    "decimals": ([[Decimal("1.50")], [Decimal("1.5"), Decimal("1E-30")], [BIG]], [2, 2, 1, 3]),
    "units": ([of(pa.timestamp("ms"), NOON), of(pa.timestamp("ns"), NANO, NOON)], [0, 1, 0]),
    "dates and times": ([[DAY], [MIDNIGHT, NOON]], [0, 0, 1]),
    "zones": ([[UTC_NOON], of(pa.timestamp("ms", "Asia/Tokyo"), UTC_NOON)], [0, 0]),
    "times of day": ([of(pa.time32("ms"), 1), of(pa.time64("us"), 1000, 1)], [1, 1, 0]),
    "guessed for no values": (
        [of(pa.string(), None), [NOON], [float("nan")], of(pa.int8())],
        [None, 0, None],
    ),
    "lists without values": ([of(pa.list_(pa.int8()), None), [BIG]], [None, 0]),
    "orders": (
        [coded([1], ["z", "m"], True), coded([0, 1], of(pa.large_string(), "m", "a"), True)],
        [0, 0, 1],
    ),
}


@pytest.mark.parametrize("name", AGREEING)
def test_parts_get_a_type_that_changes_no_value(name, tmp_path):
    columns, values = AGREEING[name]
    assert_compares_as(folder_of(tmp_path, *columns), values)


DISAGREEING = {
    "text and numbers": (["1"], [1, None]),
    "booleans and numbers": ([True], [1, None]),
    "decimals and floats": ([Decimal("12345678901234567.01")], [1.5, None]),
    "large integers and floats": ([BIG], [1.5, None]),
    "with and without a zone": ([NOON], [UTC_NOON, None]),
    "nanoseconds and distant years": (of(pa.timestamp("ns"), NANO), [FAR, None]),
    "nanoseconds and distant days": (of(pa.timestamp("ns"), NANO), [FAR.date(), None]),
    "lists and numbers": ([[1]], [1, None]),
    "lists and structs": ([[1]], [{"a": None, "b": 1}, None]),
}


@pytest.mark.parametrize("name", DISAGREEING)
def test_parts_that_disagree_stop_only_the_rules_that_compare_the_column(name, tmp_path):
    path = folder_of(tmp_path, *DISAGREEING[name])
    for data in (path, rapidash.load(path)):
        key, same, null = rapidash.check(
            data, ["not(s.id == t.id)", SAME, "not(s.x is null)"]
        )._findings
        assert (key.violations, null.violations) == (6, 1)
        assert "one schema" in same.error or "lists" in same.error
        assert rapidash.violations(data, "not(s.x is not null)").s.tolist() == [0, 1]
        with pytest.warns(match="column 'x'.*left out"):
            rapidash.discover(data).collect()


ROUND = ["0", "19.99", "-19.99", "0.000001", "9223372036854.775807", "-9223372036854.775808", None]
NOT_ROUND = ["0.0000001", "9223372036854.775808", "19.990000000000000001", "-1E-18", "1E+19"]


@pytest.mark.parametrize(("places", "other"), [(7, "1E-7"), *((18, text) for text in NOT_ROUND)])
def test_wide_decimals_are_exact_whether_or_not_their_last_places_are_zero(
    places, other, tmp_path, monkeypatch
):
    monkeypatch.setattr(parquet_source, "_BLOCK_BYTES", 1)
    values = [text and Decimal(text) for text in (*ROUND, other, "0")]
    column = pa.array(values, pa.decimal128(38, places))
    assert_compares_as(folder_of(tmp_path, column[:-2], column[-2:]), values)
    assert_compares_as(pa.table({"x": column}), values)


def test_an_order_that_only_some_parts_declare_allows_equality(tmp_path):
    path = folder_of(tmp_path, coded([1, 0], ["small", "large"], True), ["large"])
    assert pairs(path, SAME) == [(0, 2), (2, 0)]
    with pytest.raises(rapidash.ConstraintError, match="only some parts"):
        rapidash.verify(path, "not(s.x < t.x)")


def test_an_index_that_pandas_kept_as_a_range_in_one_part_is_read(tmp_path):
    for name, index in {"a": pd.RangeIndex(3), "b": pd.Index([2, 9, 4])}.items():
        pd.DataFrame({"n": 1}, index.rename("x")).to_parquet(tmp_path / f"{name}.parquet")
    pd.DataFrame({"x": [9], "n": 1}, ["label"]).to_parquet(tmp_path / "c.parquet")
    assert_compares_as(tmp_path, [0, 1, 2, 2, 9, 4, 9])
    assert rapidash.load(tmp_path).columns == ["x", "n"]


def by_duckdb(path, query):
    duckdb.sql(query).to_parquet(str(path))
    return path


def test_intervals_are_lengths_of_time(tmp_path):
    spans = "(to_days(1)), (to_days(256)), (to_days(2)), (to_hours(24)), (null), (to_seconds(1))"
    path = by_duckdb(tmp_path / "t", f"from (values {spans}) v(x)")
    assert_compares_as(path, [1, 256, 2, 1, None, 0.1])
    assert rapidash.violations(path, "not(s.x > 'P2D')")["s.x"].tolist() == [dt.timedelta(256)]


def test_intervals_of_months_are_refused(tmp_path):
    path = by_duckdb(tmp_path / "t", "from (values (to_months(1)), (null)) v(x)")
    assert count_violations(path, "not(s.x is null)") == 1
    with pytest.raises(rapidash.ConstraintError, match="months"):
        count_violations(path, SAME)


def test_uuids_are_text_also_where_pyarrow_gives_bytes(tmp_path, monkeypatch):
    path = by_duckdb(tmp_path / "t", f"from (values ('{IDS[1]}'::uuid), (null)) v(x)")
    assert count_violations(path, f"not(s.x == '{IDS[1]}')") == 1
    if pq.ParquetFile(path).schema_arrow.field("x").type == pa.uuid():
        opening = pq.ParquetFile
        old = {"arrow_extensions_enabled": False}
        monkeypatch.setattr(pq, "ParquetFile", lambda *a, **k: opening(*a, **k | old))
        assert count_violations(path, f"not(s.x == '{IDS[1]}')") == 1


def test_a_128_bit_column_of_polars_stops_only_its_rules(tmp_path):
    frame = pl.DataFrame({"id": [1, 1], "x": pl.Series([2**100, None], dtype=pl.Int128)})
    frame.write_parquet(path := tmp_path / "t")
    assert count_violations(path, "not(s.id == t.id)") == 2
    assert count_violations(path, "not(s.x is null)") == 1
    with pytest.raises(rapidash.ConstraintError, match="128-bit"):
        count_violations(path, SAME)
    frame.with_columns(size=pl.lit("S", pl.Enum(["S", "M"]))).write_parquet(path)
    with pytest.warns(match="Enum"):
        count_violations(path, "not(s.size < t.size)")


def test_int96_keeps_its_nanoseconds_beside_a_column_of_distant_years(tmp_path):
    table = pa.table({"x": of(pa.timestamp("ns"), NANO, NOON, None), "end": [FAR, NOON, FAR]})
    pq.write_table(table, path := tmp_path / "t", use_deprecated_int96_timestamps=True)
    assert_compares_as(path, [1, 0, None])
    assert pairs(path, "not(s.x > t.x and s.end > t.end)") == [(0, 1)]


def with_footer_patched(path, old, new):
    """As only other writers would write it. The bytes are Thrift's compact protocol."""
    pq.write_table(pa.table({"id": [1, 1, 2], "x": ["a", None, "a"]}), path, store_schema=False)
    assert path.read_bytes().count(old) == 1
    path.write_bytes(path.read_bytes().replace(old, new))
    return path


STRING_ANNOTATION = b"\x25\x00\x4c\x1c\x00\x00"


def test_an_enum_annotation_is_text(tmp_path):
    path = with_footer_patched(tmp_path / "t", STRING_ANNOTATION, b"\x25\x08\x4c\x4c\x00\x00")
    assert pq.read_metadata(path).schema.column(1).logical_type.type == "ENUM"
    assert rapidash.violations(path, SAME)["s.x"].tolist() == ["a", "a"]


def test_an_unknown_annotation_is_not_compared_by_its_bytes(tmp_path):
    path = with_footer_patched(tmp_path / "t", STRING_ANNOTATION, b"\x25\x00\x4c\x9c\x00\x00")
    assert count_violations(path, "not(s.x is null)") == 1
    with pytest.raises(rapidash.ConstraintError, match="does not know"):
        count_violations(path, SAME)


def test_the_row_groups_count_where_the_file_says_that_it_has_no_rows(tmp_path):
    path = with_footer_patched(tmp_path / "t", b"\x16\x06\x19\x1c", b"\x16\x00\x19\x1c")
    assert pq.read_metadata(path).num_rows == 0
    assert count_violations(path, "not(s.id == t.id)") == 2


def test_an_encrypted_column_stops_only_its_rules(tmp_path):
    class Keys(encryption.KmsClient):
        def wrap_key(self, key, name):
            return key.hex()

    settings = encryption.EncryptionConfiguration(
        "footer", column_keys={"secret": ["x"]}, plaintext_footer=True
    )
    factory = encryption.CryptoFactory(lambda connection: Keys())
    properties = factory.file_encryption_properties(encryption.KmsConnectionConfig(), settings)
    table = pa.table({"id": [1, 1], "x": ["a", "b"]})
    pq.write_table(table, path := tmp_path / "t", encryption_properties=properties)
    for data in (path, rapidash.load(path)):
        assert count_violations(data, "not(s.id == t.id)") == 2
        with pytest.raises(rapidash.ConstraintError, match="decrypt"):
            count_violations(data, SAME)


NESTED = [
    of(pa.list_(pa.int8()), [None], None, []),
    of(pa.struct({"a": pa.int8(), "b": pa.string()}), {"b": "x"}, None, {}),
    of(pa.map_(pa.string(), pa.int8()), [("a", None)], None, []),
    of(pa.list_(pa.struct({"a": TEXTS[3], "b": pa.int8()})), [{"a": "x"}], None, [None]),
    pa.array(pd.arrays.IntervalArray.from_tuples([(0, 1), None, (1, 2)])),
]


@pytest.mark.parametrize("x", NESTED, ids=lambda x: str(x.type)[:12])
def test_a_nested_value_is_missing_only_as_a_whole(x, tmp_path):
    pq.write_table(pa.table({"x": x}), path := tmp_path / "t", row_group_size=2)
    assert rapidash.violations(path, "not(s.x is null)").s.tolist() == [1]
    assert (
        rapidash.violations(path, "not(s.x is not null)")["s.x"].tolist()
        == x.drop_null().to_pylist()
    )


@pytest.mark.parametrize("seed", range(12))
def test_blocks_of_any_size_give_the_rows_in_order(seed, tmp_path, monkeypatch):
    chance = random.Random(seed)
    for name in ("_BLOCK_BYTES", "_LARGEST_BLOCK_BYTES", "_CUT_BYTES"):
        monkeypatch.setattr(parquet_source, name, chance.choice([1, 700, 5000, 10**6]))
    monkeypatch.setattr(parquet_source, "_DICTIONARIES_FROM_ROWS", 0)
    sizes = [chance.choice([0, 1, 60, 200]) for _ in range(3)] + [60]
    frames = []
    for at, rows in enumerate(sizes):
        words = [chance.choice([None, "a", "b", f"in part {at}"]) for _ in range(rows)]
        table = pa.table(
            {
                "n": pa.array(range(at * 1000, at * 1000 + rows), pa.int64()),
                "word": pa.array(words, pa.string()),
                "size": coded([chance.randrange(2) for _ in range(rows)], ["S", "L"], True),
                "tags": pa.array([word and [word] for word in words], pa.list_(pa.string())),
            }
        )
        (folder := tmp_path / f"part={at}").mkdir()
        pq.write_table(table, folder / "a", row_group_size=chance.choice([7, 64, 1000]))
        frames.append(table.append_column("part", pa.array([at] * rows, pa.int64())))
    whole = pa.concat_tables(frames)
    rules = [
        "not(s.word == t.word and s.n > t.n and s.size < t.size and s.part != t.part)",
        "not(s.tags is null and s.word != t.word and s.part == t.part and s.n < t.n)",
    ]
    for data, rule in itertools.product((tmp_path, rapidash.load(tmp_path)), rules):
        expected = rapidash.blame(whole, rule, nulls="value")
        assert rapidash.blame(data, rule, nulls="value").equals(expected)


@pytest.mark.parametrize(("distinct", "is_coded"), [(50, True), (60_000, False)])
def test_text_stays_coded_where_the_file_has_it_so(distinct, is_coded, tmp_path):
    words = [f"word {n % distinct}" for n in range(60_000)]
    path = tmp_path / "t"
    pq.write_table(pa.table({"x": words}), path, dictionary_pagesize_limit=10_000)
    (block,) = open_source(path).blocks(["x"])
    assert pa.types.is_dictionary(block()[0].array.type) == is_coded
    table = rapidash.load(path)
    listed = rapidash.violations(table, "not(s.x == 'word 7')", limit=None)
    assert listed["s.x"].tolist() == [word for word in words if word == "word 7"]
