"""What the rest of the package needs from a user's data."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._pandas import pd

HEAD_ROWS = 2048  # A rule that breaks here spares the conversion of the rest.
_HEAD_FROM_ROWS = 250_000  # Converting fewer takes less time than a second call.


@dataclass(frozen=True)
class Values:
    """A column in a type that the engine reads."""

    array: pa.ChunkedArray
    numbers_as_text: bool = False
    """The strings spell numbers that no Arrow type holds exactly: decimals, `inf` or `-inf`."""


@dataclass(frozen=True)
class InPlace:
    """A column of an uncompressed Arrow file, which the engine maps where it lies."""

    path: Path
    field: int


@dataclass(frozen=True)
class Unusable:
    """A column that no rule can name. `odd_columns.opaque` makes one that null tests can."""

    reason: str
    """Completes "column 'tags' ...", as in "holds lists, which cannot be compared"."""

    is_ambiguous: bool = False
    """The fault is the file's, and an option of the reader would settle it."""


def rows_of(column: Values | Unusable, start: int, end: int) -> Values | Unusable:
    if isinstance(column, Unusable):
        return column
    return Values(column.array[start:end], column.numbers_as_text)


Block = Callable[[], Sequence[Values | Unusable]]
"""Decodes one run of rows, on any thread, and gives each column that was asked for."""


@dataclass(frozen=True)
class Runs:
    """The runs of rows in a file that can be left unread, such as Parquet's row groups."""

    rows: Sequence[int]

    bounds: "Source"
    """Two rows for each run: none of its values is less, and none greater. Missing if unknown."""

    only: Callable[[Sequence[int]], "Source"]
    """The table with only these runs."""


class Source(ABC):
    """A table whose columns are converted only when asked for. It never changes the user's data."""

    names: Sequence[str]
    """Each name once, in the table's order."""

    rows: int
    """May take a pass over a file, unless its `blocks` have been read."""

    guessed: Mapping[str, Any] = {}
    """The reader's options as they were detected or given."""

    levels: Sequence[str] = ()
    """The names that belong to a pandas frame's index."""

    counts_rows = False
    """Whether `rows` is known only after a pass."""

    outlives_file = False
    """Whether results must still show their values after the file has changed."""

    @abstractmethod
    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        """Converts the columns, or only their first `head` rows without touching the rest."""

    def blocks(self, names: Sequence[str]) -> Iterable[Block] | None:
        """All rows in order, for a source that need not fit in memory. `None` means to `read`.

        A block should hold some megabytes. A column has one type in all blocks, though each may
        have its own dictionary. It is unusable if any block says so.
        """
        return None

    def runs(self, names: Sequence[str], missing_is_greatest: bool) -> Runs | None:
        """With bounds on these columns, if the file records any."""
        return None

    def confirm(self, names: Sequence[str]) -> bool:
        """Called after the last block. False if that pass corrected a guess, and must be redone."""
        return True

    def heads(self, names: Sequence[str]) -> Iterator[Sequence[Values | Unusable]]:
        """The first rows, in each way that the later ones may turn out to have them read.

        The likeliest comes first. There is none where a look at the head is not worth its time.
        """
        if self.rows >= _HEAD_FROM_ROWS and not all(map(self.in_place, names)):
            yield self.read(names, HEAD_ROWS)

    def in_place(self, name: str) -> InPlace | None:
        """Where the engine can map the column without a conversion, if anywhere."""
        return None

    def change_check(self) -> Callable[[bool], None]:
        """A function that raises if columns that are read in place have changed since.

        It is told whether the engine has opened the file, and keeps no frame alive.
        """
        return lambda is_open: None

    @abstractmethod
    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        """The values at these positions as the user knows them, under a default index."""

    def whole(self) -> pa.Table:
        """All columns of a file or of Arrow data, even those that no rule can name, as stored."""
        raise NotImplementedError

    def may_hold_text(self, name: str) -> bool:
        """False where it is known without reading that the column is not text."""
        return True

    def copy_of(self, name: str) -> "Source | None":
        """One column that nothing can change, if it is in memory already."""
        return None

    def why_text(self, name: str) -> str | None:
        """For a column that has been read, what kept it from being numbers or dates.

        Completes "it is text, since ...", as in "row 7 holds 'x3'".
        """
        return None

    def index(self) -> "pd.Index[Any]":
        """The labels of the rows."""
        labels = self.labels()
        return pd.RangeIndex(self.rows) if labels is None else labels

    def labels(self) -> "pd.Index[Any] | None":
        """A pandas frame's index. Other tables have only positions."""
        return None
