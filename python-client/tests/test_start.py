"""What a fresh process loads, and the class archive that shortens the engine's start."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pyarrow as pa
import pyarrow.parquet as pq
import pytest

import rapidash
from rapidash._engine import class_archive, launcher, session, settings
from rapidash._engine.class_archive import ClassArchive

_TABLE = pa.table({"a": [1, 2, 3], "b": ["x", "y", "x"]})

posix_only = pytest.mark.skipif(sys.platform == "win32", reason="Windows gets no archive")


def python(program, *arguments):
    command = [sys.executable, "-c", program, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()


def test_the_import_loads_no_large_library_and_starts_nothing():
    program = (
        "import sys, rapidash; print(rapidash._engine.session._engine);"
        "print({'pandas', 'pyspark', 'py4j', 'polars', 'matplotlib'} & set(sys.modules))"
    )
    assert python(program) == ["None", "set()"]


def test_the_command_passes_a_parquet_file_without_pandas(tmp_path):
    pq.write_table(_TABLE, tmp_path / "t.parquet")
    program = (
        "import sys; sys.argv[0] = 'rapidash'; from rapidash.__main__ import main;"
        "from rapidash._engine import session; early = session._engine;"
        "print(main(), early is session.current(), 'pandas' in sys.modules)"
    )
    assert python(program, "verify", tmp_path / "t.parquet", "a -> b")[-1] == "0 True False"


@pytest.fixture
def cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache é"))
    for name in *class_archive._OPTION_VARIABLES, "RAPIDASH_CLASS_ARCHIVE":
        monkeypatch.delenv(name, raising=False)
    return tmp_path / "cache é" / "rapidash"


@pytest.fixture
def ordered(monkeypatch):
    """Keeps archives from being made, and lists the attempts."""
    orders = []
    monkeypatch.setattr(class_archive, "in_background", orders.append)
    return orders


def java():
    return launcher._find_java(settings.from_environment())


def options(jar=None, memory=None):
    return class_archive.options(java(), jar or launcher.engine_jar(), memory)


def planted(jar=None):
    archive = ClassArchive.of(java(), jar or launcher.engine_jar(), None)
    made = archive.stem.with_name("made")
    made.write_bytes(b"no archive at all" * 1000)
    return made.rename(archive._name_for(made))


@posix_only
def test_racing_starts_make_one_archive_that_java_accepts(cache, monkeypatch):
    # At its low priority the maker could starve on a busy machine.
    monkeypatch.setattr(class_archive, "_MAKER", class_archive._MAKER.replace("(19)", "(0)"))
    assert [options() for _ in range(3)] == [[], [], []]
    deadline = time.monotonic() + 120
    while [path.suffix for path in cache.iterdir()] != [".jsa"]:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    (path,) = cache.iterdir()
    assert path.stat().st_mode & 0o777 == 0o400
    assert options() == [f"-XX:SharedArchiveFile={path}"]
    # With these Java fails if it cannot use the archive.
    command = [*launcher.java_command(java(), None), *options(), "-Xshare:on", "-Xlog:class+load"]
    loaded = subprocess.run(
        [*command, "org.rapidash.gateway.Main"], input=b"{}\n", capture_output=True
    ).stdout
    assert b"org.rapidash.gateway.Main source: shared objects file" in loaded


@posix_only
@pytest.mark.parametrize("damage", [lambda b: b[:100], lambda b: b"", lambda b: b"N" + b[1:]])
def test_a_damaged_archive_is_replaced(cache, ordered, damage):
    path = planted()
    assert options()
    assert not ordered
    path.write_bytes(damage(path.read_bytes()))
    assert options() == []
    assert len(ordered) == 1
    assert not path.exists()


@posix_only
def test_an_archive_is_only_for_its_jar_and_its_kind_of_heap(cache, ordered, tmp_path):
    jar = tmp_path / "engine.jar"
    jar.write_bytes(b"one")
    planted(jar)
    assert options(jar)
    assert not options(jar, 64 << 30)
    jar.write_bytes(b"another")
    assert options(jar) == []


@posix_only
def test_the_engine_starts_with_an_archive_that_java_refuses(cache):
    path = planted()
    rapidash.shutdown()
    try:
        assert rapidash.verify(_TABLE, "unique(b)").witness in {(0, 2), (2, 0)}
        assert f"-XX:SharedArchiveFile={path}" in session.current()._process.args
    finally:
        rapidash.shutdown()


@posix_only
@pytest.mark.parametrize("opened", [Path(), Path("..")])
def test_a_folder_that_others_can_change_is_not_used(cache, ordered, opened):
    planted()
    (cache / opened).chmod(0o777)
    assert options() == []
    assert not ordered


def test_the_archive_can_be_turned_off(cache, ordered, monkeypatch):
    monkeypatch.setenv("RAPIDASH_CLASS_ARCHIVE", "off")
    assert options() == []
    assert not ordered
    assert not cache.parent.exists()


@posix_only
def test_no_archive_without_a_cache_folder(cache, ordered):
    cache.parent.write_text("a file is in the way")
    assert options() == []
    assert not ordered


@posix_only
def test_old_archives_and_abandoned_work_are_removed(cache):
    archive = ClassArchive.of(java(), launcher.engine_jar(), None)
    for age in range(10):
        (cache / f"{age}.0.jsa").touch()
        os.utime(cache / f"{age}.0.jsa", (1000 - age, 1000 - age))
    for name in "abandoned.making", "busy.making":
        (cache / name).mkdir()
    os.utime(cache / "abandoned.making", (0, 0))
    archive._tidy()
    assert sorted(path.name.split(".")[0] for path in cache.iterdir()) == [*"01234", "busy"]
