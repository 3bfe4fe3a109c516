"""The long and the wide table: generated a batch at a time, with planted and spoiled rules."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import cycle
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
from numpy.random import Generator

from benchmarks import storage
from benchmarks.workloads import Array, scatter, seeded, text

_PIECE_ROWS = 16 * storage.BATCH_ROWS
_SPOILED_ROWS = 10
_MISSING_SHARE = 0.05


@dataclass
class _Column:
    name: str
    role: str  # "uniform", "zipf", "unique", "determined" or "rising"
    values: int = 0
    source: "_Column | None" = None
    is_spoiled: bool = False
    is_text: bool = False
    has_missing: bool = False

    @property
    def rule(self) -> str | None:
        if self.source is None:
            return f"not(s.{self.name} == t.{self.name})" if self.role == "unique" else None
        left, right = ("<", ">") if self.role == "rising" else ("==", "!=")
        source = self.source.name
        return f"not(s.{source} {left} t.{source} and s.{self.name} {right} t.{self.name})"


def zipf(random: Generator, values: int, rows: int) -> Array:
    """Integers below `values`, each about as frequent as one over its rank."""
    return ((values + 1) ** random.random(rows)).astype(np.int64) - 1


class PlantedTable:
    """A tenth of the columns are unique, a quarter determined by another, a tenth rise with
    another, and a tenth would do one of these but for ten rows. The rest are independent."""

    def __init__(self, rows: int, width: int) -> None:
        self._rows = rows
        self._columns = _lay_out(width)
        self.planted = [c.rule for c in self._columns if c.rule and not c.is_spoiled]
        self.spoiled = [c.rule for c in self._columns if c.rule and c.is_spoiled]

    def file(self) -> Path:
        return storage.cached(f"planted-{self._rows}x{len(self._columns)}", self.pieces)

    def pieces(self) -> Iterator[pa.Table]:
        random = seeded("planted", self._rows, len(self._columns))
        places = {
            column.name: random.choice(self._rows, (2, _SPOILED_ROWS), replace=False)
            for column in self._columns
            if column.is_spoiled
        }
        for start in range(0, self._rows, _PIECE_ROWS):
            rows = np.arange(start, min(self._rows, start + _PIECE_ROWS))
            drawn: dict[str, Array] = {}
            for index, column in enumerate(self._columns):
                salt = index << 40
                drawn[column.name] = values = _draw(column, random, rows, salt, drawn)
                if column.is_spoiled:
                    spoiled, partners = places[column.name]
                    here = (spoiled >= start) & (spoiled <= rows[-1])
                    # A repeat of another row's value, or a value below all the true ones.
                    wrong = scatter(partners[here] + salt) if column.role == "unique" else -1
                    values[spoiled[here] - start] = wrong
            yield pa.table({c.name: _array(c, drawn[c.name], random) for c in self._columns})


def _lay_out(width: int) -> list[_Column]:
    random = seeded("layout", width)
    tenth = round(width / 10)
    roles = ["unique"] * tenth + ["determined"] * round(width / 4) + ["rising"] * tenth
    whole = len(roles)
    roles += [("unique", "determined", "rising")[index % 3] for index in range(tenth)]
    sizes = np.geomspace(2, 1_000_000, width - len(roles)).round().astype(int).tolist()
    columns = [
        _Column(f"{role}_{size}", role, size)
        for role, size in zip(cycle(("uniform", "zipf")), sizes, strict=False)
    ]
    sources = [column for column in columns if column.values >= 20]
    # Ten wrong cells are sure to break a rule only where every group has other rows.
    crowded = [column for column in sources if column.values <= 1000]
    for index, role in enumerate(roles):
        is_spoiled = index >= whole
        name = f"{'nearly_' if is_spoiled else ''}{role}_{index}"
        columns.append(column := _Column(name, role, is_spoiled=is_spoiled))
        if role != "unique":
            choices = crowded if is_spoiled else sources
            column.source = choices[random.integers(len(choices))]
            column.values = max(2, round(column.source.values ** random.uniform(0.4, 0.9)))
    ordered = {c.name for r in columns if r.role == "rising" and r.source for c in (r, r.source)}
    labels = [column for column in columns if column.name not in ordered]
    for index in random.choice(len(labels), round(width / 3), replace=False):
        labels[index].is_text = True
    for index in random.choice(width, tenth, replace=False):
        columns[index].has_missing = True
    return columns


def _draw(
    column: _Column, random: Generator, rows: Array, salt: int, drawn: dict[str, Array]
) -> Array:
    if column.source is not None:
        keys = np.arange(column.source.values)
        look_up: Array = scatter(keys + salt) % column.values
        if column.role == "rising":
            look_up = keys * column.values // len(keys)
        values: Array = look_up[drawn[column.source.name]]
        return values
    if column.role == "unique":
        return scatter(rows + salt)
    if column.role == "zipf":
        return zipf(random, column.values, len(rows))
    return random.integers(0, column.values, len(rows))


def _array(column: _Column, values: Array, random: Generator) -> pa.Array:
    if column.is_text:
        array = text("v", values)
    else:
        array = pa.array(values if column.role == "unique" else values.astype(np.int32))
    if column.has_missing:
        return pc.if_else(random.random(len(values)) < _MISSING_SHARE, None, array)
    return array
