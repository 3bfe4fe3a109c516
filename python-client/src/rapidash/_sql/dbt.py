"""Writes queries as dbt's singular data tests: one file each, which fails where it gives rows."""

import hashlib
import json
import os
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rapidash._errors import DataError, OptionError

_MARK = "{# Written by Rapidash for "

# A name has at most 63 characters, as PostgreSQL asks of the table for a test's failures.
_MODEL_WIDTH = 20
_TITLE_WIDTH = 29


@dataclass(frozen=True)
class DataTest:
    title: str
    identity: str
    """What stays the same as the test's settings change, so that its file is replaced."""
    remark: str
    query: str


class Folder:
    """The tests of one model."""

    def __init__(self, model: Any, folder: Any) -> None:
        if not isinstance(model, str) or not model.strip() or not model.isprintable():
            raise OptionError(f"model must be the name of a dbt model, not {model!r}.")
        if not isinstance(folder, str | os.PathLike):
            raise OptionError(f"folder must name a folder, such as 'tests', not {folder!r}.")
        self._model = model
        self._path = Path(os.fsdecode(folder)).expanduser()
        self._reference = f"ref({json.dumps(model, ensure_ascii=False)})"
        self._mark = f"{_MARK}{_in_comment(self._reference)}:"

    def write(self, tests: Sequence[DataTest], table: str) -> list[Path]:
        """The model takes the place of `table`, a name that is nowhere else in the queries."""
        files = {}
        seen: Counter[str] = Counter()
        for test in tests:
            seen[test.identity] += 1
            files[self._file(test, seen[test.identity])] = self._content(test, table)
        try:
            self._path.mkdir(parents=True, exist_ok=True)
            for path, content in files.items():
                path.write_bytes(content.encode())
        except (OSError, ValueError) as error:
            reason = getattr(error, "strerror", None) or error
            raise DataError(f"cannot write to '{self._path}': {reason}.") from None
        return list(files)

    def written(self) -> list[Path]:
        """The files that any call has written for this model."""
        paths = sorted(self._path.glob(f"{_slug(self._model, _MODEL_WIDTH)}__*.sql"))
        mark = self._mark.encode()
        return [path for path in paths if path.is_file() and path.read_bytes().startswith(mark)]

    def _file(self, test: DataTest, repeat: int) -> Path:
        digest = hashlib.sha256(ascii((self._model, test.identity, repeat)).encode()).hexdigest()
        title = _slug(test.title, _TITLE_WIDTH)
        return self._path / f"{_slug(self._model, _MODEL_WIDTH)}__{title}_{digest[:10]}.sql"

    def _content(self, test: DataTest, table: str) -> str:
        # Jinja acts on an opening brace, and turns a carriage return into a line feed.
        text = re.sub(r"[{\r]", lambda found: f"{{{{ {found[0]!r} }}}}", test.query)
        query = re.sub(f'["`]{table}["`]', lambda _: f"{{{{ {self._reference} }}}}", text)
        return f"{self._mark}\n   {_in_comment(test.remark)} #}}\n{query}\n"


def _in_comment(text: str) -> str:
    return text.replace("#}", "# }")


def _slug(text: str, width: int) -> str:
    return "_".join(re.findall("[a-z0-9]+", text.lower()))[:width].rstrip("_") or "x"
