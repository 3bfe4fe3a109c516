"""The row of totals that a spreadsheet leaves below its table."""

import math
import re

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv import numbers

_LABEL = re.compile(r"(?i)(grand )?totals?:?|sum:?|summe:?|gesamt:?|totale?:?|totaal:?")


def ends_with_totals(columns: list[pa.ChunkedArray]) -> bool:
    """The last row counts as totals only if it says so, and one of its cells is the sum."""
    if not columns or len(columns[0]) < 3:
        return False
    last = [column[-1].as_py() for column in columns]
    words = [cell for cell in last if cell and not re.search(r"\d", cell)]
    if len(words) != 1 or not _LABEL.fullmatch(words[0]):
        return False
    return any(_ends_with_sum(column) for column, cell in zip(columns, last, strict=True) if cell)


def _ends_with_sum(cells: pa.ChunkedArray) -> bool:
    for mark in numbers.decimal_marks(cells):
        values = numbers.parse_numbers(cells, mark).array.cast(pa.float64(), safe=False)
        if math.isclose(pc.sum(values[:-1]).as_py() or math.nan, values[-1].as_py(), rel_tol=1e-6):
            return True
    return False
