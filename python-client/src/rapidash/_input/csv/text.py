"""From a file's bytes to UTF-8, whatever its compression and encoding."""

import codecs
import io
import re
from pathlib import Path

import pyarrow as pa

from rapidash._errors import DataError

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_COMPRESSIONS = {rb"\x1f\x8b": "gzip", rb"BZh\d(1AY&SY|\x17rE8P)": "bz2", rb"\(\xb5/\xfd": "zstd"}
_OTHER_FORMATS = {
    rb"\xd0\xcf\x11\xe0": "an Excel workbook",
    rb"SQLite format 3": "an SQLite database",
    rb"%PDF-": "a PDF document",
    rb'\s*(\[\s*)?\{\s*"': "JSON",
    rb"(?i)\s*<(\?xml|!doctype|html)": "XML or HTML",
}
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_CODE_PAGES += ["cp874", "cp932", "cp949", "cp950", "gb18030", "koi8_r", "cp850", "mac_roman"]
_SAMPLE_BYTES = 1 << 16

# A word as Western European languages spell it. Other code pages, read as cp1252, put symbols
# inside words, or letters where those languages have none: Gdañsk, Gyõr, Budìjovice, Ìîñêâà.
_WESTERN_WORD = re.compile(
    r"[¿¡«“„‘(]?(?:[a-zàáâãäåæçèéêëíîïóôöøùúûüœßªº’–—]|ñ(?=[aeiouáéíóú])|õ(?=e)|[ìò]\b)+"  # noqa: RUF001
    r"[»«”“…®™©²³°]?|[£€¥§©®°±µ×½¼¾«»–—•·…“”][a-z]*",  # noqa: RUF001
    re.IGNORECASE,
)
# Leaves room for the odd foreign name.
_WESTERN_SHARE = 0.9


def read_text(path: Path, encoding: str | None) -> tuple[bytes, str]:
    """The file as UTF-8 without a byte-order mark, and the encoding that it was in."""
    data = _unpacked(path, path.read_bytes())
    for signature, what in _OTHER_FORMATS.items():
        if re.match(signature, data):
            raise _not_csv(path, what)
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = encoding or marked or _detect(path, data)
    if encoding != "utf-8" or not _is_utf8(data):
        try:
            data = data.decode(encoding).encode()
        except UnicodeError as error:
            line = _line_at(data, getattr(error, "start", 0))
            raise DataError(
                f"line {line} of '{path}' is not {encoding} text. "
                "Pass the file's own `encoding`, or mend that line."
            ) from None
    # DOS ends a file with Ctrl-Z.
    return data.removeprefix(codecs.BOM_UTF8).removesuffix(b"\x1a"), encoding


def _not_csv(path: Path, what: str) -> DataError:
    return DataError(
        f"'{path}' is {what}, not an Arrow, Feather, Parquet or CSV file. "
        "Read it with pandas, and pass the frame."
    )


def _unpacked(path: Path, data: bytes) -> bytes:
    for signature, codec in _COMPRESSIONS.items():
        if re.match(signature, data):
            return bytes(pa.input_stream(pa.py_buffer(data), compression=codec).read())
    if data.startswith(b"\xfd7zXZ\0"):
        import lzma

        try:
            return lzma.decompress(data)
        except lzma.LZMAError as error:
            raise ValueError(error) from None
    return _unzipped(path, data) if data.startswith(b"PK\x03\x04") else data


def _unzipped(path: Path, data: bytes) -> bytes:
    import zipfile
    import zlib

    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            names = [name for name in archive.namelist() if not re.search("^__MACOSX|/$", name)]
            if len(names) == 1:
                return archive.read(names[0])
    except (zipfile.BadZipFile, zlib.error, RuntimeError) as error:
        raise ValueError(error) from None
    is_workbook = "[Content_Types].xml" in names or "mimetype" in names
    raise _not_csv(path, "a workbook" if is_workbook else "an archive of several files")


def _is_utf8(data: bytes) -> bool:
    try:
        as_arrow(data).cast(pa.large_string())
    except pa.ArrowInvalid:
        return False
    return True


def as_arrow(data: bytes, start: int = 0) -> pa.Array:
    """The bytes as one Arrow value, without a copy."""
    offsets = pa.array([start, len(data)], pa.int64()).buffers()[1]
    return pa.Array.from_buffers(pa.large_binary(), 1, [None, offsets, pa.py_buffer(data)])


def _detect(path: Path, data: bytes) -> str:
    start = data[:1024]
    # Delimiters, digits and line ends have a zero byte in UTF-16, all on the same side.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    if len(re.findall(rb"[\x00-\x08\x0e-\x19]", start)) > max(2, len(start) / 20):
        raise _not_csv(path, "binary data")
    try:
        return "utf-8" if _is_utf8(data) else data.decode()
    except UnicodeDecodeError as error:
        first = error.start
    words = _foreign_words(data)
    if _is_western(words):
        return "cp1252"
    place = f"line {_line_at(data, first)} of '{path}' is not UTF-8"
    if sum(map(_is_utf8, words)) * 2 >= len(words):
        raise DataError(f"{place}, though others are. Save it all in one `encoding`.")
    raise DataError(
        f"{place}, and the file does not say which code page it is in. "
        f"Pass it as `encoding`{_likely_code_page(words)}."
    )


def _foreign_words(data: bytes) -> list[bytes]:
    """The first distinct words that are not ASCII."""
    words: dict[bytes, None] = {}
    for start in range(0, len(data), _SAMPLE_BYTES):
        if not (block := data[start : start + _SAMPLE_BYTES]).isascii():
            found = re.findall(rb"[A-Za-z\x80-\x9f\xa1-\xff]+", block)
            words.update(dict.fromkeys(word for word in found if not word.isascii()))
            if len(words) > 1000:
                break
    return list(words)


def _is_western(words: list[bytes]) -> bool:
    if any(map(_is_utf8, words)):
        return False
    western = 0
    for word in words:
        accented = sum(byte > 127 for byte in word)
        if accented == 1 or accented <= len(word) * 2 / 3:
            western += bool(_WESTERN_WORD.fullmatch(word.decode("cp1252", errors="replace")))
    return western >= _WESTERN_SHARE * len(words)


def _likely_code_page(words: list[bytes]) -> str:
    """Only a hint: on names and codes the detector is too often wrong to decide."""
    import charset_normalizer

    best = charset_normalizer.from_bytes(b" ".join(words), cp_isolation=_CODE_PAGES).best()
    if best is None:
        return ", or save the file as UTF-8"
    return f": perhaps encoding='{best.encoding}', which gives {str(best).split(' ')[0][:30]!r}"


def _line_at(data: bytes, position: int) -> int:
    return len((data[:position] + b".").splitlines())
