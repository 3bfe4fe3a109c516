"""A file as UTF-8 that can be read at any offset, whatever its compression and encoding."""

import codecs
import contextlib
import io
import re
import shutil
import tempfile
import threading
import weakref
from collections.abc import Iterator
from pathlib import Path
from typing import IO, Any

import pyarrow as pa

from rapidash._errors import DataError
from rapidash._input.csv import encodings
from rapidash._input.files import fingerprint, reading, require_unchanged

_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d(1AY&SY|\x17rE8P)": "bz2", rb"\(\xb5/\xfd": "zstd"}
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an Excel workbook",
    rb"SQLite format 3": "an SQLite database",
    rb"%PDF-": "a PDF document",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"(?i)\s*<(\?xml|!doctype|html)": "XML or HTML",
}
_CHUNK_BYTES = 1 << 18
_IN_MEMORY_BYTES = 1 << 22


class Text:
    """A large, plain UTF-8 file is read where it lies. Any other is first copied as one."""

    def __init__(self, path: Path, encoding: str | None) -> None:
        self.path = path
        self._seen = fingerprint(path)
        self._lock = threading.Lock()
        self._copy: IO[bytes] | None = None
        if not path.is_file():
            self._copy = self._closed_with_self(tempfile.TemporaryFile())  # noqa: SIM115
            with path.open("rb") as pipe:
                shutil.copyfileobj(pipe, self._copy)
        elif path.stat().st_size <= _IN_MEMORY_BYTES:
            self._copy = io.BytesIO(path.read_bytes())
        self._unpack()
        first = self.read(0, 1024)
        for signature, what in _OTHER_FORMATS.items():
            if re.match(signature, first):
                raise _not_csv(what)
        self._stated = encoding or encodings.unicode_encoding(first)
        controls = len(re.findall(rb"[\x00-\x08\x0e-\x19]", first))
        if not self._stated and controls > max(2, len(first) / 20):
            raise _not_csv("binary data")
        self.encoding = self._stated or "utf-8"
        if self.encoding != "utf-8":
            self._transcode()
        self.start = 3 if self.read(0, 3) == codecs.BOM_UTF8 else 0

    def read(self, start: int, end: int) -> bytes:
        with self._opened() as file:
            file.seek(start)
            return file.read(max(0, end - start))

    @property
    def end(self) -> int:
        with self._opened() as file:
            size = file.seek(0, io.SEEK_END)
        return size - (self.read(max(0, size - 1), size) == b"\x1a")  # DOS ends with Ctrl-Z.

    def line_at(self, offset: int) -> int:
        return 1 + sum(map(count_lines, self._chunks(offset)))

    def change_encoding(self, start: int, data: bytes) -> None:
        """Called with bytes that are not UTF-8. Offsets up to the first accent stay valid."""
        if self._stated:
            self._transcode()  # Fails, and says where.
        if objection := encodings.objection_to_cp1252(self._chunks(self.end)):
            valid = data.decode(errors="replace").partition("\ufffd")[0].encode()
            raise DataError(f"line {self.line_at(start + len(valid))} is not UTF-8{objection}")
        self.encoding = "cp1252"
        self._transcode()

    @contextlib.contextmanager
    def _opened(self) -> Iterator[IO[bytes]]:
        with self._lock:
            if self._copy is not None:
                yield self._copy
                return
            require_unchanged(self.path, self._seen)
            with reading(self.path), self.path.open("rb") as file:
                yield file

    def _chunks(self, end: int) -> Iterator[bytes]:
        """Whole lines, unless they are very long."""
        start = 0
        while chunk := self.read(start, min(end, start + _CHUNK_BYTES)):
            if start + len(chunk) < end:
                chunk = chunk[: chunk.rfind(b"\n") + 1] or chunk
            yield chunk
            start += len(chunk)

    def _new_copy(self) -> IO[bytes]:
        return self._closed_with_self(tempfile.SpooledTemporaryFile(_IN_MEMORY_BYTES))

    def _closed_with_self(self, file: IO[bytes]) -> IO[bytes]:
        weakref.finalize(self, file.close)
        return file

    def _unpack(self) -> None:
        first = self.read(0, 16)
        with self._opened() as file, _unpacking(file, first) as stream:
            if stream is not None:
                shutil.copyfileobj(stream, copy := self._new_copy(), _CHUNK_BYTES)
                self._copy = copy

    def _transcode(self) -> None:
        decoder, copy = codecs.getincrementaldecoder(self.encoding)(), self._new_copy()
        line = 1
        with self._opened() as file:
            file.seek(0)
            try:
                while chunk := file.read(_CHUNK_BYTES):
                    copy.write(chunk := decoder.decode(chunk).encode())
                    line += chunk.count(b"\n") or chunk.count(b"\r")
                copy.write(decoder.decode(b"", final=True).encode())
            except UnicodeError as error:
                line += count_lines(chunk[: getattr(error, "start", 0)])
                raise DataError(
                    f"line {line} is not {self.encoding} text. "
                    "Pass the file's own `encoding`, or mend that line."
                ) from None
        self._copy = copy


def count_lines(data: bytes) -> int:
    return data.count(b"\n") + data.count(b"\r") - data.count(b"\r\n")


def _not_csv(what: str) -> DataError:
    return DataError(
        f"it is {what}, not an Arrow, Feather, Parquet or CSV file. "
        "Read it with pandas, and pass the frame."
    )


@contextlib.contextmanager
def _unpacking(file: IO[bytes], first: bytes) -> Iterator[Any]:
    """The content of a compressed file as a stream, or else `None`."""
    file.seek(0)
    codec = next((name for mark, name in _COMPRESSIONS.items() if re.match(mark, first)), None)
    if not first.startswith((b"\xfd7zXZ\0", b"PK\x03\x04")):
        yield codec and pa.CompressedInputStream(pa.PythonFile(file, "r"), codec)
        return
    import lzma
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(file) if first[:2] == b"PK" else lzma.LZMAFile(file) as opened:
            yield _only_member(opened) if first[:2] == b"PK" else opened
    except (lzma.LZMAError, zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(error) from None


def _only_member(archive: Any) -> Any:
    names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
    if len(names) == 1:
        return archive.open(names[0])
    is_workbook = "[Content_Types].xml" in names or "mimetype" in names
    raise _not_csv("a workbook" if is_workbook else "an archive of several files")
