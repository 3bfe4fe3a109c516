"""What the public calls ask of the place where the data lives: this machine, or Spark."""

from typing import Any, Protocol

import numpy as np
import numpy.typing as npt
import pandas as pd

from rapidash._calls.local import LocalBackend
from rapidash._calls.spark import is_spark_frame
from rapidash._errors import OptionError
from rapidash._results.dc import DC
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet
from rapidash._results.search import Search, SearchOptions
from rapidash._results.verdict import Verdict


class Backend(Protocol):
    """Its arguments have been checked."""

    def verify(self, dc: DC, nulls: str, method: str) -> Verdict: ...

    def count(self, dc: DC, nulls: str, method: str) -> int: ...

    def violations(self, dc: DC, nulls: str, limit: int | None) -> pd.DataFrame: ...

    def blame(self, dc: DC, nulls: str) -> "pd.Series[int]": ...

    def suspects(self, dc: DC, nulls: str) -> npt.NDArray[np.int64]: ...

    def check(self, rules: RuleSet, nulls: str | None, tolerance: float | None) -> Report:
        """A setting that is None is left to the rules."""

    def search(self, options: SearchOptions) -> Search: ...

    def text_sample(self, name: str) -> list[str]:
        """Some values of a column, if it exists and is text."""


def backend_of(data: Any, row_id: Any = None) -> Backend:
    if is_spark_frame(data):
        from rapidash._calls.spark.backend import SparkBackend

        return SparkBackend(data, row_id)
    if row_id is not None:
        raise OptionError(
            "row_id is for Spark, whose rows have no position. Leave it out for other data."
        )
    return LocalBackend(data)
