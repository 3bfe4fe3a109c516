"""How well `audit` with no rules finds and mends the known errors of four public tables."""

import pandas as pd

import rapidash
from benchmarks import storage
from benchmarks.report import ABSENT, Report, yes

_NAMED = 0.5
_SURE = 0.9
_SURE_PRECISION = 0.85

# The least F1 of finding, the least precision, and the least F1 of repair.
_TARGETS = {
    "hospital": (0.90, 0.0, 0.85),
    "flight_times": (0.85, 0.0, 0.66),
    "facilities": (0.95, 0.0, 0.94),
    "tax50k": (0.50, 0.9, 0.0),
}


def _read(name: str) -> pd.DataFrame:
    path = storage.public_folder() / f"{name}.csv"
    return pd.read_csv(path, dtype=str, keep_default_na=False, na_values=[""])


def _f1(right: int, claimed: int, errors: int) -> float:
    return 2 * right / (claimed + errors)


def run(report: Report) -> None:
    headings = ("Errors", "Precision", "Recall", "F1", "Repair F1", "Precision from 0.9")
    report.table("Wrong cells", "Table", *headings, "Targets", "Met")
    for name, (finding, least_precision, mending) in _TARGETS.items():
        if not (storage.public_folder() / f"{name}.csv").exists():
            report.row(name, ABSENT)
            continue
        frame = _read(name)
        truth = {(int(row), column): value for row, column, value in _read(f"{name}_errors").values}
        found = rapidash.audit(frame, progress=False)
        cells = found.cells
        is_error = pd.Series(
            [cell in truth for cell in zip(cells["row"], cells["column"], strict=True)]
        )
        named, sure = (
            is_error[cells["confidence"].to_numpy() >= least] for least in (_NAMED, _SURE)
        )
        repaired = found.repair(_NAMED)
        changed = int((repaired.fillna("") != frame.fillna("")).to_numpy().sum())
        mended = sum(repaired.at[row, column] == value for (row, column), value in truth.items())
        f1, repair = _f1(named.sum(), len(named), len(truth)), _f1(mended, changed, len(truth))
        figures = named.mean(), named.sum() / len(truth), f1, repair, sure.mean()
        wanted = zip(("F1", "precision", "repair"), _TARGETS[name], strict=True)
        report.row(
            *(name, f"{len(truth):,}", *(f"{figure:.3f}" for figure in figures)),
            ", ".join(f"{what} {least}" for what, least in wanted if least),
            yes(
                f1 >= finding
                and named.mean() >= least_precision
                and repair >= mending
                and sure.mean() >= _SURE_PRECISION
            ),
        )
