"""Writes tables as CSV, Parquet or Arrow, each file whole or not at all."""

import contextlib
import json
import os
import shutil
import uuid
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import IO

import pyarrow as pa
import pyarrow.csv
import pyarrow.parquet

from rapidash._errors import DataError
from rapidash._input import Values
from rapidash._input.arrow_tables import pandas_index
from rapidash._input.arrow_types import convert_arrow, to_series, without_views

FORMATS = {
    ".csv": "csv",
    ".tsv": "tsv",
    ".parquet": "parquet",
    ".pq": "parquet",
    ".arrow": "arrow",
    ".feather": "arrow",
    ".ipc": "arrow",
    ".arrows": "stream",
}
DELIMITERS = {"csv": ",", "tsv": "\t"}

Writer = Callable[[IO[bytes]], object]


def format_of(path: str) -> str | None:
    return FORMATS.get(Path(path).suffix.lower())


def write_all(writers: Mapping[str, Writer]) -> None:
    """No path is touched until every file has been written. A link keeps pointing at its file."""
    drafts: dict[str, tuple[Path, Path]] = {}
    path = ""
    try:
        for path, write in writers.items():
            target = Path(os.path.realpath(os.path.expanduser(path)))
            draft = target.with_name(f".rapidash-{uuid.uuid4().hex}.part")
            drafts[path] = draft, target
            with draft.open("xb") as file:
                if target.exists():
                    shutil.copymode(target, draft)
                write(file)
                file.flush()
                os.fsync(file.fileno())
        for path in drafts:
            os.replace(*drafts[path])
    except (OSError, pa.ArrowException) as error:
        reason = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise DataError(
            f"cannot write '{path}': {reason}. Choose another path or ending."
        ) from None
    finally:
        for draft, _ in drafts.values():
            with contextlib.suppress(OSError):
                draft.unlink()


def write_table(table: pa.Table, file: IO[bytes], kind: str) -> None:
    if kind == "parquet":
        pyarrow.parquet.write_table(table, file)
    elif kind in DELIMITERS:
        unnamed, _ = pandas_index(table.schema, table.num_rows)
        fields = [at for at, name in enumerate(table.column_names) if name not in unnamed]
        columns = [_for_csv(table.column(at), table.field(at)) for at in fields]
        plain = pa.Table.from_arrays(columns, [table.field(at).name for at in fields])
        pyarrow.csv.write_csv(plain, file, pyarrow.csv.WriteOptions(delimiter=DELIMITERS[kind]))
    else:
        with (pa.ipc.new_file if kind == "arrow" else pa.ipc.new_stream)(file, table.schema) as out:
            out.write_table(table.unify_dictionaries() if kind == "arrow" else table)


def _for_csv(column: pa.ChunkedArray, field: pa.Field) -> pa.ChunkedArray:
    """Lists and structs become JSON, and a duration names its unit."""
    converted = convert_arrow(column, None, field)
    if not isinstance(converted, Values):
        values = column.to_pylist()
        texts = [v if v is None else json.dumps(v, ensure_ascii=False, default=str) for v in values]
        return pa.chunked_array([texts], pa.large_string())
    plain = without_views(converted.array)
    if pa.types.is_duration(plain.type):
        texts = to_series(plain).map(str, na_action="ignore").astype(object)  # type: ignore[assignment]
        return pa.chunked_array([pa.array(texts, pa.large_string(), from_pandas=True)])
    return plain
