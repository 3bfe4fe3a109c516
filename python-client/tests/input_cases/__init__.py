"""Inputs of every kind, each with the values that it must give or the error that it must raise."""

from input_cases import frames, ipc_files  # noqa: F401  Importing a module adds its cases.
from input_cases.builders import CASES, Ranked, Refused, ipc, text
from input_cases.csv_files import CLEAN, SEMICOLONS
from input_cases.files import DELTAS, ROUTES, TABLE

__all__ = [
    "CASES",
    "CLEAN",
    "DELTAS",
    "ROUTES",
    "SEMICOLONS",
    "TABLE",
    "Ranked",
    "Refused",
    "ipc",
    "text",
]
