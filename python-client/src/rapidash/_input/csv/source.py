"""A CSV file. It is read whole when opened, since its last line can change a column's type."""

import warnings
from collections.abc import Mapping, Sequence
from decimal import Decimal
from pathlib import Path
from typing import Any

import numpy as np
import numpy.typing as npt
import pandas as pd
import pyarrow as pa

from rapidash._errors import DataError, OptionError
from rapidash._input.arrow_tables import TableSource
from rapidash._input.csv.cells import read_cells
from rapidash._input.csv.columns import Column, classify, settle_dates, settle_numbers
from rapidash._input.csv.layout import find_layout
from rapidash._input.csv.text import read_text
from rapidash._input.csv.totals import ends_with_totals
from rapidash._input.options import CsvOptions, suggestion
from rapidash._input.source import Unusable, Values


class CsvSource(TableSource):
    def __init__(self, path: Path, options: CsvOptions) -> None:
        data, encoding = read_text(path, options.encoding)
        try:
            layout = find_layout(data, options)
            cells = read_cells(data, layout.body)
            del data
            has_totals = options.footer is None and ends_with_totals(cells)
            columns = _columns(
                layout.names, [c[:-1] for c in cells] if has_totals else cells, options
            )
            decimal = settle_numbers(columns, options, layout.body.delimiter)
            dayfirst = settle_dates(columns, options)
        except DataError as error:
            raise DataError(f"cannot read '{path}': {error}") from None
        if layout.units:
            warnings.warn(
                f"line {layout.units} of '{path}' holds units, and is left out; "
                f"header={layout.header} keeps it",
                stacklevel=1,
            )
        if has_totals:
            warnings.warn(
                f"the last row of '{path}' holds totals, and is left out; footer=0 keeps it",
                stacklevel=1,
            )
        values = [(column.name, column.values) for column in columns if column.values]
        super().__init__(pa.table([each.array for _, each in values], [name for name, _ in values]))
        self._exact = {name for name, each in values if each.numbers_as_text}
        self._doubts = {column.name: column.doubt for column in columns if column.doubt}
        self.guessed = {
            "delimiter": layout.body.delimiter,
            "encoding": encoding,
            "header": layout.header,
            "footer": options.footer or int(has_totals),
            "decimal": decimal,
            "dayfirst": dayfirst,
            "missing": sorted({word for column in columns for word in column.missing}),
            "types": {column.name: column.type for column in columns},
        }

    def read(self, names: Sequence[str], head: int | None = None) -> list[Values | Unusable]:
        for name in names:
            if doubt := self._doubts.pop(name, None):
                warnings.warn(
                    f"column '{name}' is compared as text, since {doubt}. "
                    "Give its type in `types`, or list the words for no value in `missing`.",
                    stacklevel=1,
                )
        return [
            Values(each.array, name in self._exact) if isinstance(each, Values) else each
            for name, each in zip(names, super().read(names, head), strict=True)
        ]

    def take(self, name: str, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
        taken = super().take(name, rows)
        if name not in self._exact:
            return taken
        return pd.Series([None if pd.isna(text) else Decimal(text) for text in taken], dtype=object)


def _columns(header: list[str], cells: list[pa.ChunkedArray], options: CsvOptions) -> list[Column]:
    named = [
        (name or f"column{number}", column)
        for number, (name, column) in enumerate(zip(header, cells, strict=True), start=1)
        if name or column.null_count < len(column)
    ]
    names = [name for name, _ in named]
    types = (
        options.types if isinstance(options.types, Mapping) else dict.fromkeys(names, options.types)
    )
    for name in types:
        if name not in names:
            raise OptionError(f"`types` names no column '{name}'.{suggestion(name, names)}")
    return [classify(name, column, types.get(name), options) for name, column in named]
