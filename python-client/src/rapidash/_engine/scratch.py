"""An engine's private folders, for the columns that go to it and the results that come back."""

import contextlib
import errno
import io
import itertools
import os
import shutil
import stat
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path

from rapidash._errors import EngineError

if sys.platform != "win32":
    import fcntl

_SHARED_MEMORY = Path("/dev/shm")
_PREFIX = "rapidash-"

# A smaller file is deleted before it leaves the page cache, which can be the faster to fill.
_CACHED_BYTES = 1 << 30

# Held by the folder's owner while it lives. A process id would not do: ids are used again, and
# mean nothing in another container or on another machine that shares the folder.
_CLAIM = "rapidash-owner.lock"


class Scratch:
    """One folder on disk and, unless the user names a place, one in shared memory."""

    def __init__(self, chosen: Path | None) -> None:
        self._numbers = itertools.count()
        self._claims: list[io.FileIO] = []
        self._owners: dict[Path, int] = {}
        self._is_removed = False
        self.folders: list[Path] = []
        try:
            if chosen is not None:
                chosen.mkdir(parents=True, exist_ok=True)
            self._add_folder(chosen)
            self.log = _create(self.folders[0] / "engine.log")
        except OSError as error:
            self.remove()
            raise cannot_write(chosen or Path(tempfile.tempdir or "TMPDIR"), error) from None
        if chosen is None and _SHARED_MEMORY.is_dir():
            with contextlib.suppress(OSError):
                self._add_folder(_SHARED_MEMORY)

    def _add_folder(self, parent: Path | None) -> None:
        self.folders.append(Path(tempfile.mkdtemp(prefix=_PREFIX, dir=parent)).absolute())
        self._owners[self.folders[-1]] = self.folders[-1].lstat().st_uid
        self._claim(self.folders[-1])

    def _claim(self, folder: Path) -> None:
        with contextlib.suppress(OSError):  # Without its claim, a folder is never swept.
            self._claims.append(claim := io.FileIO(_create(folder / _CLAIM), "w"))
            if sys.platform != "win32":
                fcntl.flock(claim, fcntl.LOCK_EX)
            claim.write(b"%d\n" % os.getpid())

    def sweep_neighbours(self) -> None:
        """Removes the folders left by processes that were killed together with their engines."""
        for own in self.folders:
            for folder in own.parent.glob(f"{_PREFIX}*"):
                with contextlib.suppress(OSError):
                    if folder != own and _is_abandoned(folder):
                        shutil.rmtree(folder)

    def folder_for(self, size: int) -> Path:
        """Shared memory for large data, if that stays half empty: it may hold only 64 MB."""
        if size < _CACHED_BYTES:
            return self.folders[0]
        with contextlib.suppress(OSError):
            if len(self.folders) > 1 and 2 * size < shutil.disk_usage(self.folders[1]).free:
                return self.folders[1]
        return self.folders[0]

    def new_file(self, folder: Path) -> Path:
        """In that folder, or failing that on disk."""
        try:
            self._restore(folder)
            return _create(folder / f"{next(self._numbers)}.arrows")
        except OSError as error:
            if folder != self.folders[0]:
                return self.new_file(self.folders[0])
            raise cannot_write(folder, error) from None

    def restore(self) -> None:
        """Makes sure of the folder that the engine spills to. It reports any that it cannot use."""
        with contextlib.suppress(OSError):
            self._restore(self.folders[0])

    def _restore(self, folder: Path) -> None:
        """Makes a folder again that a cleaner of temporary files has removed."""
        if not self._is_removed and not os.path.lexists(folder):
            with contextlib.suppress(FileExistsError):  # Another thread was quicker.
                folder.mkdir(0o700, parents=True)
                self._claim(folder)
            if self._is_removed:
                shutil.rmtree(folder, ignore_errors=True)
        status = folder.lstat()
        if not stat.S_ISDIR(status.st_mode) or status.st_uid != self._owners[folder]:
            raise PermissionError(errno.EACCES, "the name was taken while it was free")

    def log_tail(self) -> str:
        try:
            return self.log.read_bytes()[-2000:].decode(errors="replace")
        except OSError:
            return ""

    def let_go(self) -> None:
        for claim in self._claims:
            claim.close()

    def remove(self) -> None:
        self._is_removed = True
        self.let_go()
        for folder in self.folders:
            shutil.rmtree(folder, ignore_errors=True)


def _is_abandoned(folder: Path) -> bool:
    """False, or an `OSError`, unless it is this user's scratch folder and its owner has gone."""
    status, claim = folder.lstat(), folder / _CLAIM
    # An empty claim has not been locked yet.
    if not stat.S_ISDIR(status.st_mode) or claim.stat().st_size == 0:
        return False
    if sys.platform == "win32":
        claim.unlink()  # Refused while it is open.
    else:
        if status.st_uid != os.getuid():
            return False
        with claim.open("r+b") as file:
            fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
    return True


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
