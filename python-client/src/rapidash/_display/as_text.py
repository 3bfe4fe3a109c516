"""Blocks as plain text, which holds no control character but its own line breaks."""

import unicodedata
from collections.abc import Iterator, Sequence
from itertools import accumulate

from rapidash._display.blocks import (
    Block,
    Card,
    Cell,
    Digest,
    Grid,
    Heading,
    Line,
    Note,
    RuleList,
    Strips,
    Verbatim,
)
from rapidash._display.words import printable

_INDENT = "  "
_SHADES = "·░▒▓█"
_ALIGNED_WIDTH = 68  # A longer lead has its detail on the next line.


def text(blocks: Sequence[Block]) -> str:
    return "\n".join(printable(line).rstrip() for block in blocks for line in _lines(block))


def _lines(block: Block) -> Iterator[str]:
    match block:
        case Heading(title, badge, facts):
            label = f"{badge.text.upper()}  " if badge else ""
            yield label + title + (f" ({', '.join(facts)})" if facts else "")
        case Note(words):
            yield words
        case Verbatim(words, has_lines):
            yield from words.split("\n") if has_lines else [words]
        case Grid():
            yield from _grid(block)
        case Strips(subject, axis, strips):
            drawn = ("".join(_SHADES[n] for n in own) for own in block.shades(len(_SHADES) - 1))
            rows = [
                [Cell(strip.name), Cell(strip.total), Cell(shades)]
                for strip, shades in zip(strips, drawn, strict=True)
            ]
            yield from ("", *_grid(Grid([subject, "", axis], [rows])), "")
        case RuleList(groups):
            for title, entries in groups:
                yield from ("", title)
                for entry in entries:
                    yield _INDENT + entry.sentence + (f" ({entry.remark})" if entry.remark else "")
                    yield 2 * _INDENT + entry.formula
        case Digest(sections):
            for title, lines in sections:
                yield from ("", title, *_aligned(lines))
        case Card(_, [first, *others]):
            yield from ("", *_lines(first))
            yield from (_INDENT + line for other in others for line in _lines(other))


def _aligned(lines: Sequence[Line]) -> Iterator[str]:
    widths = [_width(printable(line.lead)) for line in lines]
    edge = max((width for width in widths if width <= _ALIGNED_WIDTH), default=0)
    for line, width in zip(lines, widths, strict=True):
        if width <= edge:
            yield f"{_INDENT}{line.lead}{' ' * (edge - width)}   {line.detail}"
        else:
            yield _INDENT + line.lead
            yield from [f"{_INDENT}{' ' * edge}   {line.detail}"] if line.detail else []


def _grid(grid: Grid) -> Iterator[str]:
    """A marked cell stands in brackets."""
    rows = [list(grid.header)] + [
        [f"[{cell.text}]" if cell.is_marked else cell.text for cell in line]
        for group in grid.groups
        for line in group
    ]
    rows = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(_width, column)) for column in zip(*rows, strict=True)]
    ends = accumulate(map(len, grid.groups))
    remarks = dict(zip(ends, grid.remarks, strict=False))
    for number, row in enumerate(rows):
        padded = (c + " " * (width - _width(c)) for c, width in zip(row, widths, strict=True))
        yield _INDENT + "  ".join(padded)
        yield from (3 * _INDENT + " ".join(remark).lstrip() for remark in remarks.get(number, ()))


def _width(cell: str) -> int:
    """In a terminal's columns."""
    return sum(
        2 if unicodedata.east_asian_width(character) in "WF" else 1
        for character in cell
        if not unicodedata.combining(character)
    )
