"""Inputs of every kind, each with the values that it must give or the error that it must raise."""

import bz2
import datetime as dt
import enum
import gzip
import io
import lzma
import uuid
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from decimal import Decimal
from pathlib import Path
from typing import Any

import duckdb
import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

from rapidash._errors import DataError, LimitError, OptionError


@dataclass(frozen=True)
class Refused:
    """A column that cannot be used, for a reason that matches this pattern."""

    reason: str


class Ranked(list):
    """The values of an ordered categorical, which compare by their place in `order`."""

    def __init__(self, values, order):
        super().__init__(values)
        self.order = order


@dataclass(frozen=True)
class Case:
    name: str
    make: Callable[[Path], Any]
    """Makes the input, in an empty folder if it is a file."""

    columns: dict[str, list | Refused] = field(default_factory=dict)
    """Every column, in order. `None` is a missing value."""

    options: dict[str, Any] = field(default_factory=dict)
    error: type[Exception] | None = None
    message: str = ""
    """A pattern for the error, or else for a warning."""


CASES: list[Case] = []


def case(name, make, columns, warns="", **options):
    CASES.append(Case(name, make, columns, options, message=warns))


def failure(name, make, message, error=DataError, **options):
    CASES.append(Case(name, make, {}, options, error, message))


def series(name, values, dtype=None, expected=None):
    def make(_):
        column = values if isinstance(values, pd.Series) else pd.Series(values, dtype=dtype)
        return column.to_frame("x")

    case(f"pandas {name}", make, {"x": list(values) if expected is None else expected})


def arrow(name, *chunks, expected=None):
    """The column in memory, and as each kind of Arrow stream on disk."""
    table = pa.table({"x": pa.chunked_array(chunks)})
    columns = {"x": table["x"].to_pylist() if expected is None else expected}
    case(f"arrow {name}", lambda _: table, columns)
    case(f"arrow {name} in a stream", ipc(table, pa.ipc.new_stream), columns)
    case(f"arrow {name} compressed", ipc(table, pa.ipc.new_stream, compression="zstd"), columns)


def written(write, name="data"):
    def make(folder):
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Some of the formats are deprecated.
            write(str(folder / name))
        return folder / name

    return make


def ipc(table, new=pa.ipc.new_file, rows=None, **options):
    def write(path):
        with new(path, table.schema, options=pa.ipc.IpcWriteOptions(**options)) as writer:
            writer.write_table(table, rows)

    return written(write)


def text(content, name="data.csv"):
    data = content if isinstance(content, bytes) else content.encode()
    return written(lambda path: Path(path).write_bytes(data), name)


def cells(name, spelled, expected, warns="", **options):
    """One column of a CSV file, beside a second that fixes the shape."""
    make = text("k,x\n" + "".join(f'k,"{cell}"\n' for cell in spelled))
    columns = {"k": ["k"] * len(spelled), "x": expected or spelled}
    case(f"csv {name}", make, columns, warns, **options)


def parts(tables):
    def make(folder):
        for name, table in tables.items():
            (folder / name).parent.mkdir(parents=True, exist_ok=True)
            pq.write_table(pa.table(table), folder / name)
        (folder / "_SUCCESS").touch()
        return folder

    return make


def coded(indices, entries, ordered=False):
    return pa.DictionaryArray.from_arrays(pa.array(indices, pa.int8()), entries, ordered=ordered)


def zipped(members):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return buffer.getvalue()


class Colour(str, enum.Enum):
    RED = "red"


INF, NAN, BIG = float("inf"), float("nan"), 2**53 + 1
DAY, NOON = dt.date(2024, 1, 2), dt.datetime(2024, 1, 2, 12)
MIDNIGHT, UTC_NOON = dt.datetime(2024, 1, 2), NOON.replace(tzinfo=dt.timezone.utc)
TOKYO_NOON = NOON.replace(tzinfo=dt.timezone(dt.timedelta(hours=9)))
NANO, FAR = pd.Timestamp(NOON) + pd.Timedelta(1, "ns"), dt.datetime(9999, 12, 31)
IDS = [uuid.UUID(int=7), uuid.UUID(int=2**127), uuid.UUID(int=7)]
WORDS = ["b", None, "", "é, and long enough to leave a view", "b"]
SIZES, BINS = ["small", "medium", "large"], ["(2, 10]", "(10, 20]"]

# pandas
for bits in (8, 16, 32, 64):
    low, high = -(2 ** (bits - 1)), 2**bits - 1
    series(f"int{bits}", [3, low, high // 2, 3], f"int{bits}")
    series(f"uint{bits}", [3, high, 0, 3], f"uint{bits}")
    series(f"Int{bits}", [3, None, low, high // 2], f"Int{bits}")
    series(f"UInt{bits}", [3, None, high, high - 1], f"UInt{bits}")
for dtype in ("float16", "float32", "float64", "longdouble", "Float64", "double[pyarrow]"):
    series(dtype, [1.5, None, -0.0, 0.0, INF, -INF], dtype)
for dtype in ("object", "string[python]", "string[pyarrow]", "category", None):
    series(f"text as {dtype}", WORDS, dtype)
for unit in ("s", "ms", "us", "ns"):
    series(f"datetime {unit}", [NOON, None, MIDNIGHT], f"datetime64[{unit}]")
    series(f"timedelta {unit}", [dt.timedelta(1), None, dt.timedelta(-2)], f"timedelta64[{unit}]")
series("bool", [True, False, True], bool)
series("boolean", [True, None, False], "boolean")
series("big-endian", pd.Series(np.array([2, 1, 256], ">i4")))
series("strided", pd.Series(np.arange(9)[::-3], copy=False))
series("complex", [1j, 2], expected=Refused("complex"))
series("zoned", [UTC_NOON, TOKYO_NOON], "datetime64[ns, Europe/Paris]")
series("fixed offset", [TOKYO_NOON, None])
series("period", ["2024-01-02", None, "9999-12-31"], "period[D]", [MIDNIGHT, None, FAR])
series("quarter", ["2024Q2", "2024Q1"], "period[Q]", [dt.datetime(2024, m, 1) for m in (4, 1)])
series("interval", pd.Series(pd.interval_range(0, 2)), expected=Refused("intervals"))
series("sparse", [0, BIG, 0, BIG - 1], "Sparse[int]")
series("sparse floats", [NAN, 1.5, NAN], "Sparse[float]", [None, 1.5, None])
series("sparse text", [None, "a", "b"], pd.SparseDtype(object))
series("Arrow lists", [[1], [2]], pd.ArrowDtype(pa.list_(pa.int8())), Refused("lists"))
for ranked in (Ranked(["large", None, "small"], SIZES), Ranked([1, 3, 2], [3, 1, 2])):
    series(f"ordered {ranked.order}", ranked, pd.CategoricalDtype(ranked.order, True), ranked)
series("categories out of order", [1, 3, 2], pd.CategoricalDtype([3, 1, 2]))
series("no categories", [None, None], "category")
series("huge categories", [10**30, None, 1], pd.CategoricalDtype([10**30, 1]))
series("mixed categories", [1, "a"], "category", Refused("mixes"))
series("bins", pd.cut(pd.Series([15, 5]), [2, 10, 20]), expected=Ranked(BINS[::-1], BINS))
for name, values in {
    "nothing": [None, None],
    "booleans": [True, None, np.False_],
    "bytes": [b"\xff", None, b""],
    "integers": [1, None, np.int8(3), BIG, BIG - 1],
    "unsigned": [2**64 - 1, 2**64 - 2, 0],
    "huge integers": [10**40 + 1, 10**40, None, -1, 10**5000],
    "integers and floats": [1, 1.0, 2.5, None],
    "large integers and floats": [BIG, float(BIG), 0.1, INF, 1e300, 5e-324],
    "decimals": [Decimal("1.10"), Decimal("1.1"), None, Decimal("-1E+5"), Decimal("1E-7")],
    "wide decimals": [Decimal("1E+60"), Decimal("1E-60"), Decimal("-Infinity")],
    "decimals and floats": [Decimal("0.1"), 0.1, Decimal("0.5"), 0.5, 1],
    "dates": [DAY, None, dt.date.min, dt.date.max],
    "zones": [UTC_NOON, TOKYO_NOON, None],
    "nanoseconds": [NANO, NOON],
    "times": [dt.time(12), None, dt.time(0, 0, 0, 1)],
    "durations": [dt.timedelta(1), pd.Timedelta(1, "ns"), None],
    "coarse durations": [pd.Timedelta(np.timedelta64(-1500, "ms")), dt.timedelta(200_000)],
}.items():
    series(f"objects: {name}", values, object)
NOTHINGS = [None, NAN, pd.NA, pd.NaT, Decimal("NaN"), np.datetime64("NaT", "s")]
for name, (values, expected) in {
    "every missing value": (["a", *NOTHINGS], ["a"] + [None] * len(NOTHINGS)),
    "dates and datetimes": ([DAY, NOON, np.datetime64(MIDNIGHT)], [MIDNIGHT, NOON, MIDNIGHT]),
    "UUIDs": (IDS, list(map(str, IDS))),
    "enumerations": ([Colour.RED, "red", pd.NaT], ["red", "red", None]),
    "periods": ([pd.Period("2024-01-02"), None], [MIDNIGHT, None]),
    "late text": ([1, 1, 1, "1"], Refused("mixes numbers and text")),
    "booleans and numbers": ([True, 1], Refused("mixes booleans and numbers")),
    "zoned and naive": ([NOON, NOON, UTC_NOON], Refused("with and without a zone")),
    "distant years": ([np.datetime64("20000-01-01", "s")], Refused("beyond the range")),
    "lists": ([[1], [1, 2]], Refused("list objects")),
    "surrogates": (["\ud800", "a"], Refused("Unicode")),
}.items():
    series(f"objects: {name}", values, object, expected)

A, B, C = [1, 4], [2, 5], [3, 6]
PAIRS = [("a", 1), ("a", 2), ("b", 1)]
for name, (labels, columns) in {
    "not strings": (pd.Index([0, None, 1.5], object), {"0": A, "None": B, "1.5": C}),
    "repeated": (["a", "b", "a"], {"a": Refused("several"), "b": B}),
    "alike as text": ([1, "1", ""], {"1": Refused("several"), "": C}),
    "in levels": (pd.MultiIndex.from_tuples(PAIRS), {"('a', 1)": A, "('a', 2)": B, "('b', 1)": C}),
}.items():
    frame = pd.DataFrame([[1, 2, 3], [4, 5, 6]], columns=labels)
    case(f"labels {name}", lambda _, frame=frame: frame, columns)
for name, (index, levels) in {
    "unnamed": (pd.Index(["p", "p"]), {}),
    "named": (pd.Index(["q", "p"], name="key"), {"key": ["q", "p"]}),
    "named range": (pd.RangeIndex(10, 0, -5, name="key"), {"key": [10, 5]}),
    "in levels": (pd.MultiIndex.from_arrays([B, C], names=[None, "key"]), {"key": C}),
}.items():
    frame = pd.DataFrame({"a": A}, index=index)
    case(f"index {name}", lambda _, frame=frame: frame, levels | {"a": A})
    stored = levels | {"a": A} if "range" in name else {"a": A} | levels
    case(f"index {name} in Parquet", written(frame.to_parquet), stored)
GAPPED = pd.MultiIndex(levels=[[BIG], ["p", "q"]], codes=[[0, -1], [1, 0]], names=[1, 0])
case("index with a gap", lambda _: pd.DataFrame(index=GAPPED), {"1": [BIG, None], "0": ["q", "p"]})
case("index also a column", lambda _: pd.DataFrame({"a": A}).set_index("a", drop=False), {"a": A})
case("no rows", lambda _: pd.DataFrame(columns=["a", "b"]), {"a": [], "b": []})

# Arrow types
for kind in (pa.string(), pa.large_string(), pa.string_view()):
    arrow(str(kind), pa.array(["cut", *WORDS], kind)[1:], pa.array([], kind), pa.array(WORDS, kind))
for kind in (pa.binary(), pa.large_binary(), pa.binary_view(), pa.binary(2)):
    arrow(str(kind), pa.array([b"\xff\0", None, b"ab", b"ab"], kind))
for width in ("decimal32", "decimal64", "decimal128", "decimal256"):
    if hasattr(pa, width):
        arrow(width, pa.array([Decimal("-1.25"), None, Decimal(3)], getattr(pa, width)(7, 2)))
arrow("null", pa.nulls(2))
arrow("NaN and null", pa.array([NAN, None, 1.0]), expected=[None, None, 1.0])
arrow("date64", pa.array([DAY, None, dt.date(1900, 1, 1)], pa.date64()))
arrow("time32", pa.array([dt.time(1), None, dt.time(0)], pa.time32("s")))
arrow("dictionaries that differ", coded([0, 1], ["b", "a"]), coded([1, None, 0], ["c", "b"]))
arrow("dictionaries with nulls", coded([0, 1], ["b", None]), coded([1, 0], ["b", "b"]))
arrow("dictionaries beyond their indices", *(coded([99, 0], range(n, n + 100)) for n in (0, 99)))
GROWING = coded([0], SIZES[1:2], True), coded([2, 0], SIZES, True)
OPPOSITE = coded([0, 0], SIZES, True), coded([0], SIZES[::-1], True)
MONTHS = pa.array([(0, 1, 0), (0, 1, 0), (1, 0, 0)], pa.month_day_nano_interval())
arrow("growing order", *GROWING, expected=Ranked(["medium", "large", "small"], SIZES))
arrow("opposite orders", *OPPOSITE, expected=Refused("one order"))
arrow("months", MONTHS, expected=Refused("months"))
arrow("runs", pa.RunEndEncodedArray.from_arrays([2, 3, 5], ["a", None, "b"]))
arrow("UUIDs", pa.array([each.bytes for each in IDS], pa.uuid()), expected=list(map(str, IDS)))
arrow("bool8", pa.array([0, 2, 1], pa.bool8()), expected=[False, True, True])
arrow("structs", pa.array([{"a": 1}, None]), expected=Refused("structs"))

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
failure("Parquet parts that clash", parts({"p": {"a": A}, "q": {"a": ["x"]}}), "one schema")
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

# The shape of a CSV file
CLEAN = 'name,zip,amount\nZoë,01067,1234.5\n"Smith, J",10115,-2\nJosé,75001,\n'
SEMICOLONS = "name;zip;amount\nZoë;01067;1.234,5\nSmith, J;10115;-2\nJosé;75001;\n"
READ = {"name": ["Zoë", "Smith, J", "José"], "zip": ["01067", "10115", "75001"]}
READ["amount"] = [1234.5, -2, None]
for name, content in {
    **{code: CLEAN.encode(code) for code in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252")},
    **{pack.__name__: pack.compress(CLEAN.encode()) for pack in (gzip, bz2, lzma)},
    "zip": zipped({"data.csv": CLEAN}),
    "zstd": pa.compress(CLEAN.encode(), "zstd", asbytes=True),
    "utf-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.strip(),
    "semicolons": SEMICOLONS,
    "tabs": SEMICOLONS.replace(";", "\t"),
    "bars": SEMICOLONS.replace(";", " | "),
    "Excel's hint": "sep=;\n" + SEMICOLONS,
    "title": "Orders, by name\n\n" + CLEAN,
    "padded title": "Orders;;\n;;\n" + SEMICOLONS,
    "comments": "# a, b, c, d\n# Source: shop\n" + CLEAN,
    "groups above the names": ",Where,What\n" + CLEAN,
    "empty rows": CLEAN.replace("\n", "\n\n,,\n"),
    "lines of spaces": CLEAN.replace("\n", "\n  \n"),
    "padding": CLEAN.replace("\n", " \n ").replace(",1", " , 1"),
    "delimiter after each line": CLEAN.replace("\n", ",\n"),
    "delimiter after each row": CLEAN.replace("\n", ",\n").replace(",\n", "\n", 1),
    "delimiter after the header": CLEAN.replace("\n", ",\n", 1),
}.items():
    case(f"csv {name}", text(content), READ)
case("csv totals", text(CLEAN + "Total,,1232.5\n"), READ, "holds totals")
case("csv units", text(CLEAN.replace("\n", "\n,,kg\n", 1)), READ, "holds units")
case("csv footer", text(CLEAN + "(3 rows)\n\n"), READ, footer=1)
case("csv header", text("a,b,c\n1,2,3\n" + CLEAN), READ, header=3)
case("csv delimiter", text(SEMICOLONS.replace(";", "~")), READ, delimiter="~")
case("csv no header", text("1,2\n4,5\n"), {"column1": A, "column2": B}, header=0)
case("csv numbered header", text("0,1\n1,2\n4,5\n"), {"0": A, "1": B})
case("csv years as names", text("2023,2024\n1,2\n4,5\n"), {"2023": A, "2024": B})
case("csv unnamed index", text(",b\n1,2\n4,5\n"), {"column1": A, "b": B})
case("csv repeated names", text("a,b,a\n1,2,3\n4,5,6\n"), {"a": Refused("several"), "b": B})
case("csv header alone", text("a,b"), {"a": [], "b": []})
case("csv one column", text('x\na\n\n""\nb;c\n"d,e"\n'), {"x": ["a", None, "b;c", "d,e"]})
case("csv one column with decimal commas", text("x\n1,5\n2,25\n"), {"x": [1.5, 2.25]}, header=1)
case("csv no sum", text("k,x\np,1\nq,2\nTotal,4\n"), {"k": ["p", "q", "Total"], "x": [1, 2, 4]})
case("csv PAR1", text("PAR1,PAR2\n1,2\n4,5\n"), {"PAR1": A, "PAR2": B})
case("csv stray quotes", text('a,b\n5" nail,1\n"A" B,4\n'), {"a": ['5" nail', '"A" B'], "b": A})
WORD_IN = {"cp1251": "Москва", "cp1250": "Gdańsk", "cp932": "東京", "cp850": "Köln"}
for code, word in WORD_IN.items():
    make = text(f"a,b\n{word},1\n".encode(code))
    case(f"csv in {code}", make, {"a": [word], "b": [1]}, encoding=code)
    failure(f"csv in {code}, unsaid", make, "line 2 .*`encoding`")
failure("csv in two encodings", text(CLEAN.encode() + b"Ren\xe9,1,2\n"), "line 5 .*`encoding`")
failure("csv in another encoding", text(CLEAN.encode("cp1252")), "line 2 .*utf-8", encoding="UTF8")
failure("csv empty", text("\n\n"), "is empty")
failure("csv cut gzip", text(gzip.compress(CLEAN.encode())[:-12]), "cut short")
failure("csv short row", text(CLEAN + "Ada,1\n"), "line 5 has 2 cells")
failure("csv long row", text(CLEAN + "Ada,1,2,3\n"), "line 5 has 4 cells")
failure("csv short header", text("a,b\np,q,r\ns,t,u\n"), "header=1 or header=2")
failure("csv open quote", text('a,b\n1,"p\n2,q\n3,"r"\n'), "line 2 opens a quote")
failure("csv without names", text("p,1.5\nq,2\n"), "header=0")
failure("csv title or name", text("x\n1,5\n2,25\n"), "header=1")
failure("csv title or lists", text("the tags\na|b\nc|d\n"), "header=1")
failure("csv header too far", text(CLEAN), "header=9", OptionError, header=9)
failure("csv misspelt option", text(CLEAN), "Did you mean 'delimiter'", OptionError, delimeter=";")
failure("csv misspelt column", text(CLEAN), "Did you mean 'zip'", OptionError, types="zap=text")

# The types of a CSV file
JANUARY, FEBRUARY, LONG = dt.date(2024, 1, 31), dt.date(2024, 2, 1), "0.10000000000000000001"
for name, (spelled, expected) in {
    "leading zeros": (["7", "007"], None),
    "telephone numbers": (["+4930123456", "+12125550100"], None),
    "network addresses": (["192.168.100.200", "172.160.100.101"], None),
    "hexadecimal": (["0x10", "0x11"], None),
    "words for missing in text": (["NA", "None", "null", "DE"], None),
    "quoted text": ([" a ", "a", "two\r\nlines"], None),
    "yes and no": (["yes", "no"], None),
    "words for missing in numbers": (["1", "NA", "", "#N/A", " 2 "], [1, None, None, None, 2]),
    "nothing but NaN": (["NaN", ""], [None, None]),
    "nothing but NA": (["NA", "NA"], None),
    "booleans": (["TRUE", "false", "NULL"], [True, False, None]),
    "unsigned": ([str(2**64 - 1), str(2**64 - 2)], [2**64 - 1, 2**64 - 2]),
    "huge integers": ([str(10**30 + 1), str(10**30), "-1"], [10**30 + 1, 10**30, -1]),
    "large integers and fractions": ([str(BIG), str(BIG - 1), "0.5"], [BIG, BIG - 1, 0.5]),
    "long fractions": (["0.1", LONG], [Decimal("0.1"), Decimal(LONG)]),
    "beyond floats": (["1e400", "1E401", "-Infinity"], [10**400, 10**401, -INF]),
    "signs": (["+1.5", "\u22122", "(3)", "4-", ".5", "1.e3"], [1.5, -2, -3, -4, 0.5, 1000]),
    "thousands": (["1,234.5", "12,34,567", "1'000"], [1234.5, 1234567, 1000]),
    "thousands among commas": (["1,234", "12"], [1234, 12]),
    "decimal commas": (["1\u00a0234,5", "0,25"], [1234.5, 0.25]),
    "day first": (["31/01/2024", "1/2/2024"], [JANUARY, FEBRUARY]),
    "month first": (["1/31/24", "2/1/24"], [JANUARY, FEBRUARY]),
    "dotted dates": (["01.02.2024", "02.01.2024"], [FEBRUARY, DAY]),
    "year first": (["2024/1/31", "2024.02.01"], [JANUARY, FEBRUARY]),
    "month names": (["31-Jan-24", "1 FEBRUARY 2024", "NaT"], [JANUARY, FEBRUARY, None]),
    "American dates": (["Jan 2, 2024 12:00 AM", "January 2nd 2024 12:00 pm"], [MIDNIGHT, NOON]),
    "dates and times": (["2024-01-02", "2024-01-02T12:00"], [MIDNIGHT, NOON]),
    "nanoseconds": (["2024-01-02 12:00:00.000000001", "2024-01-02 12:00:00"], [NANO, NOON]),
    "offsets": (["2024-01-02T12:00:00Z", "2024-01-02T12:00:00+09:00"], [UTC_NOON, TOKYO_NOON]),
    "other offsets": (["2024-01-02 12:00 UTC", "2024-01-02 12:00:00+09"], [UTC_NOON, TOKYO_NOON]),
    "times": (["9:05", "1:00:30.5 PM"], [dt.time(9, 5), dt.time(13, 0, 30, 500_000)]),
}.items():
    cells(name, spelled, expected)
cells("typo", ["1", "2", "x3"], None, "row 2 holds 'x3'")
cells("units in cells", ["$5", "$10"], None, "have units")
cells("day that does not exist", ["2023-02-30", "2023-02-01"], None, "does not exist")
cells("zoned and local", ["2024-01-02 12:00Z", "2024-01-02 12:00"], None, "zoned")
cells("dayfirst", ["01/02/2024", "02/01/2024"], [FEBRUARY, DAY], dayfirst=True)
cells("dayfirst as a flag", ["01/02/2024", "02/01/2024"], [DAY, FEBRUARY], dayfirst="false")
cells("decimal", ["1,234", "2"], [1.234, 2], decimal=",")
cells("missing", ["?", "NA", "a"], [None, "NA", "a"], missing=["?"])
cells("missing number", ["-999", "1"], [None, 1], missing="-999,x")
cells("all as text", ["1", "1.0", "NA"], None, types="text")
cells("declared numbers", ["$007", "$1,200.50"], [7, 1200.5], types={"x": "number"})
cells("declared booleans", ["Yes", "n", "1"], [True, False, True], types="x=boolean")
case("csv order shown beside", text("a,b\n1/2/24,31/1/24\n"), {"a": [FEBRUARY], "b": [JANUARY]})
case("csv mark shown beside", text("a;b\n1.234;0,5\n"), {"a": [1234], "b": [0.5]})
failure("csv day or month", text("a,b\n01/02/2024,1\n"), "'a'.*01/02/2024.*dayfirst")
failure("csv wrong dayfirst", text("a,b\n31/01/2024,1\n"), "dayfirst=True", dayfirst=False)
failure("csv fraction or thousand", text("a;b\n1.234;1\n"), "'a'.*1.234.*decimal")
failure("csv wrong type", text(CLEAN), "row 0 holds 'Zoë'", types={"name": "number"})
