"""`rapidash discover`."""

import json
import math
import sys
from argparse import Namespace
from collections.abc import Iterable

from rapidash._calls.discovery import discover
from rapidash._cli import files, terminal
from rapidash._cli.arguments import given
from rapidash._display.digest import remarks
from rapidash._display.searches import extent, left_out
from rapidash._display.words import plural, printable
from rapidash._errors import RapidashError
from rapidash._results.dc import DC
from rapidash._results.discovery import Discovery

_SEARCH_OPTIONS = tuple(discover.__kwdefaults__ or ())


class _ReaderGone(Exception):
    """Nobody reads the rules, and they are not to be saved."""


class _Printer:
    def __init__(self, options: Namespace) -> None:
        self.shown: dict[DC, None] = {}
        self._options = options

    def show(self, rules: Iterable[DC]) -> None:
        """Prints those that it has not printed yet."""
        for dc in rules:
            if dc not in self.shown:
                self.shown[dc] = None
                if not terminal.emit(self._text(dc)) and self._options.save is None:
                    raise _ReaderGone

    def _text(self, dc: DC) -> str:
        if self._options.json:
            return json.dumps(described(dc))
        if sys.stdout is None or not sys.stdout.isatty():
            return printable(str(dc))
        notes = f" ({', '.join(remarks(dc))})" if remarks(dc) else ""
        return f"{printable(dc.explain())}{notes}\n    {printable(dc.statement or str(dc))}"


def run(options: Namespace) -> int:
    files.require_writable("--save", options.save, options.file)
    printer = _Printer(options)
    with discover(files.data_of(options), **given(options, _SEARCH_OPTIONS)) as search:
        try:
            status = _follow(search, printer, options.all)
        except _ReaderGone:
            return terminal.OK
    terminal.say(_summary(search, list(printer.shown), status))
    if options.save is not None:
        rules = search.found._with(printer.shown)
        files.save_rules(rules, options.save, even_if_empty=search.complete)
    return status


def _follow(search: Discovery, printer: _Printer, everything: bool) -> int:
    """Prints the rules as they come, and also those in hand if the search ends early."""
    status = terminal.OK
    try:
        if everything:
            printer.show(search)
        else:
            # A rule can imply an earlier one of its own level, so a level is printed when done.
            for rules in search._by_level():
                printer.show(rules.meaningful().cover())
            search.collect()
    except KeyboardInterrupt:
        status = terminal.INTERRUPTED
    except RapidashError as error:
        terminal.show_error(error)
        status = terminal.ERROR
    search.close()
    try:
        if everything:
            printer.show(search.found)
        elif not search.complete:
            printer.show(search.found.meaningful().cover())
    except KeyboardInterrupt:  # What is printed is still saved.
        status = terminal.INTERRUPTED
    return status


def _summary(search: Discovery, shown: list[DC], status: int) -> str:
    found, asked = search.found, search._options
    said = [f"{plural(len(shown), 'rule')}."]
    if status == terminal.INTERRUPTED:
        said.append("Interrupted.")
    elif status == terminal.OK and not search.complete:
        said.append("Stopped at the time limit.")
    said.append(extent(search.level, search.complete, asked.max_predicates, asked.sampled()))
    omitted = set(found).difference(shown)
    coincidences = sum(dc.meaningful is False for dc in omitted)
    if omitted:
        said.append(f"{left_out(coincidences, len(omitted) - coincidences)} --all prints them.")
    if search.complete and not shown and not found.tolerance:
        said.append("If a few rows may be wrong, try --tolerance 0.01.")
    if status == terminal.OK:
        said.append("'rapidash learn' gives just the few rules worth keeping.")
    return " ".join(said)


def described(dc: DC) -> dict[str, object]:
    expected = dc.expected_violations
    return {
        "rule": str(dc),
        "kind": dc.kind,
        "explanation": dc.explain(),
        "columns": dc.columns,
        "meaningful": dc.meaningful,
        "expected_violations": expected if expected is None or math.isfinite(expected) else None,
        "exceptions": dc.exceptions,
    }
