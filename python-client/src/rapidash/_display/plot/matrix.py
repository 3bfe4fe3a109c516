"""Many rules as a matrix: the columns of each line determine or order those that are marked."""

from collections import Counter
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from rapidash._display.plot import canvas
from rapidash._display.shown import Rule
from rapidash._display.words import listed, plural

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST = 30  # Lines, and columns.
_LABEL_WIDTH = 48
_INCHES_PER_CHARACTER = 0.08

# The smaller mark is drawn last, so that both show where they meet.
_MARKS = {"determines": ("o", 110, canvas.BLUE), "orders": ("D", 36, canvas.GOLD)}


class _Link(NamedTuple):
    source: str
    verb: str
    target: str | None
    """None for a key, which determines every column."""


def draw(rules: Sequence[Rule], ax: "Axes | None") -> "Axes":
    canvas.require_matplotlib(ax)
    simplest_first = sorted(rules, key=lambda dc: (dc.meaningful is False, len(dc.predicates)))
    links = [link for link in map(_link, simplest_first) if link is not None]
    sources = list(dict.fromkeys(link.source for link in links))[:_MOST]
    counts = Counter(link.target for link in links if link.source in sources)
    targets = [target for target, _ in counts.most_common() if target is not None][:_MOST]
    drawn = [link for link in links if link.source in sources and link.target in (*targets, None)]

    longest = max((min(len(source), _LABEL_WIDTH) for source in sources), default=0)
    width = 2 + _INCHES_PER_CHARACTER * longest + max(4.5, 0.42 * len(targets))
    ax = canvas.axes(ax, width, 2.1 + 0.3 * len(sources))
    for verb, (marker, size, colour) in _MARKS.items():
        if marks := [(link.source, link.target) for link in drawn if link.verb == verb]:
            x = [targets.index(str(target)) for _, target in marks]
            y = [sources.index(source) for source, _ in marks]
            ax.scatter(x, y, s=size, c=colour, marker=marker, lw=0, label=verb, zorder=3)
    right = max(len(targets), 1) - 0.5
    if keys := [sources.index(link.source) for link in drawn if link.target is None]:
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
    canvas.caption(ax, "Which columns determine or order which", detail)
    return ax


def _link(dc: Rule) -> _Link | None:
    given, subjects = dc._facts["given"], dc._facts["subjects"]
    group = " + ".join(given)
    within = f" within {group}" if given else ""
    match dc.kind:
        case "key":
            return _Link(group, "is a key", None)
        case "dependency":
            return _Link(group, "determines", subjects[0])
        case "order":
            return _Link(subjects[0] + within, "orders", subjects[1])
        case "sorted":
            return _Link(canvas.ROW_POSITION + within, "orders", subjects[0])
    return None
