"""Cases of pandas dtypes and Arrow types."""

import datetime as dt
from decimal import Decimal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.feather

from input_cases.builders import (
    BIG,
    BINS,
    DAY,
    FAR,
    IDS,
    INF,
    MIDNIGHT,
    NAN,
    NANO,
    NOON,
    SIZES,
    TOKYO_NOON,
    UTC_NOON,
    WORDS,
    Colour,
    Ranked,
    Refused,
    arrow,
    case,
    coded,
    series,
    written,
)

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
series("mixed categories", [1, "a"], "category", Refused("mixes", equal=[1, "a"]))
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
    "late text": ([1, 1, 1, "1"], Refused("mixes numbers and text", equal=[1, 1, 1, "1"])),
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
    "repeated": (["a", "b", "a"], {"a": Refused("several", None), "b": B}),
    "alike as text": ([1, "1", ""], {"1": Refused("several", None), "": C}),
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
arrow("structs", pa.array([{"a": 1}, None]), expected=Refused("structs", 1))
