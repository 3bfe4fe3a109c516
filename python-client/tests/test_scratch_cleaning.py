"""A cleaner of temporary files may strike between any two calls."""

import shutil
import stat

import pandas as pd
import pytest

import rapidash

FRAME = pd.DataFrame({"id": [1, 2, 2], "n": [5, 6, 7]})
KEY = "not(s.id == t.id)"


@pytest.fixture(scope="module")
def scratch(tmp_path_factory):
    folder = tmp_path_factory.mktemp("cleaned") / "scratch"
    rapidash.configure(scratch_dir=folder)
    assert not rapidash.verify(FRAME, KEY)
    yield folder
    rapidash.configure()
    assert not list(folder.glob("*"))


def remove_files(scratch):
    for path in scratch.glob("*/*"):
        path.unlink(missing_ok=True)


def remove_all(scratch):
    shutil.rmtree(scratch, ignore_errors=True)


@pytest.mark.parametrize("clean", [remove_files, remove_all])
def test_calls_go_on(scratch, clean):
    calls = [
        lambda data: rapidash.count_violations(data, KEY) == 2,
        lambda data: rapidash.violations(data, KEY)["t.id"].tolist() == [2, 2],
        lambda data: rapidash.blame(data, KEY).tolist() == [0, 2, 2],
        lambda data: not rapidash.check(data, KEY).passed,
        lambda data: rapidash.DC.unique("n") in rapidash.discover(data).collect(),
    ]
    with rapidash.load(FRAME) as table:  # The first cleaning comes before its first use.
        for call in calls:
            for data in (table, FRAME):
                clean(scratch)
                assert call(data)


def test_a_paused_search_goes_on_and_the_folder_is_private_again(scratch):
    expected = list(rapidash.discover(FRAME))
    with rapidash.discover(FRAME) as search:
        first = next(search)
        remove_all(scratch)
        assert not rapidash.verify(FRAME, KEY)
        assert [first, *search] == expected
    (folder,) = scratch.iterdir()
    assert stat.S_IMODE(folder.stat().st_mode) & 0o077 == 0


def test_nothing_is_written_through_a_link_that_took_the_folders_name(scratch, tmp_path):
    assert not rapidash.verify(FRAME, KEY)
    (folder,) = scratch.iterdir()
    shutil.rmtree(folder)
    folder.symlink_to(tmp_path)
    with pytest.raises(rapidash.EngineError, match="scratch folder"):
        rapidash.verify(FRAME, KEY)
    folder.unlink()
    assert not list(tmp_path.iterdir())
