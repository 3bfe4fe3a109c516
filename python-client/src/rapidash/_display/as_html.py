"""Blocks as HTML, with no script and nothing to fetch. All text passes through `_escaped`."""

import html
import re
from collections.abc import Sequence
from functools import cache
from importlib import resources
from itertools import zip_longest

from rapidash._display.blocks import (
    Block,
    Card,
    Cell,
    Digest,
    Entry,
    Grid,
    Heading,
    Line,
    Meter,
    Note,
    RuleList,
    Strips,
    Verbatim,
)
from rapidash._display.words import printable, printable_lines

# The last two keep a notebook from reading what lies between two dollar signs as mathematics.
_CLASSES = "rapidash tex2jax_ignore mathjax_ignore"

_SHADES = 8  # As in the style sheet.

_PAGE = """<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta name="color-scheme" content="light dark">
<title>{title}</title>
<style>
body {{ max-width: 1100px; margin: 32px auto; padding: 0 20px; }}
body > .rapidash > .rd-heading:first-child b {{ font-size: 22px; }}
.rd-card {{ break-inside: avoid; }}
</style>
</head>
<body>
{body}
</body>
</html>
"""


def fragment(blocks: Sequence[Block]) -> str:
    return f'<style>{_style()}</style>\n<div class="{_CLASSES}">{_all(blocks)}</div>'


def page(title: str, blocks: Sequence[Block]) -> str:
    return _PAGE.format(title=_escaped(title), body=fragment(blocks))


@cache
def _style() -> str:
    sheet = resources.files("rapidash._display").joinpath("style.css").read_text("utf-8")
    return " ".join(re.sub(r"/\*.*?\*/", "", sheet).split())


def _escaped(text: str) -> str:
    return html.escape(printable(text), quote=False)


def _all(blocks: Sequence[Block]) -> str:
    return "\n".join(map(_block, blocks))


def _block(block: Block) -> str:
    match block:
        case Heading(title, badge, facts):
            parts = [f"<b>{_escaped(title)}</b>"]
            if badge:
                text = _escaped(badge.text)
                parts.insert(0, f'<span class="rd-badge rd-{badge.tone}">{text}</span>')
            if facts:
                parts.append(_faint(" · ".join(facts)))
            return f'<div class="rd-heading">{" ".join(parts)}</div>'
        case Note(text, has_code):
            safe = _escaped(text)
            marked_up = re.sub(r"`([^`]+)`", r"<code>\1</code>", safe) if has_code else safe
            return f'<div class="rd-note">{marked_up}</div>'
        case Verbatim(text, has_lines):
            safe = html.escape(printable_lines(text), quote=False) if has_lines else _escaped(text)
            return f"<pre>{safe}</pre>"
        case Meter(sizes):
            spans = (
                f'<span class="rd-{tone}" style="flex:{100 * size:.1f}"></span>'
                for size, tone in sizes
                if size > 0
            )
            return f'<div class="rd-meter">{"".join(spans)}</div>'
        case Grid():
            return _grid(block)
        case Strips():
            return _strips(block)
        case RuleList(groups):
            bodies = (
                f'<tbody><tr><th colspan="2">{_escaped(title)}</th></tr>'
                f"{''.join(map(_entry, entries))}</tbody>"
                for title, entries in groups
            )
            return f'<table class="rd-rules">{"".join(bodies)}</table>'
        case Digest(sections):
            return "".join(
                f'<table class="rd-digest"><tr><th colspan="2">{_escaped(title)}</th></tr>'
                f"{''.join(map(_digest_line, lines))}</table>"
                for title, lines in sections
            )
        case Card(tone, blocks):
            return f'<div class="rd-card rd-{tone}">{_all(blocks)}</div>'


def _faint(text: str) -> str:
    return f'<span class="rd-faint">{_escaped(text)}</span>'


def _entry(entry: Entry) -> str:
    remark = f' <span class="rd-badge">{_escaped(entry.remark)}</span>' if entry.remark else ""
    return (
        f"<tr><td>{_escaped(entry.sentence)}{remark}</td>"
        f"<td><code>{_escaped(entry.formula)}</code></td></tr>\n"
    )


def _digest_line(line: Line) -> str:
    lead = f"<code>{_escaped(line.lead)}</code>" if line.is_code else _escaped(line.lead)
    if line.is_column:
        return f'<tr><td class="rd-label">{lead}</td><td>{_escaped(line.detail)}</td></tr>\n'
    return f'<tr><td class="rd-lead">{lead}</td><td>{_faint(line.detail)}</td></tr>\n'


def _grid(grid: Grid) -> str:
    header = "".join(f"<th>{_escaped(name)}</th>" for name in grid.header)
    bodies = "".join(
        f"<tbody>{''.join(map(_line, group))}{_remarks(remarks, len(grid.header))}</tbody>"
        for group, remarks in zip_longest(grid.groups, grid.remarks, fillvalue=())
    )
    return (
        '<div class="rd-scroll"><table class="rd-grid">'
        f"<thead><tr>{header}</tr></thead>{bodies}</table></div>"
    )


def _remarks(remarks: Sequence[tuple[str, str]], columns: int) -> str:
    lines = "".join(
        f"<div>{_escaped(claim and claim + ' ')}{_faint(reason)}</div>" for claim, reason in remarks
    )
    return lines and f'<tr><td></td><td class="rd-why" colspan="{columns - 1}">{lines}</td></tr>'


def _strips(block: Strips) -> str:
    def spans(shades: Sequence[int]) -> str:
        return "".join(f'<i style="--n:{shade}"></i>' if shade else "<i></i>" for shade in shades)

    lines = "".join(
        f"<tr><td>{_escaped(strip.name)}</td><td>{_faint(strip.total)}</td>"
        f'<td><div class="rd-strip">{spans(shades)}</div></td></tr>\n'
        for strip, shades in zip(block.strips, block.shades(_SHADES), strict=True)
    )
    header = f'<th colspan="2">{_escaped(block.subject)}</th><th>{_escaped(block.axis)}</th>'
    return f'<table class="rd-strips"><tr>{header}</tr>{lines}</table>'


def _line(cells: Sequence[Cell]) -> str:
    return f"<tr>{''.join(map(_cell, cells))}</tr>"


def _cell(cell: Cell) -> str:
    text = _faint(cell.text) if cell.is_faint else _escaped(cell.text)
    return f"<td><mark>{text}</mark></td>" if cell.is_marked else f"<td>{text}</td>"
