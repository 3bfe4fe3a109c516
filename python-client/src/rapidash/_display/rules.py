"""The displays of one rule and of many."""

from collections.abc import Sequence

from rapidash._display.blocks import Badge, Block, Entry, Heading, Note, RuleList, Verbatim
from rapidash._display.shown import Rule
from rapidash._display.words import clip, plural, settings, tolerated

_MOST_RULES = 40
_RULE_WIDTH = 500
_NAME_WIDTH = 100

_KINDS = {
    "key": "Keys",
    "constant": "Constant columns",
    "empty": "Empty columns",
    "dependency": "Dependencies",
    "order": "Order rules",
    "sorted": "Sorted columns",
    "row": "Row rules",
    "general": "Other rules",
}


def sentence(dc: Rule) -> str:
    """Led by the rule's name, if it has one."""
    name = f"{clip(dc.name, _NAME_WIDTH)}: " if dc.name else ""
    return name + clip(dc.explain(), _RULE_WIDTH)


def formula(dc: Rule) -> str:
    return clip(dc.statement or str(dc), _RULE_WIDTH)


def both_spellings(dc: Rule) -> list[Block]:
    return [Verbatim(text) for text in dict.fromkeys([formula(dc), clip(str(dc), _RULE_WIDTH)])]


def remarks(dc: Rule) -> list[str]:
    """What should make a reader careful, and why the rule is believed."""
    said = ["may be a coincidence"] if dc.meaningful is False else []
    said += [plural(dc.exceptions, "exception")] if dc.exceptions else []
    said += [] if dc.tolerance is None else [tolerated(dc.tolerance)]
    evidence = dc._facts.get("evidence")
    return said + ([clip(evidence, _RULE_WIDTH)] if evidence else [])


def of_rule(dc: Rule) -> list[Block]:
    return [Heading(sentence(dc), Badge(dc.kind), remarks(dc)), *both_spellings(dc)]


def of_rule_set(
    rules: Sequence[Rule], nulls: str, tolerance: float, min_rows: int = 0
) -> list[Block]:
    title = f"RuleSet of {plural(len(rules), 'rule')}"
    size = [f"at least {plural(min_rows, 'row')}"] if min_rows else []
    blocks: list[Block] = [Heading(title, facts=settings(nulls, tolerance) + size)]
    blocks += by_kind(sorted(rules, key=lambda dc: dc.meaningful is False), "to_pandas()")
    if chance := sum(dc.meaningful is False for dc in rules):
        blocks.append(Note(f"`meaningful()` drops {plural(chance, 'likely coincidence')}."))
    return blocks


def by_kind(rules: Sequence[Rule], lists_all: str) -> list[Block]:
    """The first rules of each kind, so that a common kind does not crowd out a rare one."""
    kinds = {kind: [dc for dc in rules if dc.kind == kind] for kind in _KINDS}
    each = max(
        most
        for most in range(1, _MOST_RULES + 1)
        if sum(min(most, len(members)) for members in kinds.values()) <= _MOST_RULES
    )
    groups = []
    for kind, members in kinds.items():
        count = f"{each} of {len(members):,}" if len(members) > each else len(members)
        entries = [
            Entry(sentence(dc), formula(dc), ", ".join(remarks(dc))) for dc in members[:each]
        ]
        if entries:
            groups.append((f"{_KINDS[kind]} ({count})", entries))
    blocks: list[Block] = [RuleList(groups)] if groups else []
    if hidden := len(rules) - sum(len(entries) for _, entries in groups):
        blocks.append(Note(f"{hidden:,} more did not fit here: `{lists_all}` lists them all."))
    return blocks
