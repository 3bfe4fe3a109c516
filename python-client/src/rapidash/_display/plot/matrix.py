"""Many rules as a matrix: the columns of each line bear on those that are marked."""

from collections import Counter
from collections.abc import Sequence
from itertools import zip_longest
from typing import TYPE_CHECKING, NamedTuple

from rapidash._display import topics
from rapidash._display.plot import canvas
from rapidash._display.shown import Rule
from rapidash._display.words import listed, plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST = 30  # Lines, and columns.
_LABEL_WIDTH = 48
_INCHES_PER_CHARACTER = 0.08

# The smaller marks are drawn last, so that all show where they meet.
_MARKS = {
    "determines": ("o", 110, canvas.BLUE),
    "computes": ("s", 80, canvas.GREEN),
    "restricts": ("^", 60, canvas.PURPLE),
    "orders": ("D", 36, canvas.GOLD),
    "bounds": ("X", 44, canvas.RED),
    "holds for": ("o", 30, canvas.GREY),
}
_VERBS = {"formula": "computes", "condition": "restricts", "comparison": "bounds"}
_COLUMN_LINES = {
    "filled": "(never missing)",
    "empty": "(always missing)",
    "constant": "(constant)",
    "list": "(a list)",
    "range": "(a range)",
    "pattern": "(a pattern)",
    "column": "(another test)",
}


class _Link(NamedTuple):
    source: str
    verb: str
    targets: Sequence[str]
    """Empty for a key, which determines every column."""


def draw(rules: Sequence[Rule], ax: "Axes | None") -> "Axes":
    canvas.require_matplotlib(ax)
    simplest_first = sorted(rules, key=lambda dc: (dc.meaningful is False, len(dc.predicates)))
    links = [link for link in map(_link, simplest_first) if link is not None]
    sources, targets = _axes(links)
    drawn = [link for link in links if link.source in sources and {*link.targets} <= {*targets}]

    longest = max((min(len(source), _LABEL_WIDTH) for source in sources), default=0)
    width = 2 + _INCHES_PER_CHARACTER * longest + max(4.5, 0.42 * len(targets))
    ax = canvas.axes(ax, width, 2.1 + 0.3 * len(sources))
    for verb, (marker, size, colour) in _MARKS.items():
        if marks := [(k.source, target) for k in drawn if k.verb == verb for target in k.targets]:
            x = [targets.index(target) for _, target in marks]
            y = [sources.index(source) for source, _ in marks]
            ax.scatter(x, y, s=size, c=colour, marker=marker, lw=0, label=verb, zorder=3)
    right = max(len(targets), 1) - 0.5
    if keys := [sources.index(link.source) for link in drawn if not link.targets]:
        ax.hlines(keys, -0.5, right, color=canvas.BLUE, alpha=0.5, lw=9, label="is a key")
    across = [canvas.label(target) for target in targets]
    ax.set_xticks(range(len(targets)), across, rotation=35, ha="right", rotation_mode="anchor")
    ax.set_yticks(range(len(sources)), [canvas.label(source, _LABEL_WIDTH) for source in sources])
    ax.set_xlim(-0.5, right)
    ax.set_ylim(max(len(sources), 1) - 0.4, -0.6)
    ax.spines[:].set_visible(False)
    ax.tick_params(length=0)
    ax.grid(color=canvas.GREY, alpha=0.25)
    canvas.legend(ax)
    omitted = [f"{len(rules) - len(links):,} of other kinds"] if len(links) < len(rules) else []
    omitted += [f"{len(links) - len(drawn):,} for lack of room"] if len(drawn) < len(links) else []
    detail = f"{plural(len(drawn), 'rule')}." + (
        f" Left out: {listed(omitted)}." if omitted else ""
    )
    canvas.caption(ax, "Which columns bear on which", detail)
    return ax


def _axes(links: Sequence[_Link]) -> tuple[list[str], list[str]]:
    """The lines and the columns that fit. Each verb gets its share of the lines."""
    by_verb: dict[str, dict[str, None]] = {verb: {} for verb in ("is a key", *_MARKS)}
    for link in links:
        by_verb[link.verb][link.source] = None
    in_turn = [each for turn in zip_longest(*by_verb.values()) for each in turn if each is not None]
    fitting = set(list(dict.fromkeys(in_turn))[:_MOST])
    sources = dict.fromkeys(each for lines in by_verb.values() for each in lines if each in fitting)
    counts = Counter(each for link in links if link.source in fitting for each in link.targets)
    return list(sources), [target for target, _ in counts.most_common(_MOST)]


def _link(dc: Rule) -> _Link | None:
    facts, topic = dc._facts, topics.of(dc)
    if topic in _COLUMN_LINES:
        return _Link(_COLUMN_LINES[topic], "holds for", dc.columns)
    if topic in _VERBS and facts["inputs"]:
        return _Link(", ".join(facts["inputs"]), _VERBS[topic], facts["outputs"])
    given, subjects = facts["given"], facts["subjects"]
    group = " + ".join(given)
    within = f" within {group}" if given else ""
    match topic:
        case "key":
            return _Link(group, "is a key", ())
        case "dependency":
            return _Link(group, "determines", subjects[:1])
        case "order":
            return _Link(subjects[0] + within, "orders", subjects[1:2])
        case "sorted":
            return _Link(canvas.ROW_POSITION + within, "orders", subjects[:1])
    return None
