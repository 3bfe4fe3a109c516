"""A Parquet file, or a folder of parts. Each row group is a batch."""

import datetime as dt
import itertools
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import unquote

import pyarrow as pa
import pyarrow.parquet as pq

from rapidash._errors import DataError
from rapidash._input.files import FileSource, fingerprint, reading, require_unchanged

# What Spark, pyarrow and DuckDB call the folder of rows that have no value.
_MISSING_PARTITIONS = ("__HIVE_DEFAULT_PARTITION__", "NULL")

# Pages are read as they are needed, so a head does not load its whole row group.
_BUFFER_BYTES = 1 << 20


@dataclass(frozen=True)
class _Part:
    path: Path
    seen: tuple[int, int, int]
    metadata: pq.FileMetaData
    schema: pa.Schema


class ParquetSource(FileSource):
    """Parts follow each other by name, as in pandas. Folders named `key=value` add columns."""

    def __init__(self, path: Path) -> None:
        paths = _part_paths(path) if path.is_dir() else [path]
        self._parts = [_describe(each) for each in paths]
        schema = _common_schema(path, self._parts)
        self._partitions = _partitions([each.relative_to(path) for each in paths], schema.names)
        for name, values in self._partitions.items():
            schema = schema.append(pa.field(name, values.type))
        self._groups = [
            (number, group)
            for number, part in enumerate(self._parts)
            for group in range(part.metadata.num_row_groups)
        ]
        rows = [self._parts[at].metadata.row_group(group).num_rows for at, group in self._groups]
        if min(rows, default=0) < 0 or sum(rows) != sum(p.metadata.num_rows for p in self._parts):
            raise ValueError("its row groups do not add up")
        self._starts = list(itertools.accumulate(rows, initial=0))
        super().__init__(path, schema, rows)

    def _batches(
        self, batches: list[int], fields: list[int], head: int | None
    ) -> Iterator[Sequence[pa.Array | pa.ChunkedArray]]:
        wanted = [self._schema.field(field) for field in fields]
        for number, own in itertools.groupby(batches, lambda batch: self._groups[batch][0]):
            part = self._parts[number]
            stored = [field.name for field in wanted if field.name in part.schema.names]
            with reading(part.path), _open(part.path, part.metadata) as file:
                require_unchanged(part.path, part.seen)
                for batch in own:
                    rows = self._batch_rows[batch]
                    rows = rows if head is None else min(rows, head - self._starts[batch])
                    table = _first_rows(file, self._groups[batch][1], stored, rows)
                    yield [self._column(table, field, number, rows) for field in wanted]

    def _column(
        self, table: pa.Table, field: pa.Field, part: int, rows: int
    ) -> pa.Array | pa.ChunkedArray:
        if field.name in self._partitions:
            return pa.repeat(self._partitions[field.name][part], rows)
        if field.name not in table.schema.names:
            return pa.nulls(rows, field.type)
        column = table.column(field.name)
        if len(column) != rows:
            raise ValueError("a row group has the wrong length")
        if column.type == field.type:
            return column
        try:
            return self._checked(column).cast(field.type)
        except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
            raise DataError(
                f"column '{field.name}' is {column.type} in '{self._parts[part].path}', and does "
                f"not fit the {field.type} of the other parts. Write all parts with one schema."
            ) from None


def _open(path: Path, metadata: pq.FileMetaData | None = None) -> pq.ParquetFile:
    return pq.ParquetFile(
        str(path),
        metadata=metadata,
        buffer_size=_BUFFER_BYTES,
        pre_buffer=False,
        page_checksum_verification=True,
        # In nanoseconds, the 9999-12-31 of Spark's tables would wrap around to 1816.
        coerce_int96_timestamp_unit="us",
    )


def _describe(path: Path) -> _Part:
    with reading(path), _open(path) as file:
        return _Part(path, fingerprint(path), file.metadata, file.schema_arrow)


def _first_rows(file: pq.ParquetFile, group: int, names: list[str], rows: int) -> pa.Table:
    if not names or rows == file.metadata.row_group(group).num_rows:
        return file.read_row_group(group, names)
    batches = []
    for batch in file.iter_batches(rows, [group], names):
        batches.append(batch)
        if sum(map(len, batches)) >= rows:
            break
    return pa.Table.from_batches(batches).slice(0, rows)


def _part_paths(folder: Path) -> list[Path]:
    if (folder / "_delta_log").is_dir() or any(folder.glob("metadata/*.metadata.json")):
        raise DataError(
            f"'{folder}' is a Delta or Iceberg table, whose files include deleted rows. "
            "Read it with its own library, and pass the result."
        )
    paths = [path for path in folder.rglob("*") if _is_part(path, folder)]
    if not paths:
        raise DataError(f"the folder '{folder}' holds no Parquet files. Name one file in it.")
    return sorted(paths, key=Path.as_posix)


def _is_part(path: Path, folder: Path) -> bool:
    steps = path.relative_to(folder).parts
    if any(step.startswith((".", "_")) and "=" not in step for step in steps) or not path.is_file():
        return False
    with path.open("rb") as file:
        return path.suffix.lower() == ".parquet" or file.read(4) == b"PAR1"


def _common_schema(folder: Path, parts: list[_Part]) -> pa.Schema:
    schemas = [part.schema for part in parts]
    if all(schema.equals(schemas[0]) for schema in schemas[1:]):
        return schemas[0]
    try:
        return pa.unify_schemas(schemas, promote_options="permissive")
    except pa.ArrowException as error:
        raise DataError(
            f"the parts in '{folder}' disagree ({error}). Write all parts with one schema."
        ) from None


def _partitions(paths: list[Path], stored: list[str]) -> dict[str, pa.Array]:
    """For each key in the folders' names, its value in each part."""
    steps = [[step.partition("=") for step in path.parent.parts] for path in paths]
    keys = [{unquote(key): unquote(value) for key, equals, value in own if equals} for own in steps]
    names = dict.fromkeys(name for own in keys for name in own if name not in stored)
    return {name: _partition_values([own.get(name) for own in keys]) for name in names}


def _partition_values(spelled: list[str | None]) -> pa.Array:
    texts = [None if text in _MISSING_PARTITIONS else text for text in spelled]
    for pattern, parse in (
        (r"0|-?[1-9][0-9]{0,17}", int),
        (r"0|-?[1-9][0-9]{0,6}|-?(0|[1-9][0-9]{0,6})\.[0-9]{1,8}", float),
        (r"(?i)true|false", lambda text: text.lower() == "true"),
        (r"\d{4}-\d\d-\d\d", dt.date.fromisoformat),
    ):
        if all(text is None or re.fullmatch(pattern, text) for text in texts):
            try:
                return pa.array([None if text is None else parse(text) for text in texts])
            except ValueError:
                break
    return pa.array(texts, pa.large_string())
