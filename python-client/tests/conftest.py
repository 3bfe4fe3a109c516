import math
import os
import shutil
import signal
from pathlib import Path

import pyarrow.parquet as pq
import pytest

import rapidash
from rapidash._calls.spark import backend

_PUBLIC_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"

# The `jre` extra is installed for its own test, and must not stand in for the machine's Java.
if not os.environ.get("JAVA_HOME") and (_java := shutil.which("java")):
    _home = Path(_java).resolve().parent.parent
    if (_home / "release").is_file():
        os.environ["JAVA_HOME"] = str(_home)

# A run in the background inherits an ignored SIGINT, and the tests of Ctrl-C would never end.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture
def default_settings():
    """Undoes the test's `configure`."""
    yield
    rapidash.configure()


@pytest.fixture(scope="session")
def public_data():
    """The folder of other people's tables, which is not part of the repository."""
    if not _PUBLIC_DATA.is_dir():
        pytest.skip("the public tables are absent")
    return _PUBLIC_DATA


@pytest.fixture
def csv_file(tmp_path):
    def write(text, name="table.csv"):
        (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        return tmp_path / name

    return write


@pytest.fixture
def small_blocks(monkeypatch):
    """Sets the size of a block, so that small files take the paths of large ones."""

    def set_size(size):
        monkeypatch.setattr("rapidash._input.csv.body._BLOCK_BYTES", size)
        monkeypatch.setattr("rapidash._input.csv.body._BYTES_A_COLUMN", 0)
        monkeypatch.setattr("rapidash._input.csv.text._IN_MEMORY_BYTES", size)

    return set_size


@pytest.fixture(scope="module")
def spark(tmp_path_factory):
    sql = pytest.importorskip("pyspark.sql")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SPARK_LOCAL_IP", "127.0.0.1")
        settings = {
            "spark.jars": rapidash.spark_jar(),
            "spark.ui.enabled": "false",
            "spark.ui.showConsoleProgress": "false",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1",
            "spark.serializer": "org.apache.spark.serializer.KryoSerializer",
            "spark.sql.session.timeZone": "Europe/Berlin",
            "spark.sql.shuffle.partitions": "3",
            "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("warehouse")),
        }
        session = sql.SparkSession.builder.master("local[2]").config(map=settings).getOrCreate()
    yield session
    session.stop()


@pytest.fixture
def large_spark_paths(monkeypatch):
    monkeypatch.setattr(backend, "SAMPLE_ROWS", 16)
    monkeypatch.setattr(backend, "BLOCK_ROWS", 40)


@pytest.fixture
def distributed(spark, tmp_path_factory):
    def distribute(table, partitions=3):
        folder = tmp_path_factory.mktemp("table")
        step = max(1, math.ceil(len(table) / partitions))
        for start in range(0, max(1, len(table)), step):
            pq.write_table(table.slice(start, step), folder / f"{start:06}.parquet")
        spark.conf.set("spark.sql.files.minPartitionNum", partitions)
        return spark.read.parquet(str(folder))

    return distribute
