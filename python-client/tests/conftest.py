from pathlib import Path

import pytest

_PUBLIC_DATA = Path(__file__).resolve().parents[3] / "shared" / "data"


@pytest.fixture(scope="session")
def public_data():
    """The folder of other people's tables, which is not part of the repository."""
    if not _PUBLIC_DATA.is_dir():
        pytest.skip("the public tables are absent")
    return _PUBLIC_DATA
