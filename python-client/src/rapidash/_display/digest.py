"""The display of learnt rules: a line for each rule with its evidence, then one for each column."""

from collections import Counter
from collections.abc import Sequence

from rapidash._display import topics
from rapidash._display.blocks import Block, Digest, Line, Note
from rapidash._display.shown import Rule
from rapidash._display.words import clip, plural, tolerated

_MOST_RULES = 50
_MOST_COLUMNS = 50
_MOST_PHRASES = 5
_WIDTH = 200
_NAME_WIDTH = 60


def is_learnt(dc: Rule) -> bool:
    return bool(dc._facts.get("evidence"))


def remarks(dc: Rule, spare: float | None = None) -> list[str]:
    """Why the rule is believed, and what should make a reader careful."""
    evidence = clip(dc._facts.get("evidence") or "", _WIDTH)
    said = ["may be a coincidence"] if dc.meaningful is False else []
    said += [evidence] if evidence else []
    if dc.exceptions and "exception" not in evidence:
        said.append(plural(dc.exceptions, "exception"))
    return said + _tolerance(dc, spare)


def of_learnt(rules: Sequence[Rule], whole: bool) -> list[Block]:
    spare, note = _spare_tolerance(rules)
    columns: dict[str, list[Rule]] = {}
    others = []
    for dc in rules:
        if dc._facts.get("phrase") and not dc.name and dc.meaningful is not False:
            columns.setdefault(dc.columns[0], []).append(dc)
        else:
            others.append(dc)
    groups = topics.grouped(others, None if whole else _MOST_RULES)
    sections = [(title, [_rule_line(dc, spare) for dc in members]) for title, members in groups]
    shown = {
        name: members[: None if whole else _MOST_PHRASES]
        for name, members in list(columns.items())[: None if whole else _MOST_COLUMNS]
    }
    if shown:
        title = topics.counted("Columns", len(shown), len(columns))
        sections.append((title, [_column_line(*each, spare) for each in shown.items()]))
    hidden = len(rules) - sum(len(members) for _, members in [*groups, *shown.items()])
    return [Digest(sections), *note, *topics.more(hidden, "to_pandas()")]


def _rule_line(dc: Rule, spare: float | None) -> Line:
    name = f"{clip(dc.name, _NAME_WIDTH)}: " if dc.name else ""
    lead = name + clip(dc.statement or dc.explain(), _WIDTH)
    return Line(lead, "; ".join(remarks(dc, spare)), is_code=dc.statement is not None)


def _column_line(name: str, rules: Sequence[Rule], spare: float | None) -> Line:
    phrases = "; ".join(_phrase(dc, spare) for dc in rules)
    return Line(clip(name, _NAME_WIDTH), phrases, is_column=True)


def _phrase(dc: Rule, spare: float | None) -> str:
    said = ([plural(dc.exceptions, "exception")] if dc.exceptions else []) + _tolerance(dc, spare)
    return clip(dc._facts["phrase"], _WIDTH) + (f" ({', '.join(said)})" if said else "")


def _tolerance(dc: Rule, spare: float | None) -> list[str]:
    is_spare = dc.exceptions == 0 and dc.tolerance == spare
    return [] if dc.tolerance is None or is_spare else [tolerated(dc.tolerance)]


def _spare_tolerance(rules: Sequence[Rule]) -> tuple[float | None, list[Block]]:
    """The tolerance that rules with no exception share, and a note that says it just once."""
    shared = Counter(dc.tolerance for dc in rules if dc.tolerance and dc.exceptions == 0)
    for share, count in shared.most_common(1):
        if count > 1:
            text = f"{count:,} rules with no exception leave room for slips: {tolerated(share)}."
            return share, [Note(text)]
    return None, []
