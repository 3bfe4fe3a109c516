"""One way to read a column's cells."""

from collections.abc import Callable
from dataclasses import dataclass

import pyarrow as pa

from rapidash._input.source import Values


@dataclass(frozen=True, eq=False)
class Spelling:
    type: str
    """As in the option `types`."""

    pattern: str
    """What each cell looks like, for both RE2 and Python."""

    parse: Callable[[pa.Array], pa.Array | None]
    """Gives one Arrow type, or `None` unless every cell fits it without loss."""

    choice: str | bool | None = None
    """The value of `decimal` or `dayfirst` that it assumes."""

    numbers_as_text: bool = False

    def values(self, array: pa.Array) -> Values:
        return Values(pa.chunked_array([array]), self.numbers_as_text)
