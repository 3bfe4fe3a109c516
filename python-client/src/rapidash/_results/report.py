"""The outcome of checking many rules."""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import Any

from rapidash import _options
from rapidash._display import as_html, as_text
from rapidash._display.blocks import Block
from rapidash._display.shown import Finding
from rapidash._display.violations import headline, of_report
from rapidash._errors import DataError, OptionError, ViolationError
from rapidash._pandas import pd


class Report:
    """What `check` found. It is true when every rule passed."""

    __module__ = "rapidash"
    # For a report that release 0.1 pickled.
    _rows_needed = 0
    _old_rows: int | None = None
    _file: str | None = None

    def __init__(
        self,
        findings: Sequence[Finding],
        rows: int | None,
        nulls: str,
        tolerance: float,
        rows_needed: int = 0,
        old_rows: int | None = None,
        file: str | None = None,
    ) -> None:
        """`rows_needed` is 0 unless the table has too few."""
        self._findings = tuple(findings)
        self._rows = rows
        self._nulls = nulls
        self._tolerance = tolerance
        self._rows_needed = rows_needed
        self._old_rows = old_rows
        self._file = file

    @property
    def passed(self) -> bool:
        """Whether the table has enough rows, and every rule passed."""
        return not self._rows_needed and all(finding.passed for finding in self._findings)

    def __bool__(self) -> bool:
        return self.passed

    def to_pandas(self, details: bool = False) -> pd.DataFrame:
        """A row for each rule: its text, `passed`, its `violations`, and the `rows` in them.

        The counts are missing for a rule that does not fit the table.

        Args:
            details: Adds `name`, `explanation`, `outcome` (passed, tolerated, violated, nothing to
                check, or not checked), `exceptions` (the rows to remove for the rule to hold) and
                `checked` (the rows that had the values that the rule needs).
        """
        counts = "Int64" if any(finding.error for finding in self._findings) else "int64"
        frame = pd.DataFrame(
            {
                "rule": pd.Series([str(finding.dc) for finding in self._findings], dtype=str),
                "passed": pd.Series([finding.passed for finding in self._findings], dtype=bool),
                "violations": pd.Series([f.violations for f in self._findings], dtype=counts),
                "rows": pd.Series([finding.rows for finding in self._findings], dtype=counts),
            }
        )
        if not _options.flag(details, "details"):
            return frame
        return frame.assign(
            name=pd.Series([finding.dc.name for finding in self._findings], dtype=object),
            explanation=pd.Series([finding.dc.explain() for finding in self._findings], dtype=str),
            outcome=pd.Series([finding.outcome for finding in self._findings], dtype=str),
            exceptions=pd.Series([finding.exceptions for finding in self._findings], dtype="Int64"),
            checked=pd.Series([finding.checked for finding in self._findings], dtype=counts),
        )

    def to_html(self, path: str | os.PathLike[str] | None = None) -> str:
        """The whole report as a page that needs no other file. Also written to `path`, if given."""
        return self._page(path)

    def _blocks(self, **extent: Any) -> list[Block]:
        return of_report(
            self._findings,
            self._rows,
            self._nulls,
            self._tolerance,
            self._rows_needed,
            old_rows=self._old_rows,
            **extent,
        )

    def _page(self, path: str | os.PathLike[str] | None, **extent: Any) -> str:
        blocks = self._blocks(whole=True, file=self._file, **extent)
        title = f"{self._file or 'Rapidash'}: {headline(self._findings, self._rows_needed)}"
        page = as_html.page(title, blocks)
        if path is not None:
            _write(path, page)
        return page

    def raise_if_violated(self) -> None:
        """Raises `ViolationError`, naming the rules and rows, unless every rule passed."""
        __tracebackhide__ = True  # pytest then points at the caller's line.
        if not self.passed:
            raise ViolationError(as_text.text(self._blocks(as_error=True)))

    def __repr__(self) -> str:
        return as_text.text(self._blocks())

    def _repr_html_(self) -> str:
        return as_html.fragment(self._blocks(file=self._file))


def _write(path: object, page: str) -> None:
    if not isinstance(path, str | os.PathLike):
        raise OptionError(f"path must name the file to write, not {path!r}.")
    try:
        with open(os.path.expanduser(path), "w", encoding="utf-8") as file:
            file.write(page)
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", None) or error
        raise DataError(
            f"cannot write '{os.fsdecode(path)}': {reason}. Choose another path."
        ) from None
