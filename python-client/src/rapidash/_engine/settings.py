"""The engine's settings, from `configure` or else from the environment."""

import operator
import os
import re
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from rapidash._errors import OptionError

_LEAST_MEMORY = 32 << 20
_MOST_THREADS = 1024


@dataclass(frozen=True)
class Settings:
    threads: int | None = None
    memory: int | None = None
    java_home: Path | None = None
    scratch_dir: Path | None = None

    def over(self, defaults: "Settings") -> "Settings":
        given = {field.name: getattr(self, field.name) for field in fields(self)}
        return replace(defaults, **{name: v for name, v in given.items() if v is not None})


def checked(threads: Any, memory: Any, java_home: Any, scratch_dir: Any) -> Settings:
    return Settings(
        _threads(threads, "threads"),
        _memory(memory, "memory"),
        _path(java_home, "java_home"),
        _path(scratch_dir, "scratch_dir"),
    )


def from_environment() -> Settings:
    return Settings(
        threads_from_environment(),
        _memory(*_variable("RAPIDASH_MEMORY")),
        _path(*_variable("JAVA_HOME")),
        _path(*_variable("RAPIDASH_SCRATCH_DIR")),
    )


def threads_from_environment() -> int | None:
    return _threads(*_variable("RAPIDASH_THREADS"))


def _variable(name: str) -> tuple[str | None, str]:
    return os.environ.get(name, "").strip() or None, name


def _threads(value: Any, name: str) -> int | None:
    if value is None:
        return None
    try:
        count = int(value) if isinstance(value, str) else operator.index(value)
    except (TypeError, ValueError):
        count = 0
    if isinstance(value, bool) or not 1 <= count <= _MOST_THREADS:
        raise OptionError(f"{name} must be a whole number from 1 to 1024, not {value!r}.")
    return count


def _memory(value: Any, name: str) -> int | None:
    if value is None:
        return None
    match = re.fullmatch(r"(\d+(?:\.\d+)?) ?(?:([kmgt])i?)?b?", str(value).lower())
    size = int(float(match[1]) * 1024 ** " kmgt".index(match[2] or " ")) if match else 0
    if size < _LEAST_MEMORY:
        raise OptionError(
            f"{name} must be a size of at least 32m, such as '512m' or '8g', not {value!r}."
        )
    return size


def _path(value: Any, name: str) -> Path | None:
    if value is None:
        return None
    if not isinstance(value, str | os.PathLike):
        raise OptionError(f"{name} must be the path of a folder, not {value!r}.")
    return Path(os.path.expanduser(os.fsdecode(value))).absolute()
