"""What a column's own cells leave open, and why a column that looks like numbers is text."""

import re
from collections.abc import Iterable

import pyarrow as pa
import pyarrow.compute as pc

from rapidash._input.csv import numbers, times
from rapidash._input.csv.columns import BOOLEAN_PATTERN, Column
from rapidash._input.odd_columns import Ambiguous

LEADING_ZERO = r"0\d+"


def shown_choices(columns: Iterable[Column], kind: str) -> set[str | bool]:
    """The decimal marks, or the orders of day and month, that some column cannot do without."""
    own = [column.spelling for column in columns if not column.rival]
    return {each.choice for each in own if each.type == kind and each.choice is not None}


def settle_ambiguity(column: Column, example: str, shown: set[str | bool], delimiter: str) -> None:
    if len(shown) == 1:
        column.choose(*shown)
    elif column.spelling.type == "date":
        if re.match(r"\d+\.", example):  # Nobody writes the month first with dots.
            column.choose(True)
        else:
            column.ambiguity = Ambiguous(
                f"has dates such as {example!r}, which may have the day or the month first. "
                "Pass dayfirst=True or dayfirst=False, or `types` if they are text"
            )
    # Spreadsheets turn to semicolons exactly where the comma is the decimal mark.
    elif delimiter != ";" if "." in example else delimiter == "," and not shown:
        column.choose(".")
    else:
        column.ambiguity = Ambiguous(
            f"has numbers such as {example!r}, which may be a fraction or have a thousands "
            "separator. Pass decimal='.' or decimal=','"
        )


def make_floats_exact(columns: list[Column]) -> bool:
    """If need be: a float is only near what its cell spells, and would not equal an exact one."""
    numeric = [column for column in columns if column.spelling.type == "number"]
    floats = [column for column in numeric if column.spelling in numbers.FLOATS]
    others = [column for column in numeric if column not in floats]
    has_fractions = any(column.spelling in numbers.EXACT_FRACTIONS for column in others)
    has_huge = any(column.has_huge_numbers for column in others)
    if not has_fractions and not (has_huge and any(each.has_huge_numbers for each in floats)):
        return False
    for column in floats:
        column.keep_exact()
    return bool(floats)


def why_text(
    column: Column, blocks: Iterable[tuple[int, pa.Array]], decimal: str | None
) -> str | None:
    """Looks in the blocks, each with its first row, for a cell that is unlike the first ones."""
    if not column.declared and not re.search(r"\d", "".join(column.sample)):
        return None
    sample = pa.array(column.sample, pa.string())

    def share(pattern: str) -> float:
        return float(pc.match_substring_regex(sample, pattern).true_count / max(1, len(sample)))

    patterns = {
        "number": [numbers.pattern(mark) for mark in decimal or ".,"],
        "date": times.DATE_PATTERNS,
        "time": [times.TIME_PATTERN],
        "boolean": [BOOLEAN_PATTERN],
    }
    kind = column.declared
    if not kind:
        if share(numbers.WITH_UNIT) > 0.5:
            return f"its numbers have units, as in {sample[0].as_py()!r}"
        looks = {"number": f"^{LEADING_ZERO}$|" + "|".join(patterns["number"])}
        looks["date"] = re.sub(r"\?P<\w+>", "?:", "|".join(patterns["date"]))
        if not (kind := next((k for k, pattern in looks.items() if share(pattern) > 0.5), None)):
            return None
    usual = max(patterns[kind], key=share)
    for first_row, cells in blocks:
        cells = column.present(column.as_text(cells))
        if (row := pc.index(pc.match_substring_regex(cells, usual), False).as_py()) >= 0:
            return f"row {first_row + row} holds {cells[row].as_py()[:40]!r}"
    if kind == "number":
        return "it mixes decimal marks or units"
    return (
        "it has a day or an hour that does not exist, has too many decimals for its year, "
        "or mixes spellings or zoned and local times"
    )
