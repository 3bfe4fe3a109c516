"""An engine's private folders, for the columns that go to it and the results that come back."""

import contextlib
import itertools
import os
import shutil
import tempfile
from collections.abc import Iterable
from pathlib import Path

from rapidash._errors import EngineError

_SHARED_MEMORY = Path("/dev/shm")
_PREFIX = "rapidash-"


class Scratch:
    """One folder on disk and, unless the user names a place, a faster one in shared memory."""

    def __init__(self, chosen: Path | None) -> None:
        self._numbers = itertools.count()
        try:
            if chosen is not None:
                chosen.mkdir(parents=True, exist_ok=True)
            self.folders = [Path(tempfile.mkdtemp(prefix=_PREFIX, dir=chosen))]
        except OSError as error:
            raise cannot_write(chosen or Path(tempfile.gettempdir()), error) from None
        if chosen is None and _SHARED_MEMORY.is_dir():
            with contextlib.suppress(OSError):
                self.folders.append(Path(tempfile.mkdtemp(prefix=_PREFIX, dir=_SHARED_MEMORY)))
        self.log = _create(self.folders[0] / "engine.log")

    def folder_for(self, size: int) -> Path:
        """Shared memory if that stays half empty: in a container it may hold only 64 MB."""
        with contextlib.suppress(OSError):
            if len(self.folders) > 1 and 2 * size < shutil.disk_usage(self.folders[1]).free:
                return self.folders[1]
        return self.folders[0]

    def new_file(self, folder: Path) -> Path:
        try:
            return _create(folder / f"{next(self._numbers)}.arrows")
        except OSError as error:
            raise cannot_write(folder, error) from None

    def log_tail(self) -> str:
        try:
            return self.log.read_bytes()[-2000:].decode(errors="replace")
        except OSError:
            return ""

    def remove(self) -> None:
        for folder in self.folders:
            shutil.rmtree(folder, ignore_errors=True)


def delete(paths: Iterable[Path]) -> None:
    for path in paths:
        with contextlib.suppress(OSError):  # What is left goes with the folder.
            path.unlink()


def cannot_write(folder: Path, error: OSError) -> EngineError:
    reason = os.strerror(error.errno) if error.errno else str(error)
    return EngineError(
        f"Cannot write to the scratch folder '{folder}': {reason}. Free some space there, or "
        "name another with rapidash.configure(scratch_dir=...) or RAPIDASH_SCRATCH_DIR."
    )


def _create(path: Path) -> Path:
    os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
    return path
