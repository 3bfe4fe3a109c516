"""How a case is written down, and the values that several groups of cases share."""

import datetime as dt
import enum
import io
import uuid
import warnings
import zipfile
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa
import pyarrow.feather
import pyarrow.parquet as pq

from rapidash._errors import DataError


@dataclass(frozen=True)
class Refused:
    """A column that cannot be ordered or searched, for a reason that matches this pattern."""

    reason: str
    missing: int | None = 0
    """How many of its values are missing. `None` where not even that can be asked."""

    equal: list | None = None
    """Its values, if they can be tested for equality."""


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
