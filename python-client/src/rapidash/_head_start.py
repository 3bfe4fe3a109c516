"""If this process is the `rapidash` command, starts Java while numpy and pyarrow are imported.

The package imports this module first, which is the earliest that the command gets to run code.
"""

import atexit
import contextlib
import gc
import os
import sys

from rapidash._engine import session
from rapidash._errors import RapidashError

# With these no engine is needed, or one with other settings.
_OTHER_PLANS = ("-h", "--help", "--version", "--memory", "--java-home", "--scratch-dir")


def _is_command() -> bool:
    program, *arguments = sys.argv or [""]
    if program == "-m":  # Stands for the module until it has been found.
        program = sys.orig_argv[-len(sys.argv)]
    return (
        os.path.basename(program) in ("rapidash", "rapidash.exe")
        and len(arguments) > 1
        and not any(argument.startswith(_OTHER_PLANS) for argument in arguments)
    )


if _is_command():
    # Imports make many objects and no garbage, and at the exit the system frees everything.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # numpy's threads would spin as they start, and the command has no algebra for them.
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    with contextlib.suppress(RapidashError, OSError):  # The first call meets it again.
        session.current()
