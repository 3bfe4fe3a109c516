"""The ways in which programs part and quote cells, as patterns for both RE2 and Python."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from rapidash._input.csv.text import Text
from rapidash._input.options import CsvOptions

PADDING = " \t"

_ANY = r"[\x00-\xff]"
# A quote that has not closed by then is taken for a fault.
_LONGEST_CELL = 1 << 26
_LOOK_BACK = 1 << 12


def _hex(*characters: str) -> str:
    return "".join(f"\\x{ord(each):02x}" for each in "".join(characters))


@dataclass(frozen=True)
class Dialect:
    """An empty string stands for no such character."""

    delimiter: str
    quote: str
    escape: str = ""
    escapes_bare: bool = False
    """Spark and DuckDB escape only inside quotes; Python and MySQL also outside."""

    is_lenient: bool = False
    """Whether a cell without quotes may hold one, as in 5" nail."""

    @property
    def padding(self) -> str:
        return PADDING.replace(self.delimiter or "\n", "")

    @property
    def _ends(self) -> str:
        return _hex(self.delimiter, "\r\n")

    @property
    def _escaped(self) -> str:
        """What an escape may stand before. Anywhere else it is a plain character."""
        return f"[{_hex(self.quote, self.escape)}{self._ends if self.escapes_bare else ''}]"

    def _inside(self, escaped: str = _ANY) -> str:
        plain = f"[^{_hex(self.quote, self.escape)}]*"
        pair = _hex(self.quote * 2) + (f"|{_hex(self.escape)}{escaped}" if self.escape else "")
        return f"{plain}(?:(?:{pair}){plain})*"

    def _bare(self, never: str = "", escaped: str = _ANY) -> str:
        """One character of a cell without quotes."""
        if not self.escapes_bare:
            return f"[^{self._ends}{_hex(never)}]"
        return f"(?:[^{self._ends}{_hex(never, self.escape)}]|{_hex(self.escape)}{escaped})"

    @property
    def quoted_cell(self) -> str:
        return _hex(self.quote) + self._inside() + _hex(self.quote) if self.quote else r"\z."

    @property
    def cell_and_end(self) -> str:
        pad = f"[{_hex(self.padding)}]*"
        return rf"(?:{pad}{self.quoted_cell}{pad}|{self._bare()}*)(?:\r\n|[{self._ends}])"

    @property
    def sound_bare_cell(self) -> str:
        if not self.is_lenient:
            return f"^{self._bare(self.quote, f'(?:{self._escaped}|N)')}*$"
        if not self.quote:
            return ""
        # It starts with no quote, or its quotes are pairs that no backslash casts doubt on.
        quote = _hex(self.quote)
        text = rf"(?:[^{quote}]*[^{quote}\\])?"
        return f"^(?:[^{quote}]|(?:{quote}{text}{quote}{text})*$)"

    def escape_sequence(self, in_quotes: bool) -> str | None:
        """Its two groups, joined, are what it stands for."""
        escaped = f"{_hex(self.escape)}({self._escaped})"
        doubled = f"{_hex(self.quote)}({_hex(self.quote)})"
        if in_quotes and self.quote:
            return f"{escaped}|{doubled}" if self.escape else f"(){doubled}"
        return f"(){escaped}" if self.escapes_bare and not in_quotes else None

    def tidy_text(self, pads_bare: bool) -> str:
        """What Arrow reads rightly. It lets an open quote swallow lines, drops every escape, and
        does not say which cells had quotes: so padding may lie outside them, or inside, not both.
        """
        never = self.escape + self.quote
        edge = self._bare(never + self.padding, self._escaped)
        inner = self._bare(self.escape if self.is_lenient else never, self._escaped)
        pad, quote = f"[{_hex(self.padding)}]*", _hex(self.quote)
        inside = self._inside(self._escaped)
        if pads_bare:
            cell = f"{pad}(?:{edge}{inner}*)?"
            edge = f"[^{_hex(never, self.padding)}]"
            inside = f"(?:{edge}(?:{inside}{edge})?)?"
        else:
            cell = f"(?:{edge}(?:{inner}*{edge})?)?"
        cell += f"|{quote}{inside}{quote}" if self.quote else ""
        return rf"\A(?:(?:{cell})[{self._ends}])*\z"

    @property
    def empty_line(self) -> str:
        filler = f"[{_hex(self.delimiter, self.padding, self.quote)}]"
        return rf"(?:\A|[\r\n]){filler}+[\r\n]"

    def has_marks(self, data: bytes) -> bool:
        return any(mark and mark.encode() in data for mark in (self.quote, self.escape))

    def could_mend(self, data: bytes, other: "Dialect") -> bool:
        """Whether this dialect may fit text that the other does not."""
        if self.escape != other.escape and self.escape:
            return self.escape.encode() in data
        return other.has_marks(data)

    def blocks(self, text: Text, start: int, end: int, size: int) -> Iterator[tuple[int, bytes]]:
        """Whole records of about that many bytes, each with its offset. Every one ends its line."""
        wanted = size
        while start < end:
            if start + wanted >= end:
                data = text.read(start, end)
                yield start, data if data.endswith((b"\n", b"\r")) else data + b"\n"
                return
            # Stopping at a line end mostly spares a copy of the block.
            near = start + max(0, wanted - _LOOK_BACK)
            line_end = text.read(near, start + wanted).rfind(b"\n") + 1
            data = text.read(start, near + line_end if line_end else start + wanted)
            length = self._whole_records(data)
            if not length and wanted >= _LONGEST_CELL:
                length = self._whole_lines(data, size) or self._whole_lines(data, len(data))
            if length:
                yield start, data[:length]
            start, wanted = start + length, size if length else 4 * wanted

    def _whole_lines(self, data: bytes, end: int) -> int:
        while end > 0:
            # A carriage return at the very end may have its line feed still to come.
            end = max(data.rfind(b"\n", 0, end), 0) or data.rfind(b"\r", 0, min(end, len(data) - 1))
            if not self.escapes_bare or data[end - 1 : end] != self.escape.encode():
                return end + 1
        return 0

    def _whole_records(self, data: bytes) -> int:
        end = self._whole_lines(data, len(data))
        quote, pad = _hex(self.quote), _hex(self.padding)
        while self.quote and (last := data.rfind(self.quote.encode(), 0, end) + 1):
            # A lone quote after plain text opens no cell, so all before it can be passed over.
            plain = f"[^{self._ends}{pad}{quote}{_hex(self.escape)}]"
            sure = re.compile(f"(?s).*{plain}{quote}(?!{quote})".encode()).match(data, 0, last)
            cell = f"(?<![^{self._ends}])[{pad}]*{quote}{self._inside()}({quote})?"
            cells = list(re.compile(cell.encode()).finditer(data, sure.end() if sure else 0, last))
            if not cells or cells[-1][1]:
                break
            end = self._whole_lines(data, cells[-1].start())
        return end


def dialects_for(delimiter: str, options: CsvOptions) -> list[Dialect]:
    """Those that the options allow. A file has the first that fits all of it."""
    strict = Dialect(delimiter, '"' if options.quote is None else options.quote)
    in_quotes = replace(strict, escape=options.escape or "\\")
    anywhere = replace(in_quotes, escapes_bare=True)
    if options.escape:
        lenient = replace(anywhere, is_lenient=True)
        return [anywhere, in_quotes, lenient] if strict.quote else [lenient]
    lenient = replace(strict, is_lenient=True)
    if not strict.quote:
        return [lenient]
    escaping = [in_quotes, anywhere] if options.escape is None and delimiter != "\\" else []
    unquoted = [replace(lenient, quote="")] if options.quote is None and delimiter == "\t" else []
    return [strict, *escaping, *unquoted, lenient]
