"""The calls on a Spark DataFrame. Nothing here imports PySpark: the frame brings it."""

from pathlib import Path
from typing import Any

from rapidash._errors import EngineError

_JAR = Path(__file__).resolve().parents[2] / "_jars" / "rapidash-spark.jar"


def spark_jar() -> str:
    """The path of the jar that a Spark session needs in its `spark.jars` setting.

    >>> spark_jar().endswith("rapidash-spark.jar")
    True
    """
    if not _JAR.is_file():
        raise EngineError(f"{_JAR} is missing. Reinstall Rapidash, or in a checkout `make jars`.")
    return str(_JAR)


def is_spark_frame(data: Any) -> bool:
    return any(
        kind.__module__.startswith("pyspark.") and kind.__name__ == "DataFrame"
        for kind in type(data).__mro__
    )
