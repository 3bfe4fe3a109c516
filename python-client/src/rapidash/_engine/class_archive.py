"""The engine's classes, parsed and linked ahead of time, which Java maps at its start.

Such an archive fits one jar and one Java, so it is made on first use, by a process of its own, and
kept in the user's cache folder. It is only ever a short cut: on any doubt Java starts without it.
"""

import contextlib
import hashlib
import mmap
import os
import shutil
import subprocess
import sys
import time
import zlib
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from rapidash._threads import in_background

_KEPT = 6  # One for each installation and Java in use.
_RETRY_SECONDS = 3600

# Their options may not fit an archive, or may name an agent that must run only once.
_OPTION_VARIABLES = ("JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")

# From about here Java's references are wider, which takes another archive.
_WIDE_HEAP = 32 << 30

# It leaves its parent at once, so that a short command neither waits for it nor cuts it off.
_MAKER = """
import os, sys
if os.fork() == 0:
    os.nice(19)
    from rapidash._rehearsal import make_archive
    make_archive(*sys.argv[1:])
"""

recording: Path | None = None
"""Set by the process that makes an archive: its engine lists there the classes that it loads."""


def options(java: Path, jar: Path, memory: int | None) -> list[str]:
    """Java's options for using the archive. If there is none yet, one is made for later starts."""
    if recording is not None:
        return [f"-XX:DumpLoadedClassList={recording}"]
    if os.environ.get("RAPIDASH_CLASS_ARCHIVE", "").strip().lower() in ("0", "off", "false", "no"):
        return []
    if sys.platform == "win32" or any(os.environ.get(name) for name in _OPTION_VARIABLES):
        return []
    try:
        archive = ClassArchive.of(java, jar, memory)
        if path := archive.find():
            return [f"-XX:SharedArchiveFile={path}"]
    except (OSError, RuntimeError):  # The latter if the user has no home.
        return []
    in_background(archive.order)
    return []


@dataclass(frozen=True)
class ClassArchive:
    java: Path
    jar: Path
    memory: int | None
    stem: Path
    """Starts the names of its files, and changes with whatever would make it stale."""

    @staticmethod
    def of(java: Path, jar: Path, memory: int | None) -> "ClassArchive":
        """Raises `OSError` without a private folder, or if `java` only stands in for some Java."""
        java = java.resolve()
        if memory is not None:
            memory = 1 << 30 if memory < _WIDE_HEAP else _WIDE_HEAP
        files = {path: path.stat() for path in (java.parent.parent / "lib" / "modules", jar)}
        identity = [(str(path), file.st_size, file.st_mtime_ns) for path, file in files.items()]
        name = hashlib.sha256(ascii((identity, memory)).encode()).hexdigest()[:24]
        return ClassArchive(java, jar, memory, _private_folder() / name)

    @property
    def workshop(self) -> Path:
        """The folder in which it is made. Whoever creates that makes it."""
        return self.stem.with_suffix(".making")

    def find(self) -> Path | None:
        """Java trusts an archive's contents, so a file's name holds their checksum."""
        for path in self.stem.parent.glob(f"{self.stem.name}.*.jsa"):
            if path.stat().st_size > 0 and path == self._name_for(path):
                return path
            path.unlink()
        return None

    def order(self) -> None:
        """Starts the process that makes it, unless one has been started of late."""
        is_python = Path(sys.executable or "").name.startswith("python")
        if not is_python or getattr(sys, "frozen", False):
            return
        self._tidy()
        try:
            self.workshop.mkdir(0o700)
        except FileExistsError:
            return
        environment = {k: v for k, v in os.environ.items() if not k.startswith("RAPIDASH_")}
        environment["PYTHONPATH"] = os.pathsep.join(os.path.abspath(p) for p in sys.path if p)
        subprocess.run(
            [sys.executable, "-c", _MAKER, str(self.java), str(self.memory or "")],
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            cwd=self.workshop,
            env=environment,
            start_new_session=True,
            check=False,
        )

    def dump(self, command: Sequence[str], classes: Path) -> None:
        """Archives the listed classes. After a failure the workshop stays, and delays a retry."""
        made = self.workshop / "classes.jsa"
        dumping = f"-XX:SharedClassListFile={classes}", f"-XX:SharedArchiveFile={made}"
        subprocess.run([*command, *dumping, "-Xshare:dump"], check=True, timeout=_RETRY_SECONDS)
        made.chmod(0o400)
        made.replace(self._name_for(made))
        shutil.rmtree(self.workshop)

    def _name_for(self, archive: Path) -> Path:
        with (
            archive.open("rb") as file,
            mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as contents,
        ):
            return self.stem.with_suffix(f".{zlib.crc32(contents):08x}.jsa")

    def _tidy(self) -> None:
        """Makes room. An engine that has mapped a removed archive keeps it."""
        with contextlib.suppress(OSError):  # Another process is at it.
            for folder in self.stem.parent.glob("*.making"):
                if abs(time.time() - folder.stat().st_mtime) > _RETRY_SECONDS:
                    shutil.rmtree(folder)
            for path in sorted(self.stem.parent.glob("*.jsa"), key=os.path.getmtime)[: 1 - _KEPT]:
                path.unlink()


def _private_folder() -> Path:
    """An archive is code, so nobody else may be able to write one, or to swap its folder."""
    cache = Path(os.environ.get("XDG_CACHE_HOME", ""))
    cache = (cache if cache.is_absolute() else Path.home() / ".cache").resolve()
    folder = cache / "rapidash"
    cache.mkdir(0o700, exist_ok=True)
    around = cache.stat()
    is_open = around.st_mode & 0o002 and not around.st_mode & 0o1000
    if around.st_uid not in (0, os.getuid()) or is_open or os.pathsep in str(folder):
        raise PermissionError(cache)
    folder.mkdir(0o700, exist_ok=True)
    status = folder.lstat()
    if status.st_uid != os.getuid() or status.st_mode & 0o077:
        raise PermissionError(folder)
    return folder
