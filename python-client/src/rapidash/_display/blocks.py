"""The parts of a display. Their text is raw: the writers escape it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Literal

Tone = Literal["good", "bad", "warn", "plain"]


@dataclass(frozen=True)
class Badge:
    text: str
    tone: Tone = "plain"


@dataclass(frozen=True)
class Heading:
    title: str
    badge: Badge | None = None
    facts: Sequence[str] = ()


@dataclass(frozen=True)
class Note:
    text: str
    """The project's own words, with code between backticks."""
    has_code: bool = True
    """False where it quotes users' text, whose backticks are only characters."""


@dataclass(frozen=True)
class Verbatim:
    """A formula, or an error whose lines point at each other."""

    text: str
    has_lines: bool = False


@dataclass(frozen=True)
class Meter:
    """A bar whose parts have these sizes. It repeats what the words say, so text leaves it out."""

    parts: Sequence[tuple[float, Tone]]


@dataclass(frozen=True)
class Cell:
    text: str
    is_marked: bool = False
    is_faint: bool = False


@dataclass(frozen=True)
class Grid:
    header: Sequence[str]
    groups: Sequence[Sequence[Sequence[Cell]]]
    """Lines that belong together, such as the two rows of a violation."""
    remarks: Sequence[Sequence[tuple[str, str]]] = ()
    """For each group, if any has some: claims and their reasons, which stand below its lines."""


@dataclass(frozen=True)
class Strip:
    name: str
    total: str
    counts: Sequence[int]


@dataclass(frozen=True)
class Strips:
    """Counts along one axis as shades, all on the same scale."""

    subject: str
    axis: str
    strips: Sequence[Strip]

    def shades(self, levels: int) -> list[list[int]]:
        """From 0 to `levels`. Only a count of zero has none."""
        most = max(max(strip.counts) for strip in self.strips)
        return [[-(-levels * count // most) for count in strip.counts] for strip in self.strips]


@dataclass(frozen=True)
class Entry:
    sentence: str
    formula: str
    remark: str = ""


@dataclass(frozen=True)
class RuleList:
    groups: Sequence[tuple[str, Sequence[Entry]]]


@dataclass(frozen=True)
class Line:
    lead: str
    detail: str
    is_code: bool = True
    is_column: bool = False
    """Whether the lead is only a name, and the detail is what matters."""


@dataclass(frozen=True)
class Digest:
    """Titled sections that have one line for each item."""

    sections: Sequence[tuple[str, Sequence[Line]]]


@dataclass(frozen=True)
class Card:
    tone: Tone
    blocks: Sequence["Block"]


Block = Heading | Note | Verbatim | Meter | Grid | Strips | RuleList | Digest | Card
