"""Cases of other producers and of files, and one table by every route."""

import datetime as dt

import duckdb
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

from input_cases.builders import (
    BIG,
    FAR,
    IDS,
    MIDNIGHT,
    NAN,
    NOON,
    SIZES,
    Ranked,
    Refused,
    case,
    coded,
    failure,
    ipc,
    parts,
    text,
    written,
    zipped,
)
from input_cases.frames import A, B
from rapidash._errors import LimitError, OptionError

# One table by every route
PLAIN = {
    "id": [3, 1, BIG, BIG - 1, 1],
    "city": ["Köln", None, "Paris, 5e", "NA", "Köln"],
    "rate": [0.1, 0.1 + 0.2, None, -2.5, 0.1],
    "at": [NOON, dt.datetime(1999, 12, 31), None, NOON, MIDNIGHT],
    "paid": [True, False, None, True, False],
}
TABLE = pa.table(PLAIN)
ROUTES = {
    "pandas": lambda _: TABLE.to_pandas(),
    "pandas on Arrow": lambda _: TABLE.to_pandas(types_mapper=pd.ArrowDtype),
    "batch": lambda _: TABLE.to_batches()[0],
    "reader": lambda _: TABLE.to_reader(2),
    "file reader": lambda folder: pa.ipc.open_file(ipc(TABLE)(folder)),
    "Polars": lambda _: pl.DataFrame(PLAIN),
    "lazy Polars": lambda _: pl.LazyFrame(PLAIN),
    "DuckDB": lambda _: duckdb.from_arrow(TABLE),
    "Arrow file": ipc(TABLE),
    "Arrow file of many batches": ipc(TABLE, rows=1),
    "Arrow stream": ipc(TABLE, pa.ipc.new_stream, rows=2),
    "old Arrow": ipc(TABLE, use_legacy_format=True, metadata_version=pa.ipc.MetadataVersion.V4),
    "Arrow with LZ4": ipc(TABLE, rows=2, compression="lz4"),
    "Arrow by Polars": written(pl.DataFrame(PLAIN).write_ipc),
    "Feather 1": written(lambda path: pyarrow.feather.write_feather(TABLE, path, version=1)),
    "Parquet": written(lambda path: pq.write_table(TABLE, path, row_group_size=3)),
    "Parquet by Polars": written(pl.DataFrame(PLAIN).write_parquet),
    "Parquet by DuckDB": written(lambda path: duckdb.from_arrow(TABLE).to_parquet(path)),
    "Parquet parts": parts({"b.parquet": TABLE[2:], "a.parquet": TABLE[:2], "c": TABLE[:0]}),
    "CSV by pandas": written(lambda path: TABLE.to_pandas().to_csv(path, index=False)),
    "CSV by Polars": written(pl.DataFrame(PLAIN).write_csv),
    "CSV by DuckDB": written(lambda path: duckdb.from_arrow(TABLE).to_csv(path)),
}
for name, make in ROUTES.items():
    case(f"route: {name}", make, PLAIN)

# Other producers, and files
POLARS = pl.DataFrame(
    {"size": SIZES[::-2], "tag": ["b", "a"], "rate": [NAN, None], "items": [[1], []]},
    schema_overrides={"size": pl.Enum(SIZES), "tag": pl.Categorical},
)
FROM_POLARS = {"size": Ranked(SIZES[::-2], SIZES), "tag": ["b", "a"], "rate": [None, None]}
FROM_POLARS["items"] = Refused("lists")
WIDE = [2**100, None, 1]
case("Polars types", lambda _: POLARS, FROM_POLARS)
case("Polars types in Arrow", written(POLARS.write_ipc), FROM_POLARS)
case("Polars types in Parquet", written(POLARS.write_parquet), FROM_POLARS)
case("Polars Int128", lambda _: pl.DataFrame({"x": WIDE}, {"x": pl.Int128}), {"x": WIDE})
case("Polars objects", lambda _: pl.DataFrame({"x": IDS}), {"x": list(map(str, IDS))})
case(
    "DuckDB types",
    lambda _: duckdb.sql("select i::hugeint << 100 h, to_hours(i) t, [i] l from range(2) r(i)"),
    {"h": [0, 2**100], "t": [dt.timedelta(0), dt.timedelta(hours=1)], "l": Refused("lists")},
)
DELTAS = pa.table({"x": pa.chunked_array([coded([0], ["b"]), coded([1, 0], ["b", "a"])])})
PERIODS = pd.DataFrame({"x": pd.PeriodIndex(["2024-01-02", None], freq="D")})
INT96 = written(lambda path: pq.write_table(pa.table({"x": [FAR, NOON]}), path, flavor="spark"))
DOTTED = parts({"p": {"a": [{"b": 1}, {"b": 2}], "a.b": A}})
UNEVEN = parts({"p": {"a": A}, "q": {"b": ["x"], "a": [0.5]}})
HIVE = parts({"n=10/zip=01/p": {"a": [1]}, "n=9/zip=__HIVE_DEFAULT_PARTITION__/p": {"a": [4]}})
case("dictionary deltas", ipc(DELTAS, emit_dictionary_deltas=True), {"x": ["b", "a", "b"]})
case("no batches", ipc(pa.Table.from_batches([], TABLE.schema)), {name: [] for name in PLAIN})
case("periods in Feather", written(PERIODS.to_feather), {"x": [MIDNIGHT, None]})
case("Parquet INT96", INT96, {"x": [FAR, NOON]})
case("Parquet dotted name", DOTTED, {"a": Refused("structs"), "a.b": A})
case("Parquet parts that differ", UNEVEN, {"a": [1, 4, 0.5], "b": [None, None, "x"]})
case("Parquet partitions", HIVE, {"a": A, "n": [10, 9], "zip": ["01", None]})
failure("Delta table", parts({"p": {"a": A}, "_delta_log/p": {"a": A}}), "Delta")
failure("empty folder", lambda folder: folder, "no Parquet files")
failure("no such file", lambda folder: folder / "absent.csv", "no file")
failure("empty path", lambda _: "", "not a path")
failure("address", lambda _: "s3://bucket/data.parquet", "not a local file")
failure("empty Arrow file", text("", "data.arrow"), "cut short or corrupt")
failure("text called Parquet", text("a,b\n1,2\n", "data.parquet"), "cut short or corrupt")
failure("workbook", text(zipped({"[Content_Types].xml": "", "xl/a": ""})), "is a workbook")
failure("JSON", text('[{"a": 1, "b": 2}]'), "is JSON")
failure("binary data", text(bytes(range(256))), "is binary")
failure("list", lambda _: [A, B], "from a list")
failure("DuckDB connection", lambda _: duckdb.connect(), "connection.sql")
failure("Series", lambda _: pd.Series(A), "to_frame")
failure("Arrow column", lambda _: pa.chunked_array([A]), "ChunkedArray")
failure("failing query", lambda _: pl.LazyFrame({"a": A}).select("b"), "query failed")
failure("too many rows", lambda _: pd.DataFrame(index=range(2 * 10**9 + 1)), "at most", LimitError)
failure("option for a frame", lambda _: TABLE, "for CSV files", OptionError, delimiter=";")
failure("option for Arrow", ipc(TABLE), "for CSV files", OptionError, types="text")
