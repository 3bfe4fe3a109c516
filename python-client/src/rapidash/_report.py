"""The outcome of checking many rules."""

from collections.abc import Sequence

import pandas as pd

from rapidash._errors import ViolationError
from rapidash._results import Finding


class Report:
    """What `check` found. It is true when every rule passed."""

    __module__ = "rapidash"

    def __init__(
        self, findings: Sequence[Finding], rows: int | None, nulls: str, tolerance: float
    ) -> None:
        self._findings = tuple(findings)
        self._rows = rows
        self._nulls = nulls
        self._tolerance = tolerance

    @property
    def passed(self) -> bool:
        """Whether every rule passed."""
        return all(finding.passed for finding in self._findings)

    def __bool__(self) -> bool:
        return self.passed

    def to_pandas(self) -> pd.DataFrame:
        """A row for each rule: its text, `passed`, its `violations`, and the `rows` in them.

        The counts are missing for a rule that does not fit the table.
        """
        counts = "Int64" if any(finding.error for finding in self._findings) else "int64"
        return pd.DataFrame(
            {
                "rule": pd.Series([str(finding.dc) for finding in self._findings], dtype=str),
                "passed": pd.Series([finding.passed for finding in self._findings], dtype=bool),
                "violations": pd.Series([f.violations for f in self._findings], dtype=counts),
                "rows": pd.Series([finding.rows for finding in self._findings], dtype=counts),
            }
        )

    def raise_if_violated(self) -> None:
        """Raises `ViolationError`, naming the rules and rows, unless every rule passed."""
        if not self.passed:
            raise ViolationError("\n".join(str(f.dc) for f in self._findings if not f.passed))
