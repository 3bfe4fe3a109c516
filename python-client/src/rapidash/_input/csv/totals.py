"""The row of totals that a spreadsheet leaves below its table."""

import math
import re

import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input.csv import numbers
from rapidash._input.csv.body import Body
from rapidash._input.csv.cells import Records
from rapidash._input.csv.columns import MISSING_WORDS, without_words

_LABEL = re.compile(r"(?i)(grand )?totals?:?|sum:?|summe:?|gesamt:?|totale?:?|totaal:?")
_MOST_EMPTY_ROWS = 20


def leave_out_totals(body: Body) -> int | None:
    """Returns their line. The last row counts as totals only if it says so, and holds a sum."""
    text, dialects = body.text, body.dialects
    for lines in range(1, _MOST_EMPTY_ROWS):
        body.leave_out(lines)
        tail = text.read(body.end, text.end).decode(errors="replace").encode()
        records = Records(tail + b"\n", dialects[0])
        last = records.cells[: min(records.widths[0], body.shape.width)].to_pylist()
        if any(last) or not tail.strip():
            break
    words = [cell for cell in last if cell and not re.search(r"\d", cell)]
    if len(words) == 1 and _LABEL.fullmatch(words[0]) and _has_sum(body, last):
        return text.line_at(body.end)
    body.dialects = dialects  # A pass that stops inside a quoted cell refutes none.
    body.leave_out(0)
    return None


def _has_sum(body: Body, last: list[str | None]) -> bool:
    fields = [field for field, cell in enumerate(last) if cell and re.search(r"\d", cell)]

    def sums(_: int, columns: list[pa.Array]) -> list[float]:
        present = [without_words(cells, MISSING_WORDS)[0] for cells in columns]
        return [numbers.sum_of(cells, mark) for cells in present for mark in ".,"]

    try:
        found = map(sum, zip(*body.scan(fields, sums), strict=True))
    except DataError:  # The line may end a quoted cell. A true fault shows in the next pass.
        return False
    stated = sums(0, [pa.array([last[field]]) for field in fields])
    pairs = zip(found, stated, strict=True)
    return body.first_rows[-1] > 1 and any(b and math.isclose(a, b, rel_tol=1e-6) for a, b in pairs)
