"""Spark sessions that need a process of their own: real executors, and one without the jar."""

import os
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import psutil
import pytest

import rapidash

sql = pytest.importorskip("pyspark.sql")

_ROWS = 400_000
_QUICK_START = "-XX:TieredStopAtLevel=1"


def session(master, **settings):
    common = {
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.driver.extraJavaOptions": _QUICK_START,
    }
    return sql.SparkSession.builder.master(master).config(map=common | settings).getOrCreate()


def executors():
    """The executor processes that descend from this one."""
    return [
        child
        for child in psutil.Process().children(recursive=True)
        if child.status() != psutil.STATUS_ZOMBIE
        and any(word.endswith("CoarseGrainedExecutorBackend") for word in child.cmdline())
    ]


def wait_for(condition):
    deadline = time.monotonic() + 500
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def count_while_an_executor_dies():
    from rapidash._calls.spark import backend

    backend.BLOCK_ROWS = _ROWS // 16
    spark = session(
        "local-cluster[2,1,512]",
        **{
            "spark.jars": rapidash.spark_jar(),
            "spark.executor.memory": "512m",
            "spark.executor.extraJavaOptions": _QUICK_START,
            "spark.scheduler.minRegisteredResourcesRatio": "1",
            "spark.cores.max": "2",
        },
    )
    try:
        tracker = spark.sparkContext.statusTracker()
        wait_for(lambda: len(tracker._jtracker.getExecutorInfos()) == 3)  # With the driver.
        victim, _ = executors()

        def reads_blocks():
            stages = [tracker.getStageInfo(stage) for stage in tracker.getActiveStageIds()]
            return any(stage and stage.numTasks > 16 for stage in stages)

        # The last row has the least y, so it breaks the order with each of the others.
        frame = spark.range(_ROWS, numPartitions=8).selectExpr(
            "id as x", f"if(id = {_ROWS - 1}, -1, id) as y"
        )
        with ThreadPoolExecutor() as pool:
            count = pool.submit(rapidash.count_violations, frame, "not(s.x < t.x and s.y > t.y)")
            wait_for(lambda: reads_blocks() or count.done())
            assert not count.done(), count.result()
            victim.kill()
            print(count.result())
    finally:
        spark.stop()


def verify_without_the_jar():
    spark = session("local[1]")
    try:
        rapidash.verify(spark.range(2), "not(s.id == t.id)")
    except rapidash.EngineError as error:
        print(error)
    finally:
        spark.stop()


def run(scenario, folder):
    import pyspark

    # Workers keep their files under Spark's home, so they get one that is thrown away.
    (folder / "jars").symlink_to(os.path.join(pyspark.__path__[0], "jars"))
    (folder / "bin").symlink_to(os.path.join(pyspark.__path__[0], "bin"))
    (folder / "RELEASE").touch()
    environment = {
        "SPARK_HOME": str(folder),
        "SPARK_LOCAL_IP": "127.0.0.1",
        "SPARK_LOCAL_HOSTNAME": "127.0.0.1",
        "SPARK_SCALA_VERSION": "2.13",
    }
    done = subprocess.run(
        [sys.executable, __file__, scenario.__name__],
        cwd=folder,
        env=os.environ | environment,
        capture_output=True,
        text=True,
        timeout=580,
    )
    assert done.returncode == 0, done.stderr[-5000:]
    return done


@pytest.mark.timeout(600)
def test_the_count_is_right_although_an_executor_is_killed(tmp_path):
    done = run(count_while_an_executor_dies, tmp_path)
    assert int(done.stdout) == _ROWS - 1
    assert "Lost executor" in done.stderr


def test_a_session_without_the_jar_is_told_the_setting(tmp_path):
    done = run(verify_without_the_jar, tmp_path)
    assert '.config("spark.jars", rapidash.spark_jar())' in done.stdout


if __name__ == "__main__":
    globals()[sys.argv[1]]()
