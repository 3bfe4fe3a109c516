"""Chooses where a call is carried out: on this machine, or on Spark."""

from typing import TYPE_CHECKING, Any, TypeAlias

from rapidash._calls.local import LocalBackend
from rapidash._calls.spark import is_spark_frame
from rapidash._errors import OptionError

if TYPE_CHECKING:
    from rapidash._calls.spark.backend import SparkBackend

Backend: TypeAlias = "LocalBackend | SparkBackend"
"""Both have the same calls, whose arguments have been checked."""


def backend_of(data: Any, row_id: Any = None) -> Backend:
    if is_spark_frame(data):
        from rapidash._calls.spark.backend import SparkBackend  # pyspark is optional.

        return SparkBackend(data, row_id)
    if row_id is not None:
        raise OptionError(
            "row_id is for Spark, whose rows have no position. Leave it out for other data."
        )
    return LocalBackend(data)
