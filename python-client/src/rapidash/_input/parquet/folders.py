"""Which files of a folder hold its rows. Whatever else could hold rows is named in a warning."""

import os
import re
import warnings
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from rapidash._errors import DataError
from rapidash._input.files import reading
from rapidash._input.parquet.partitions import keys_of

_SUFFIXES = (".parquet", ".parq", ".pq")
_MAGIC = (b"PAR1", b"PARE")  # The second is encrypted, and fails when it is opened.
_SUMMARIES = ("_metadata", "_common_metadata")  # Footers without rows.
_NOTES = re.compile(r"(readme|licen[cs]e|notice)\b.*|.*\.(md|crc|ya?ml|toml|ini|log|py|sql)", re.I)
_TABLES = re.compile(r".*\.(csv|tsv|jsonl|ndjson|orc|avro|arrows?|feather|xlsx)(\.\w+)?", re.I)
_NAMED_IN_A_WARNING = 3

# What marks the root of a table whose log says which files count.
_LOGS = {
    "_delta_log": "a Delta table",
    ".hoodie": "a Hudi table",
    ".hoodie_partition_metadata": "a Hudi table",
    "_spark_metadata": "the output of a Spark streaming query",
}


@dataclass(frozen=True)
class _File:
    path: Path
    """From the folder that was named, through any links."""

    real: Path
    is_hidden: bool


def part_paths(path: Path) -> list[Path]:
    """The parts of a folder by name, or else the one file."""
    guard = _LogGuard()
    guard.refuse_within(Path(os.path.normpath(path)))
    guard.refuse_within(real := path.resolve())
    if not path.is_dir():
        return [path]
    walk = _Walk(path, guard)
    files = sorted(walk.files(Path(), [real], False), key=lambda file: file.path.as_posix())
    parts = dict.fromkeys(filter(_is_parquet, files))
    visible = [file for file in parts if not file.is_hidden]
    strays = [file.path for file in files if file not in parts and _may_hold_rows(file)]
    if not visible:
        raise DataError(f"the folder '{path}' holds no Parquet files. Name one file in it.")
    read = {file.real for file in visible}
    hidden = [file.path for file in parts if file.real not in read]
    aliases = _aliases(visible, real)
    _warn(path, strays, "files that are not Parquet")
    _warn(
        path, hidden + walk.hidden_links, "parts and links under names that start with '.' or '_'"
    )
    _warn(path, sorted(aliases), "second ways, through links, to files that are read")
    _warn(path, walk.loops, "links to a folder above themselves")
    return [path / file.path for file in visible if file.path not in aliases]


class _LogGuard:
    """Refuses tables whose files include deleted or uncommitted rows."""

    def __init__(self) -> None:
        self._passed: set[Path] = set()

    def refuse_within(self, path: Path) -> None:
        for folder in (path, *path.parents):
            if folder in self._passed:
                return
            if kind := _logged_kind(folder):
                where = "is" if folder == path else f"lies in '{folder}', which is"
                raise DataError(
                    f"'{path}' {where} {kind}. Its files include deleted or uncommitted rows: "
                    "read it with its own library or with Spark, and pass the result."
                )
            self._passed.add(folder)


def _logged_kind(folder: Path) -> str | None:
    for name, kind in _LOGS.items():
        if os.path.lexists(folder / name):
            return kind
    try:
        names = os.listdir(folder / "metadata")
    except OSError:
        return None
    is_iceberg = any(name.endswith((".metadata.json", ".metadata.json.gz")) for name in names)
    return "an Iceberg table" if is_iceberg else None


class _Walk:
    def __init__(self, root: Path, guard: _LogGuard) -> None:
        self._root = root
        self._guard = guard
        self.loops: list[Path] = []
        self.hidden_links: list[Path] = []

    def files(self, folder: Path, trail: list[Path], is_hidden: bool) -> Iterator[_File]:
        """`trail` has the real path of this folder last, after those that led to it."""
        try:
            entries = list(os.scandir(trail[-1]))
        except OSError:
            if is_hidden:
                return
            with reading(self._root / folder):
                raise
        for entry in entries:
            path, real = folder / entry.name, Path(entry.path)
            # A partition's key may well start with an underscore.
            hides = is_hidden or (entry.name.startswith((".", "_")) and "=" not in entry.name)
            if entry.is_symlink():
                real = Path(os.path.realpath(real))
                if not os.path.exists(real):
                    if hides or _NOTES.fullmatch(entry.name):
                        continue
                    raise DataError(
                        f"'{self._root / path}' is a link to nothing, so rows may be absent. "
                        "Mend the link, or remove it."
                    )
                if not hides:
                    self._guard.refuse_within(real)
            if not entry.is_dir():
                yield _File(path, real, hides or entry.name.startswith("."))
            elif hides and entry.is_symlink():
                self.hidden_links.append(path)  # It could lead anywhere, so it is not searched.
            elif any(step.is_relative_to(real) for step in trail):
                self.loops.append(path)
            else:
                if not hides:
                    self._guard.refuse_within(real)
                yield from self.files(path, [*trail, real], hides)


def _is_parquet(file: _File) -> bool:
    if file.path.name in _SUMMARIES or not file.real.is_file():
        return False
    if file.path.suffix.lower() in _SUFFIXES and not file.is_hidden:
        return True
    try:
        with file.real.open("rb") as opened:
            return opened.read(4) in _MAGIC
    except OSError:
        if file.is_hidden:
            return False
        with reading(file.real):
            raise


def _may_hold_rows(file: _File) -> bool:
    name = file.path.name
    if _NOTES.fullmatch(name) or (file.is_hidden and not _TABLES.fullmatch(name)):
        return False
    return not file.real.is_file() or file.real.stat().st_size > 0


def _aliases(parts: list[_File], root: Path) -> set[Path]:
    """Such as `latest` beside `day=2`. A link with other partition values gives other rows."""
    direct = {file.real: file.path for file in parts if file.real == root / file.path}
    return {
        file.path
        for file in parts
        if direct.get(file.real, file.path) != file.path
        and set(keys_of(file.path)) <= set(keys_of(direct[file.real]))
    }


def _warn(folder: Path, paths: list[Path], what: str) -> None:
    if paths:
        names = ", ".join(f"'{path}'" for path in paths[:_NAMED_IN_A_WARNING])
        more = len(paths) - _NAMED_IN_A_WARNING
        rest = f" and {more:,} more" if more > 0 else ""
        warnings.warn(f"in '{folder}', {what} are left out: {names}{rest}.", stacklevel=1)
