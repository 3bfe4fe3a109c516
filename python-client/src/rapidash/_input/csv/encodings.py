"""Tells a file's encoding from its bytes."""

import codecs
import re
from collections.abc import Iterable

# UTF-32's mark begins with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_CODE_PAGES = ["cp1250", "cp1251", "cp1252", "cp1253", "cp1254", "cp1255", "cp1256", "cp1257"]
_CODE_PAGES += ["cp874", "cp932", "cp949", "cp950", "gb18030", "koi8_r", "cp850", "mac_roman"]

# A word as Western European languages spell it. Other code pages, read as cp1252, put symbols
# inside words, or letters where those languages have none: Gdañsk, Gyõr, Budìjovice, Ìîñêâà.
_WESTERN_WORD = re.compile(
    r"[¿¡«“„‘(]?(?:[a-zàáâãäåæçèéêëíîïóôöøùúûüœßªº’–—]|ñ(?=[aeiouáéíóú])|õ(?=e)|[ìò]\b)+"  # noqa: RUF001
    r"[»«”“…®™©²³°]?|[£€¥§©®°±µ×½¼¾«»–—•·…“”][a-z]*",  # noqa: RUF001
    re.IGNORECASE,
)
# Leaves room for the odd foreign name.
_WESTERN_SHARE = 0.9


def unicode_encoding(start: bytes) -> str | None:
    """What a byte-order mark says, or the zero bytes of UTF-16."""
    marked = next((name for mark, name in _MARKS if start.startswith(mark)), None)
    # Delimiters, digits and line ends have a zero byte in UTF-16, all on the same side.
    even, odd = start[::2].count(0), start[1::2].count(0)
    if not marked and max(even, odd) > len(start) / 8 and min(even, odd) < max(even, odd) / 4:
        return "utf-16-be" if even > odd else "utf-16-le"
    return marked


def is_utf8(data: bytes) -> bool:
    try:
        return data.isascii() or bool(data.decode())
    except UnicodeError:
        return False


def objection_to_cp1252(chunks: Iterable[bytes]) -> str | None:
    """For a file that is not UTF-8. Completes "line 7 is not UTF-8"."""
    found: dict[bytes, None] = {}
    for chunk in chunks:
        if not chunk.isascii():
            runs = re.findall(rb"[A-Za-z\x80-\x9f\xa1-\xff]+", chunk)
            found.update(dict.fromkeys(run for run in runs if not run.isascii()))
            if len(found) > 1000:
                break
    words = list(found)
    if _is_western(words):
        return None
    if sum(map(is_utf8, words)) * 2 >= len(words):
        return ", though others are. Save it all in one `encoding`."
    return (
        ", and the file does not say which code page it is in. "
        f"Pass it as `encoding`{_likely_code_page(words)}."
    )


def _is_western(words: list[bytes]) -> bool:
    if any(map(is_utf8, words)):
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
