"""`rapidash audit`."""

import os
import re
from argparse import Namespace
from functools import cached_property, partial
from pathlib import Path
from typing import IO

import numpy as np
import pyarrow as pa

from rapidash import _options
from rapidash._calls.auditing import audit
from rapidash._cli import arguments, files, terminal
from rapidash._display import as_text
from rapidash._display.words import is_missing, listed
from rapidash._engine import session
from rapidash._errors import OptionError
from rapidash._input import READER_OPTIONS, Source, open_source
from rapidash._input.csv.source import CsvSource
from rapidash._output import csv_files, writing
from rapidash._output.arrow_tables import ArrowOriginal
from rapidash._results.audit import Audit, warn_of_unmade
from rapidash._results.ruleset import RuleSet

_OUTPUTS = "cells", "good", "bad", "repaired"

# A spreadsheet runs text that starts with one of these signs, unless all of it is a number.
_FORMULA = re.compile(
    r"(?![-+][\d.,]+([eE][-+]?\d+)?\Z)(\s*[-+=@\uff0b\uff0d\uff1d\uff20]|[\t\r\n])"
)


def run(options: Namespace) -> int:
    path = files.path_of(options.file)
    outputs = arguments.given(options, _OUTPUTS)
    _require_distinct(outputs, [path, *options.rules, *filter(None, [options.against])])
    _options.chance(options.min_confidence, "--min-confidence")
    rules = _rules(options.rules)
    session.current()  # Java starts while the file is read.
    source = open_source(path, **arguments.given(options, READER_OPTIONS))
    settings = arguments.given(options, ["columns", "time_limit", "progress"])
    found = audit(source, rules, against=files.old_rows_of(options), **settings)
    copier = _Copier(found, source, path, options.min_confidence)
    writing.write_all(
        {
            target: partial(getattr(copier, name), writing.format_of(target))
            for name, target in outputs.items()
        }
    )
    terminal.emit(as_text.text(found._blocks(options.min_confidence, as_command=True)))
    return terminal.VIOLATED if len(found.rows) else terminal.OK


def _require_distinct(outputs: dict[str, str], inputs: list[str]) -> None:
    """Each output must be a file of its own, in a known format, that nothing here reads."""
    taken: dict[object, str] = {}
    for name, target in outputs.items():
        flag, path = f"--{name}", Path(os.path.realpath(os.path.expanduser(target)))
        files.require_writable(flag, target, *inputs)
        if writing.format_of(target) is None:
            endings = listed(writing.FORMATS).replace(" and ", " or ")
            raise OptionError(
                f"{flag} takes its format from its ending. End '{target}' in {endings}."
            )
        if path.exists() and not path.is_file():
            raise OptionError(f"{flag} names '{target}', which is no plain file. Name one.")
        for read in inputs:
            if Path(os.path.realpath(os.path.expanduser(read))) in path.parents:
                raise OptionError(
                    f"{flag} would write into the input '{read}'. Choose another path."
                )
        identity = (
            (path.stat().st_dev, path.stat().st_ino) if path.exists() else os.path.normcase(path)
        )
        if (other := taken.setdefault(identity, flag)) != flag:
            raise OptionError(
                f"{other} and {flag} name the same file, '{target}'. Give each its own."
            )


def _rules(paths: list[str]) -> RuleSet | None:
    saved = [RuleSet.load(path) for path in paths]
    if len({rules.nulls for rules in saved}) > 1:
        raise OptionError("the rule files differ in their nulls. Audit with one at a time.")
    return saved[0]._with(dc for rules in saved for dc in rules) if saved else None


class _Copier:
    """Has a method for each output, which is given its format."""

    def __init__(self, found: Audit, source: Source, path: str, min_confidence: float) -> None:
        self._found, self._source, self._min_confidence = found, source, min_confidence
        self._own_format = "tsv" if ".tsv" in Path(path.lower()).suffixes else "csv"

    def good(self, kind: str, file: IO[bytes]) -> None:
        self._rows(kind, file, are_bad=False)

    def bad(self, kind: str, file: IO[bytes]) -> None:
        self._rows(kind, file, are_bad=True)

    def repaired(self, kind: str, file: IO[bytes]) -> None:
        changes, source = self._found._changes(self._min_confidence), self._source
        if isinstance(source, CsvSource) and kind == self._own_format:
            made = csv_files.write_changed(source, file, changes)
        else:
            if isinstance(source, CsvSource) and kind in writing.DELIMITERS:
                changes = [csv_files.as_cells(source, each) for each in changes]
            table, made = ArrowOriginal(self._table(kind)).changed(changes)
            writing.write_table(table, file, kind)
        warn_of_unmade(changes, made)

    def cells(self, kind: str, file: IO[bytes]) -> None:
        """Values of all types share a column, so they are text: in a CSV file's own spelling."""
        cells = self._found.cells
        texts = {
            name: np.array([None if is_missing(v) else str(v) for v in cells[name]], object)
            for name in ("column", "value", "suggestion", "rule")
        }
        if isinstance(source := self._source, CsvSource):
            rows = cells["row"].to_numpy()
            for column in self._found._columns:
                if (name := column.changes.name) in source.names:
                    values = csv_files.cells_at(source, name, rows[column.listed])
                    texts["value"][column.listed] = values
                    new = csv_files.new_cells(source, column.changes)
                    for line, text in zip(column.suggested, new, strict=True):
                        texts["suggestion"][line] = text or texts["suggestion"][line]
        guard = _as_text if kind in writing.DELIMITERS else lambda text: text
        columns = {
            name: pa.array(map(guard, texts[name]), pa.string())
            if name in texts
            else pa.array(cells[name].to_numpy())
            for name in cells.columns
        }
        writing.write_table(pa.table(columns), file, kind)

    def _rows(self, kind: str, file: IO[bytes], are_bad: bool) -> None:
        is_bad = self._found._is_bad()
        if isinstance(self._source, CsvSource) and kind == self._own_format:
            csv_files.write_rows(self._source, file, is_bad == are_bad)
        else:
            writing.write_table(
                ArrowOriginal(self._table(kind)).rows(is_bad == are_bad), file, kind
            )

    def _table(self, kind: str) -> pa.Table:
        if isinstance(self._source, CsvSource) and kind in writing.DELIMITERS:
            return self._source.whole_as_written()
        return self._whole

    @cached_property
    def _whole(self) -> pa.Table:
        return self._source.whole()


def _as_text(cell: str | None) -> str | None:
    return f"'{cell}" if cell and _FORMULA.match(cell) else cell
