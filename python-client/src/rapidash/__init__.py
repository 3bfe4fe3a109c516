"""Fast, exact verification and discovery of denial constraints."""

from rapidash._dc import DC
from rapidash._discovery import Discovery, discover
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
from rapidash._plot import plot
from rapidash._report import Report
from rapidash._results import Verdict
from rapidash._ruleset import RuleSet
from rapidash._spark import spark_jar
from rapidash._table import Table, load
from rapidash._verification import blame, check, count_violations, suspects, verify, violations

__version__ = "0.1.0"

__all__ = [
    "DC",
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
    "blame",
    "check",
    "configure",
    "count_violations",
    "discover",
    "load",
    "plot",
    "shutdown",
    "spark_jar",
    "suspects",
    "verify",
    "violations",
]
