"""From a converted column back to the values that a user knows."""

from decimal import Decimal
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._input.arrow_tables import TableSource
from rapidash._input.source import Values
from rapidash._pandas import pd


def take_values(column: Values, rows: npt.NDArray[np.int64]) -> "pd.Series[Any]":
    series = TableSource(pa.table([column.array], names=[""])).take("", rows)
    return series.map(Decimal, na_action="ignore") if column.numbers_as_text else series
