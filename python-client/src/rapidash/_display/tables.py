"""The display of a loaded table: how each column was read, and what the reader guessed."""

from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from rapidash._display.blocks import Badge, Block, Cell, Grid, Heading, Note, Verbatim
from rapidash._display.words import CELL_WIDTH, clip, is_missing, label, plural, spelled
from rapidash._input import Unusable, Values
from rapidash._input.labels import labels_at
from rapidash._input.odd_columns import OddType, Ticks
from rapidash._staging.snapshot import Snapshot

_MOST_COLUMNS = 40
_FIRST_ROWS = 3
_VALUE_WIDTH = 26
_OPTION_WIDTH = 200

_TYPES = (
    (pa.types.is_boolean, "boolean"),
    (pa.types.is_integer, "integer"),
    (pa.types.is_floating, "float"),
    (pa.types.is_decimal, "decimal"),
    (pa.types.is_date, "date"),
    (pa.types.is_timestamp, "timestamp"),
    (pa.types.is_time, "time"),
    (pa.types.is_duration, "duration"),
    (pa.types.is_null, "empty"),
    (lambda kind: "string" in str(kind), "text"),
    (lambda kind: "binary" in str(kind), "bytes"),
)


def of_table(names: Sequence[str], rows: int, snapshot: Snapshot | None) -> list[Block]:
    """A closed table has no snapshot."""
    title = f"Table of {plural(rows, 'row')} and {plural(len(names), 'column')}"
    if snapshot is None:
        return [Heading(title, Badge("closed"))]
    first = min(rows, _FIRST_ROWS)
    shown = names[:_MOST_COLUMNS]
    labels = labels_at(snapshot.labels(), range(first))
    places = [
        f"label {label(labels[row], _VALUE_WIDTH)}" if labels else f"position {row}"
        for row in range(first)
    ]
    header = ["column", "type", *places]
    blocks: list[Block] = [Heading(title)]
    if shown:
        blocks.append(Grid(header, [[_line(snapshot, name, first)] for name in shown]))
    if len(names) > len(shown):
        blocks.append(Note(f"{len(names) - len(shown):,} more are in `columns`."))
    for name in shown:
        column = snapshot.unsearchable.get(name, snapshot.columns[name])
        if isinstance(column, Unusable):
            blocks.append(Verbatim(f"Column '{clip(name, CELL_WIDTH)}' {column.reason}."))
    options = [
        f"{name}={clip(repr(value), _OPTION_WIDTH)}"
        for name, value in snapshot.guessed.items()
        if value is not None and name != "types"  # The grid has those.
    ]
    if options:
        blocks.append(Note("Read with these options. To correct a guess, pass it to `load`."))
        blocks.append(Verbatim(", ".join(options)))
    return blocks


def _line(snapshot: Snapshot, name: str, first: int) -> list[Cell]:
    title, column = Cell(clip(name, CELL_WIDTH)), snapshot.columns[name]
    if isinstance(column, Unusable):
        return [title, Cell("unusable", is_marked=True), *[Cell("")] * first]
    values = snapshot.take(name, np.arange(first, dtype=np.int64)).tolist()
    cells = [Cell(spelled(value, _VALUE_WIDTH), is_faint=is_missing(value)) for value in values]
    return [title, Cell(_type_of(column), is_faint=True), *cells]


def _type_of(column: Values) -> str:
    kind = column.array.type
    if column.numbers_as_text:
        return "decimal"
    if isinstance(kind, OddType):
        return "timestamp" if isinstance(kind, Ticks) else kind.NAME.removeprefix("rapidash.")
    if pa.types.is_dictionary(kind):
        if kind.ordered:
            return "ordered category"
        kind = kind.value_type
    return next((word for fits, word in _TYPES if fits(kind)), str(kind))
