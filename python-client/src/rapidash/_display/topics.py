"""The headings that rules are shown under. The engine says which topic a rule has."""

from collections.abc import Sequence

from rapidash._display.blocks import Block, Note
from rapidash._display.shown import Rule

_TITLES = {
    "key": "Keys",
    "formula": "Formulas",
    "dependency": "Dependencies",
    "condition": "Conditions",
    "order": "Order rules",
    "sorted": "Sorted columns",
    "comparison": "Comparisons within a row",
    "row": "Row rules",
    "general": "Other rules",
    "constant": "Constant columns",
    "empty": "Empty columns",
    **dict.fromkeys(["filled", "list", "range", "pattern", "column"], "Column rules"),
}


def of(dc: Rule) -> str:
    """A rule that release 0.1 pickled has only its kind."""
    return str(dc._facts.get("topic", dc.kind))


def grouped(rules: Sequence[Rule], most: int | None) -> list[tuple[str, list[Rule]]]:
    """The first rules under each heading, so that a common topic does not crowd out a rare one."""
    groups: dict[str, list[Rule]] = {title: [] for title in _TITLES.values()}
    for dc in rules:
        groups[_TITLES[of(dc)]].append(dc)
    each = len(rules) if most is None else most
    while most is not None and sum(min(each, len(group)) for group in groups.values()) > most:
        each -= 1
    return [
        (counted(title, min(each, len(group)), len(group)), group[:each])
        for title, group in groups.items()
        if group
    ]


def counted(title: str, shown: int, total: int) -> str:
    return f"{title} ({shown:,} of {total:,})" if shown < total else f"{title} ({total:,})"


def more(hidden: int, lists_all: str) -> list[Block]:
    text = f"{hidden:,} more did not fit here: `{lists_all}` lists them all."
    return [Note(text)] if hidden else []
