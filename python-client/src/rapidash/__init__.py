"""Fast, exact verification and discovery of denial constraints."""

from rapidash import _head_start  # noqa: F401
from rapidash._calls.auditing import audit
from rapidash._calls.discovery import discover
from rapidash._calls.learning import learn
from rapidash._calls.loading import load
from rapidash._calls.plotting import plot
from rapidash._calls.spark import spark_jar
from rapidash._calls.verification import (
    blame,
    check,
    count_violations,
    suspects,
    verify,
    violations,
)
from rapidash._engine.session import configure, shutdown
from rapidash._errors import (
    ConstraintError,
    DataError,
    EngineError,
    LimitError,
    OptionError,
    RapidashError,
    ViolationError,
)
from rapidash._results.audit import Audit
from rapidash._results.dc import DC
from rapidash._results.discovery import Discovery
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet
from rapidash._results.table import Table
from rapidash._results.verdict import Verdict

__version__ = "0.2.0"

__all__ = [
    "DC",
    "Audit",
    "ConstraintError",
    "DataError",
    "Discovery",
    "EngineError",
    "LimitError",
    "OptionError",
    "RapidashError",
    "Report",
    "RuleSet",
    "Table",
    "Verdict",
    "ViolationError",
    "audit",
    "blame",
    "check",
    "configure",
    "count_violations",
    "discover",
    "learn",
    "load",
    "plot",
    "shutdown",
    "spark_jar",
    "suspects",
    "verify",
    "violations",
]
