"""The displays of one rule and of many."""

from collections.abc import Sequence

from rapidash._display import topics
from rapidash._display.blocks import Badge, Block, Entry, Heading, Note, RuleList, Verbatim
from rapidash._display.digest import is_learnt, of_learnt, remarks
from rapidash._display.shown import Rule
from rapidash._display.words import clip, plural, settings

_MOST_RULES = 40
_RULE_WIDTH = 500
_NAME_WIDTH = 100


def sentence(dc: Rule) -> str:
    """Led by the rule's name, if it has one."""
    name = f"{clip(dc.name, _NAME_WIDTH)}: " if dc.name else ""
    return name + clip(dc.explain(), _RULE_WIDTH)


def formula(dc: Rule) -> str:
    return clip(dc.statement or str(dc), _RULE_WIDTH)


def both_spellings(dc: Rule) -> list[Block]:
    return [Verbatim(text) for text in dict.fromkeys([formula(dc), clip(str(dc), _RULE_WIDTH)])]


def of_rule(dc: Rule) -> list[Block]:
    return [Heading(sentence(dc), Badge(dc.kind), remarks(dc)), *both_spellings(dc)]


def of_rule_set(
    rules: Sequence[Rule], nulls: str, tolerance: float, min_rows: int = 0, whole: bool = False
) -> list[Block]:
    """Bounded, unless the rules are learnt ones and wanted `whole`."""
    title = f"RuleSet of {plural(len(rules), 'rule')}"
    size = [f"at least {plural(min_rows, 'row')}"] if min_rows else []
    blocks: list[Block] = [Heading(title, facts=settings(nulls, tolerance) + size)]
    meaningful_first = sorted(rules, key=lambda dc: dc.meaningful is False)
    if any(map(is_learnt, rules)):
        blocks += of_learnt(meaningful_first, whole)
    else:
        blocks += by_topic(meaningful_first, "to_pandas()")
    if chance := sum(dc.meaningful is False for dc in rules):
        blocks.append(Note(f"`meaningful()` drops {plural(chance, 'likely coincidence')}."))
    return blocks


def by_topic(rules: Sequence[Rule], lists_all: str) -> list[Block]:
    groups = [
        (title, [Entry(sentence(dc), formula(dc), ", ".join(remarks(dc))) for dc in members])
        for title, members in topics.grouped(rules, _MOST_RULES)
    ]
    hidden = len(rules) - sum(len(entries) for _, entries in groups)
    return [RuleList(groups), *topics.more(hidden, lists_all)] if groups else []
