"""Chooses where a call is carried out: on this machine, or on Spark."""

from typing import TYPE_CHECKING, Any, TypeAlias

from rapidash._calls.local import LocalBackend
from rapidash._calls.spark import is_spark_frame
from rapidash._errors import OptionError

if TYPE_CHECKING:
    from rapidash._calls.spark.backend import SparkBackend

Backend: TypeAlias = "LocalBackend | SparkBackend"
"""Both have the same calls, whose arguments have been checked."""


def backend_of(data: Any, row_id: Any = None, against: Any = None) -> Backend:
    if against is not None and (is_spark_frame(data) or is_spark_frame(against)):
        raise OptionError(
            "against is not offered on Spark. Count the violations of `old.unionByName(new)`, "
            "less those of `old`. Or write both as Parquet, and pass the paths: the old rows need "
            "not fit in memory."
        )
    if is_spark_frame(data):
        from rapidash._calls.spark.backend import SparkBackend  # pyspark is optional.

        return SparkBackend(data, row_id)
    if row_id is not None:
        raise OptionError(
            "row_id is for Spark, whose rows have no position. Leave it out for other data."
        )
    return LocalBackend(data, against)
