"""What is read, copied, mapped and imported on the way to the engine."""

import gc
import subprocess
import sys

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from input_cases import DELTAS, ROUTES, TABLE, ipc
from rapidash._errors import DataError, LimitError
from rapidash._input import InPlace, open_source

ROWS = 20_000
LONG = pa.table({"n": np.arange(ROWS), "word": [f"a word of some length {n}" for n in range(ROWS)]})


def address(values):
    return values.array.chunk(0).buffers()[-1].address


def test_columns_of_a_frame_are_not_copied():
    frame = pd.DataFrame({"n": np.arange(9), "x": np.full(9, np.nan)})
    frame["word"] = pd.array(["a"] * 9, "string[pyarrow]")
    n, x, word = open_source(frame).read(["n", "x", "word"])
    assert address(n) == frame["n"].to_numpy().ctypes.data
    assert address(x) == frame["x"].to_numpy().ctypes.data
    assert address(word) == pa.array(frame["word"]).buffers()[-1].address


@pytest.mark.parametrize("rows", [None, 1000])
def test_an_uncompressed_file_is_not_copied(rows, tmp_path):
    source = open_source(ipc(LONG, rows=rows)(tmp_path))
    gc.collect()
    before = pa.total_allocated_bytes()
    columns = source.read(["word", "n"])
    assert pa.total_allocated_bytes() <= before
    assert [each.array for each in columns] == [LONG["word"], LONG["n"]]


@pytest.mark.parametrize(
    "column",
    [
        pa.array(LONG["word"].to_pylist(), pa.string_view()),
        LONG["word"].combine_chunks().dictionary_encode(),
    ],
    ids=["views", "dictionary"],
)
def test_a_head_carries_nothing_of_later_rows(column):
    table = pa.table({"x": column})
    for data in (table, pd.DataFrame({"x": pd.Categorical(column.to_pylist())})):
        (head,) = open_source(data).read(["x"], head=3)
        assert head.array.to_pylist() == column[:3].to_pylist()
        assert head.array.get_total_buffer_size() < 1000


@pytest.mark.parametrize(
    "route", ["Arrow file", "Arrow file of many batches", "Arrow stream", "old Arrow"]
)
def test_plain_arrow_is_mapped_in_place(route, tmp_path):
    path = ROUTES[route](tmp_path)
    assert open_source(path).in_place("rate") == InPlace(path, 2)


@pytest.mark.parametrize("route", ["Arrow with LZ4", "Feather 1", "Parquet", "pandas"])
def test_other_input_is_converted(route, tmp_path):
    assert open_source(ROUTES[route](tmp_path)).in_place("rate") is None


@pytest.mark.parametrize("deltas", [True, False])
def test_a_dictionary_that_changes_is_mapped_too(deltas, tmp_path):
    path = ipc(DELTAS, pa.ipc.new_stream, emit_dictionary_deltas=deltas)(tmp_path)
    assert open_source(path).in_place("x") == InPlace(path, 0)


def test_only_fields_that_the_engine_reads_are_mapped(tmp_path):
    table = pa.table({"l": [[1]], "u": pa.array([bytes(16)], pa.uuid()), "n": [1]})
    path = ipc(table)(tmp_path)
    source = open_source(path)
    assert [source.in_place(name) for name in "lun"] == [None, None, InPlace(path, 2)]


def test_parquet_reads_only_the_groups_and_columns_asked_for(tmp_path):
    path = tmp_path / "data.parquet"
    pq.write_table(LONG, path, row_group_size=1000, use_dictionary=False)
    data = bytearray(path.read_bytes())
    page = pq.read_metadata(path).row_group(1).column(1).data_page_offset
    data[page : page + 64] = b"\xff" * 64
    path.write_bytes(data)
    source = open_source(path)
    assert source.read(["n"])[0].array == LONG["n"]
    assert source.read(["word"], head=1000)[0].array == LONG["word"][:1000]
    assert source.take("word", np.array([2000])).tolist() == [LONG["word"][2000].as_py()]
    with pytest.raises(DataError, match="corrupt"):
        source.read(["word"])


@pytest.mark.parametrize("count", [3, 5000])
@pytest.mark.parametrize("kind", ["file", "stream", "compressed", "parquet"])
def test_take_finds_rows_across_batches(kind, count, tmp_path):
    if kind == "parquet":
        pq.write_table(LONG, path := tmp_path / "data", row_group_size=7000)
    else:
        new = pa.ipc.new_stream if kind == "stream" else pa.ipc.new_file
        path = ipc(LONG, new, 7000, compression="lz4" if kind == "compressed" else None)(tmp_path)
    rows = np.append(np.random.default_rng(1).integers(ROWS, size=count), [7000, 6999])
    for name in LONG.column_names:
        assert open_source(path).take(name, rows).tolist() == LONG[name].take(rows).to_pylist()


@pytest.mark.parametrize("route", ["Arrow file", "Parquet"])
def test_a_file_that_changed_is_not_read(route, tmp_path):
    path = ROUTES[route](tmp_path)
    source = open_source(path)
    path.write_bytes(path.read_bytes() + b"more")
    with pytest.raises(DataError, match="has changed"):
        source.take("id", np.array([0]))


def test_too_many_rows_are_refused_from_the_metadata(tmp_path):
    nothing = pa.Array.from_buffers(pa.null(), 10**9 + 1, [None])
    table = pa.table({"x": pa.chunked_array([nothing, nothing])})
    for data in (table, table.to_reader(), ipc(table)(tmp_path)):
        with pytest.raises(LimitError, match="2,000,000,002 rows"):
            open_source(data)


def test_a_reader_that_was_used_up_is_noticed():
    reader = TABLE.to_reader()
    assert open_source(reader).rows == len(TABLE)
    with pytest.warns(UserWarning, match="only once"):
        assert open_source(reader).rows == 0


def test_a_stream_that_fails_is_a_data_error():
    def batches():
        yield from TABLE.to_batches()
        raise RuntimeError("the source went away")

    with pytest.raises(DataError, match="went away"):
        open_source(pa.RecordBatchReader.from_batches(TABLE.schema, batches()))


def test_file_readers_are_imported_only_when_needed():
    script = (
        "import sys, pandas, rapidash._input as given;"
        "given.open_source(pandas.DataFrame({'a': [1], 'b': ['x']})).read(['a', 'b']);"
        "print(*sys.modules)"
    )
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert "pyarrow" in loaded
    heavy = {"polars", "pyarrow.parquet", "pyarrow.csv", "pyarrow.dataset", "charset_normalizer"}
    assert heavy.isdisjoint(loaded)


def test_dates_beyond_python_can_be_taken():
    source = open_source(pa.table({"x": pa.array([2**31 - 1], pa.date32())}))
    taken = source.take("x", np.array([0]))
    assert taken.to_numpy()[0] == np.datetime64(2**31 - 1, "D")


@pytest.mark.parametrize("rows", [slice(0, None), slice(40_000, 40_100)])
def test_slices_of_views_are_not_written_with_each_others_text(rows):
    words = pa.array([f"a value too long for a view, {n}" for n in range(50_000)], pa.string_view())
    table = pa.Table.from_batches(pa.table({"a": words[rows]}).to_batches(500))
    (read,) = open_source(table).read(["a"], None)
    assert read.array.to_pylist() == words[rows].to_pylist()
    with pa.ipc.new_stream(sink := pa.MockOutputStream(), pa.schema({"a": read.array.type})) as out:
        out.write_table(pa.table({"a": read.array}))
    assert sink.size() < 100 * len(table)
