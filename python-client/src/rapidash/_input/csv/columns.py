"""A column's type: the first spelling that no block of its cells has refuted."""

import re
from collections.abc import Mapping, Sequence
from functools import partial
from typing import NamedTuple

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv import numbers, times
from rapidash._input.csv.dialects import PADDING
from rapidash._input.csv.spelling import Spelling
from rapidash._input.csv.strings import all_match, blanked, last_bytes, trimmed
from rapidash._input.odd_columns import Ambiguous
from rapidash._input.options import CsvOptions
from rapidash._input.source import Values

# These mean "missing" only among numbers, dates and booleans: NA is also Namibia.
MISSING_WORDS = (
    *("NA", "N/A", "n/a", "na", "N.A.", "n.a.", "<NA>", "NaN", "nan", "NAN", "-nan", "NaT"),
    *("NULL", "null", "Null", "None", "none", "\\N", "-", "--", "?", ".", "\u2013", "\u2014"),
    *("#N/A", "#DIV/0!", "#VALUE!", "#REF!", "#NUM!", "#NAME?", "#NULL!"),
)

# A column of nothing but one of these is empty. NA, None or a dash could still be a value.
_NEVER_VALUES = {"NaN", "nan", "NaT", "<NA>", "NULL", "null", "\\N", "#N/A"}

_TRUE, _FALSE = ["true", "t", "yes", "y", "1"], ["false", "f", "no", "n", "0"]
BOOLEAN_PATTERN = f"^(?i:{'|'.join(_TRUE + _FALSE)})$"
_PROBED_CELLS = 32
_SAMPLE_CELLS = 200


def _booleans(true: list[str], false: list[str], cells: pa.Array) -> pa.Array | None:
    places = pc.index_in(pc.ascii_lower(cells), pa.array(true + false))
    return pc.less(places, len(true)) if places.null_count == cells.null_count else None


def _nothing(cells: pa.Array) -> pa.Array | None:
    return pa.nulls(len(cells)) if cells.null_count == len(cells) else None


def _codes(pattern: str, cells: pa.Array) -> pa.Array | None:
    return cells if all_match(cells, pattern) else None


TEXT = Spelling("text", "", lambda cells: cells)
_EMPTY, _ONLY_WORDS = Spelling("text", "^$", _nothing), Spelling("text", "^$", _nothing)
_GUESSED = [
    _EMPTY,
    _ONLY_WORDS,
    numbers.PLAIN_INTEGERS,
    *(Spelling("text", pattern, partial(_codes, pattern)) for pattern in numbers.CODES),
    *numbers.SPELLINGS,
    *times.SPELLINGS,
    Spelling("boolean", "^(?i:true|false)$", partial(_booleans, _TRUE[:1], _FALSE[:1])),
]
_DECLARED = [
    *_GUESSED[:-1],
    Spelling("boolean", BOOLEAN_PATTERN, partial(_booleans, _TRUE, _FALSE)),
]


class Fit(NamedTuple):
    """How one block was read."""

    spelling: Spelling
    rival: Spelling | None = None
    """One that fits as well, with the other decimal mark or order of day and month."""

    example: str | None = None
    """A cell that the rival gives another value."""


class Column:
    """Any thread may `convert` a block: what it learns only ever adds to the sets here."""

    def __init__(self, name: str, field: int, options: CsvOptions, delimiter: str) -> None:
        self.name, self.field = name, field
        types = options.types
        self.declared = declared = types.get(name) if isinstance(types, Mapping) else types
        self.fits: dict[int, Fit] = {}
        """By block, for the last pass."""

        self.is_settled = False
        self.ambiguity: Ambiguous | None = None
        self.why_text: str | None = None
        self.first_text_block: int | None = None
        """No earlier block holds a cell that made the column text."""

        self.head: Values | None = None
        self.has_text_head = False
        """Then it stays text, whatever follows."""

        self.has_huge_numbers = False
        self._options, self._delimiter = options, delimiter
        self._words = MISSING_WORDS if options.missing is None else ()
        self._given_words: set[str] = set()
        self._usual_words: set[str] = set()
        self._units: set[str] = set()
        self._samples: dict[int, list[str]] = {}
        self._refuted: set[Spelling] = set()
        allowed = [
            each
            for each in (_DECLARED if declared else _GUESSED)
            if (declared in (None, each.type) or each is _EMPTY)
            and not (options.decimal and each.choice in {".", ","} - {options.decimal})
        ]
        # The other order comes last, so that the error can name it.
        allowed.sort(key=lambda each: {each.choice, options.dayfirst} == {True, False})
        self._spellings = [TEXT] if declared == "text" else [*allowed, TEXT]

    @property
    def spelling(self) -> Spelling:
        return next(each for each in self._spellings if each not in self._refuted)

    @property
    def rival(self) -> Spelling | None:
        own = self.spelling
        if own.choice is None or (own.type == "date" and self._options.dayfirst is not None):
            return None
        return next((each for each in self._rivals(own) if each not in self._refuted), None)

    def _rivals(self, own: Spelling) -> list[Spelling]:
        return [
            e for e in self._spellings if e.type == own.type and e.choice not in (None, own.choice)
        ]

    @property
    def example(self) -> str | None:
        examples = (fit.example for _, fit in sorted(self.fits.copy().items()))
        return next(filter(None, examples), None) if self.rival else None

    @property
    def trusts_point(self) -> bool:
        """Among commas, nobody means a thousand by 1.234."""
        is_point = self._delimiter == "," and self.spelling.choice == "."
        return is_point and "." in (self.example or "")

    @property
    def missing_words(self) -> set[str]:
        is_text = self.spelling.type == "text" and self.spelling is not _EMPTY
        return self._given_words | (set() if is_text else self._usual_words)

    @property
    def sample(self) -> list[str]:
        """The first cells that hold something."""
        return self._samples[min(self._samples)] if self._samples else []

    @property
    def may_turn_to_numbers(self) -> bool:
        return self.spelling.type == "text" and self.spelling not in (TEXT, _EMPTY)

    def fits_all_blocks(self) -> bool:
        """Whether every block was read in the way that is left, and tried in its rival's."""
        own, rival = self.spelling, self.rival
        return all(f.spelling is own and rival in (None, f.rival) for f in self.fits.values())

    def choose(self, choice: str | bool | None) -> None:
        kind = self.spelling.type
        self._refuted.update(e for e in self._spellings if e.type == kind and e.choice != choice)

    def keep_exact(self) -> None:
        own = self.spelling
        self.choose(own.choice)
        self._refuted.add(own)

    def as_text(self, cells: pa.Array) -> pa.Array:
        cells, found = without_words(cells, self._options.missing or ())
        self._given_words |= found
        return cells

    def present(self, text: pa.Array) -> pa.Array:
        """The cells as any other type than text sees them."""
        cells, found = without_words(trimmed(text, PADDING), self._words)
        self._usual_words |= found
        if not self.declared and not _NEVER_VALUES.issuperset(found):
            self._refuted.add(_EMPTY)
        if self.declared != "number":
            return cells
        self._units |= numbers.units_of(cells)
        if len(self._units) > 1:
            self._refuted.update(self._spellings[:-1])
            return cells
        return numbers.without_decoration(cells, min(self._units.copy(), default=""))

    def convert_head(self, cells: pa.Array) -> Values:
        self.head = self.convert(cells, 0)
        self.has_text_head = self.spelling is TEXT
        return self.head

    def convert(self, cells: pa.Array, number: int | None = None) -> Values:
        """Reads a block in the first spelling left that fits it. A pass gives its `number`."""
        text = cells = self.as_text(cells)
        if self.ambiguity is not None:
            return self.ambiguity.values(self.present(text))
        probe: list[str] = []
        if self.spelling is not TEXT or (number == 0 and self.declared != "text"):
            cells = self.present(text)
            filled = cells.drop_null() if cells.null_count else cells
            probe = filled[:: len(filled) // _PROBED_CELLS + 1].to_pylist()
            if probe and number is not None and number < min(self._samples, default=number + 1):
                self._samples[number] = filled[:_SAMPLE_CELLS].to_pylist()
        tried = ((each, self._parse(each, cells, probe)) for each in self._spellings)
        own, array = next((each, array) for each, array in tried if array is not None)
        if own.type == "text" and own is not _EMPTY:
            array = text
        if number is not None:
            self.fits[number] = self._fit(own, array, cells, probe)
            if own is TEXT and self.first_text_block is None:
                unread = (
                    n for n in range(number) if n not in self.fits or self.fits[n].spelling is TEXT
                )
                self.first_text_block = next(unread, number)
        return own.values(array)

    def _parse(self, spelling: Spelling, cells: pa.Array, probe: list[str]) -> pa.Array | None:
        if spelling in self._refuted:
            return None
        looks_right = all(map(re.compile(spelling.pattern).match, probe))
        if looks_right and (array := spelling.parse(cells)) is not None:
            return array
        self._refuted.add(spelling)
        return None

    def _fit(self, own: Spelling, array: pa.Array, cells: pa.Array, probe: list[str]) -> Fit:
        if own.type == "number" and not self.has_huge_numbers:
            self.has_huge_numbers = own.numbers_as_text or numbers.are_huge(array)
        if self.trusts_point:  # Spares the slow trial of the comma.
            return Fit(own, self.rival)
        for rival in self._rivals(own) if self.rival else ():
            if self._parse(rival, cells, probe) is not None:
                return Fit(own, rival, _first_that_depends_on_choice(cells, own.type))
        return Fit(own)


def _first_that_depends_on_choice(cells: pa.Array, kind: str) -> str | None:
    if kind == "number":
        depends = pc.match_substring_regex(cells, "[.,]")
    else:
        date = pc.extract_regex(cells, r"^0?(?P<a>\d+)\D+0?(?P<b>\d+)")
        depends = pc.not_equal(date.field("a"), date.field("b"))
    return next(iter(cells.filter(depends).drop_null()[:1].to_pylist()), None)


def without_words(cells: pa.Array, words: Sequence[str]) -> tuple[pa.Array, set[str]]:
    """Makes them missing, and says which were there."""
    if words and not any(word[-1].isdigit() for word in words):
        words = words if (last_bytes(cells) - ord("0") > 9).any() else ()
    if not words or not (is_word := pc.is_in(cells, pa.array(words))).true_count:
        return cells, set()
    return blanked(cells, is_word), set(cells.filter(is_word).unique().to_pylist())
