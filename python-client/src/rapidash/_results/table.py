"""A snapshot of a table that stays in the engine between calls."""

from collections.abc import Mapping
from typing import Any

from rapidash._display import as_html, as_text
from rapidash._display.tables import of_table
from rapidash._errors import DataError
from rapidash._staging.snapshot import Snapshot


class Table:
    """A snapshot of some data, made by `load`, that any call accepts as its `data`.

    Each column is encoded once, on first use. The table survives a crash or shutdown of the
    engine, and is freed by `close`, by a `with` block or with its last reference.
    """

    __module__ = "rapidash"

    def __init__(self, snapshot: Snapshot, file: str | None = None) -> None:
        self._file = file
        self._snapshot: Snapshot | None = snapshot
        self._names = tuple(snapshot.names)
        self._rows = snapshot.rows
        self._guessed = snapshot.guessed

    @property
    def columns(self) -> list[str]:
        """The names that rules may use."""
        return list(self._names)

    @property
    def guessed(self) -> Mapping[str, Any]:
        """For a CSV file, the reader's options as they were detected or given."""
        return dict(self._guessed)

    def __len__(self) -> int:
        return self._rows

    def close(self) -> None:
        """Frees the table. A search that is running on it goes on."""
        snapshot, self._snapshot = self._snapshot, None
        if snapshot is not None:
            snapshot.release()

    def __enter__(self) -> "Table":
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def __repr__(self) -> str:
        return as_text.text(of_table(self._names, self._rows, self._snapshot))

    def _repr_html_(self) -> str:
        return as_html.fragment(of_table(self._names, self._rows, self._snapshot))

    def __reduce__(self) -> Any:
        raise DataError("A Table cannot be pickled. Send the data, and load it in the worker.")
