"""Text that looks like numbers or dates, which a rule would order by its characters."""

import functools
import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence

import pyarrow as pa

from rapidash._input.arrow_types import is_unranked_text, without_views
from rapidash._input.source import Source, Unusable

SAMPLED_ROWS = 256

_MONTH = r"(jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)[a-z]*\.?"
_WEEKDAY = r"((mon|tue|wed|thu|fri|sat|sun)[a-z]*,? )?"
_DAY = r"\d{1,2}(st|nd|rd|th)?"
_CLOCK = r"\d{1,3}:\d\d(:\d\d([.,]\d+)?)? ?([ap]\.?m\.?)? ?(z|[a-z]{3,4}|[+-]\d\d(:?\d\d)?)?"
_DATES = (
    r"\d{1,4}(?P<mark>[-/.])\d{1,2}(?P=mark)\d{1,4}",
    r"\d{1,2}[-/](19|20)\d\d|(19|20)\d\d[-/]\d{1,2}",
    rf"{_WEEKDAY}{_DAY}[-/. ]*{_MONTH}[-/, ]*\d{{2,4}}",
    rf"{_WEEKDAY}{_MONTH}[-/ ]*({_DAY}[-/, ]+)?\d{{1,4}}",
)
_LOOKS = {
    "dates": re.compile(rf"({'|'.join(_DATES)})(,?[ t]{_CLOCK})?", re.I),
    "times": re.compile(_CLOCK, re.I),
    "numbers": re.compile(r"[-+(]?[$€£¥]? ?-?[.,]?\d[\d.,' \xa0]*(e[-+]?\d+)? ?[%$€£)-]?", re.I),
}
_ISO = re.compile(r"\d{4}-\d\d(-\d\d([ T]\d\d:\d\d(:\d\d(\.\d+)?)?Z?)?)?|\d\d:\d\d(:\d\d)?")
_NO_VALUE = re.compile(r"|-+|\?|n/?a|nan|nat|null|none|\\n", re.I)


def warn_about(orderings: Iterable[Sequence[str]], sample_of: Callable[[str], list[str]]) -> None:
    """Each ordering has the columns that one rule orders. A sample is empty unless it is text."""
    sample_of = functools.cache(sample_of)
    messages = (
        message
        for names in orderings
        for message in _messages({name: sample_of(name) for name in names})
    )
    for message in dict.fromkeys(messages):
        warnings.warn(message, stacklevel=1)


def text_sample(source: Source, name: str) -> list[str]:
    """The first values of a column of text, which may follow a long run of missing ones."""
    head = SAMPLED_ROWS
    while name in source.names and source.may_hold_text(name):
        (column,) = source.read([name], head)
        if isinstance(column, Unusable) or column.numbers_as_text:
            break
        if not is_unranked_text(column.array.type):
            break
        values = without_views(column.array).cast(pa.large_string()).drop_null()[:SAMPLED_ROWS]
        if len(values) or len(column.array) < head:
            # As bytes, since a file's text need not be valid.
            stored = values.cast(pa.large_binary()).to_pylist()
            return [text.decode(errors="replace") for text in stored]
        head *= 64
    return []


def _messages(samples: Mapping[str, Iterable[str]]) -> list[str]:
    """What to say about the columns of text that one rule orders, from some values of each.

    >>> _messages({"shipped": ["2021-01-15"], "ordered": ["2020-12-30"], "city": ["Oslo"]})
    []
    >>> print(*_messages({"size": ["9", "10", "n/a"]}))  # doctest: +ELLIPSIS
    column 'size' is text that looks like numbers, such as '9'. ...
    """
    suspects = {}
    for name, sample in samples.items():
        texts = [text.strip() for text in sample if len(text) < 64]
        texts = [text for text in texts if not _NO_VALUE.fullmatch(text)]
        for look, pattern in _LOOKS.items():
            alike = [text for text in texts if pattern.fullmatch(text)]
            if 2 * len(alike) > len(texts):
                suspects[name] = look, alike
                break
    if _sort_as_they_read([text for _, alike in suspects.values() for text in alike]):
        return []
    return [
        f"column '{name}' is text that looks like {look}, such as {alike[0]!r}. The rule orders "
        f"it character by character, so that '10' < '9'. Convert it to {look} first."
        for name, (look, alike) in suspects.items()
    ]


def _sort_as_they_read(texts: list[str]) -> bool:
    """ISO 8601 does, as long as all values have one layout."""
    layouts = {re.sub(r"\d", "0", text) for text in texts}
    return len(layouts) == 1 and _ISO.fullmatch(texts[0]) is not None
