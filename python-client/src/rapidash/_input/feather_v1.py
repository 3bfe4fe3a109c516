"""Feather's first version, from before Arrow IPC.

pyarrow follows the offsets in such a file unchecked, and a corrupt one kills the process. So a
child process turns the file into an Arrow stream, which can be validated.
"""

import subprocess
import sys
from pathlib import Path

import pyarrow as pa

from rapidash._input.arrow_tables import TableSource
from rapidash._input.files import validated

_CONVERT = """
import sys
sys.path[:] = sys.argv[2:]
import pyarrow.feather
table = pyarrow.feather.read_table(sys.argv[1])
table.validate()
with pyarrow.ipc.new_stream(sys.stdout.buffer, table.schema) as writer:
    writer.write_table(table)
"""


def open_feather_v1(path: Path) -> TableSource:
    command = [sys.executable, "-c", _CONVERT, str(path), *map(str, sys.path)]
    child = subprocess.run(command, stdin=subprocess.DEVNULL, capture_output=True)
    if child.returncode:
        said = child.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ValueError(said if child.returncode == 1 else "it crashes the Feather reader")
    table = pa.ipc.open_stream(child.stdout).read_all()
    for column in table.columns:
        validated(column)
    return TableSource(table)
