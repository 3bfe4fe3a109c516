"""Work that keeps the engine busy, and ways to watch it from outside."""

import contextlib
import os
import subprocess
import sys
import textwrap
import threading
import time
import traceback
from functools import cache

import numpy as np
import pandas as pd
import psutil
import pyarrow as pa
import pytest

import rapidash
from rapidash._engine import jobs, session

KEY = "not(s.id == t.id)"
SMALL = pd.DataFrame({"id": [1, 1, 2]})
SLOW_RULE = "not(" + " and ".join(f"s.c{i} < t.c{i}" for i in range(8)) + ")"

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals or fork")
linux = pytest.mark.skipif(sys.platform != "linux", reason="needs /proc")


@cache
def noise(rows, columns):
    values = np.random.default_rng(7).integers(0, 1000, (rows, columns), dtype=np.int16)
    return pd.DataFrame(values).add_prefix("c").assign(id=np.arange(rows))


def endless_search(data=None, **options):
    """Its first rule comes at once, and its last never."""
    data = noise(300, 40) if data is None else data
    return rapidash.discover(data, max_predicates=None, **options)


def slow_count():
    """Takes minutes."""
    return rapidash.count_violations(noise(2_000_000, 8), SLOW_RULE)


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.01)


def main_calls():
    """The names of the functions that the main thread is in."""
    frame = sys._current_frames()[threading.main_thread().ident]
    return {caller.f_code.co_name for caller, _ in traceback.walk_stack(frame)}


def status():
    return jobs.run("status")


def once_working(action):
    def wait():
        eventually(lambda: status()["working"])
        action()

    threading.Thread(target=wait).start()


def write_arrow(path, frame):
    table = pa.Table.from_pandas(frame)
    with pa.ipc.new_file(path, table.schema) as writer:
        writer.write_table(table)
    return path


def scratch_files():
    return [
        path for folder in session.current().scratch.folders for path in folder.glob("*.arrows")
    ]


def await_rest():
    eventually(lambda: status()["jobs"] == status()["working"] == 0)


def assert_works():
    assert rapidash.count_violations(SMALL, KEY) == 2


def has_ended(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


PRELUDE = """
import os, sys
import pandas as pd
import rapidash
from rapidash._engine import session
def count():
    return rapidash.count_violations(pd.DataFrame({"id": [1, 1, 2]}), "not(s.id == t.id)")
"""


@contextlib.contextmanager
def python(script, **environment):
    """Another Python, which has `count()` and waits on standard input if it likes."""
    with subprocess.Popen(
        [sys.executable, "-u", "-c", PRELUDE + textwrap.dedent(script)],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        start_new_session=True,
    ) as child:
        try:
            yield child
        finally:
            child.kill()


def output_of(script, **environment):
    with python(script, **environment) as child:
        output = child.communicate(timeout=200)[0]
        assert child.returncode == 0, output
        return output.strip()
