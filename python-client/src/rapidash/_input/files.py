"""What all binary files share: nothing in them is trusted, and no handle is kept open."""

import contextlib
import struct
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

import pyarrow as pa

from rapidash._errors import DataError, RapidashError
from rapidash._input.arrow_tables import BatchedSource


@contextlib.contextmanager
def reading(path: Path) -> Iterator[None]:
    """Turns whatever a reader raises on this file into a `DataError`."""
    try:
        yield
    except RapidashError:
        raise
    except FileNotFoundError:
        raise DataError(f"there is no file '{path}'. Check the path.") from None
    except PermissionError:
        raise DataError(f"'{path}' may not be read. Check its permissions.") from None
    except (
        pa.ArrowException,
        OSError,
        EOFError,
        ValueError,
        LookupError,
        OverflowError,
        struct.error,
    ) as error:
        cause = str(error).strip().partition("\n")[0][:200]
        raise DataError(
            f"cannot read '{path}', which may be cut short or corrupt ({cause}). "
            "Write or copy it again."
        ) from None


def fingerprint(path: Path) -> tuple[int, int, int]:
    status = path.stat()
    return status.st_ino, status.st_size, status.st_mtime_ns


def require_unchanged(path: Path, seen: tuple[int, int, int], is_open: bool = False) -> None:
    """A file that `is_open` may lose its name, or give it to another file, without harm."""
    try:
        now = fingerprint(path)
    except OSError:
        now = None
    if now != seen and not (is_open and (now is None or now[0] != seen[0])):
        raise DataError(f"'{path}' has changed since it was opened. Load it again.")


def validated(array: Any) -> Any:
    # A full check would refuse harmless values, such as a time of 24:00 or one digit too many.
    kind = array.type
    is_strict = pa.types.is_time(kind) or pa.types.is_date64(kind) or pa.types.is_decimal(kind)
    array.validate(full=not is_strict)
    return array


class FileSource(BatchedSource):
    def __init__(self, path: Path, schema: pa.Schema, batch_rows: Sequence[int]) -> None:
        super().__init__(schema, batch_rows)
        self._path = path

    def _reading(self) -> contextlib.AbstractContextManager[None]:
        return reading(self._path)

    def _checked(self, array: Any) -> Any:
        return validated(array)
