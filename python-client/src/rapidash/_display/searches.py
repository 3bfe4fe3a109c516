"""The display of a discovery, which fills in while the search goes on."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from rapidash._display import as_html, as_text
from rapidash._display.blocks import Badge, Block, Heading, Meter, Note, Verbatim
from rapidash._display.rules import by_topic
from rapidash._display.shown import SearchStatus
from rapidash._display.words import listed, plural, settings

_BADGES = {
    "running": Badge("searching", "warn"),
    "complete": Badge("complete", "good"),
    "stopped": Badge("stopped"),
    "failed": Badge("failed", "bad"),
}


def of_search(status: SearchStatus, is_watching: bool = False) -> list[Block]:
    state, rules = status.state, status.rules
    title = plural(len(rules), "meaningful rule") + (" so far" if state == "running" else "")
    blocks: list[Block] = [Heading(title, _BADGES[state], settings(status.nulls, status.tolerance))]
    reach = extent(status.level, status.complete, status.max_predicates, status.sampled)
    if status.progress is not None:
        level, share = status.progress
        blocks.append(Meter([(share, "warn"), (1 - share, "plain")]))
        reach += f" Level {level} is {share:.0%} done."
    omitted = left_out(status.coincidences, status.implied)
    found = len(rules) + status.coincidences + status.implied
    blocks.append(Note(reach + (f" {omitted} `found` has all {found:,}." if omitted else "")))
    if state == "running" and not is_watching:
        blocks.append(
            Note(
                "To go on, keep it under a name, as in `search = rapidash.discover(df)`. Then show "
                "it again, loop over it, or wait for the end with `collect()`. `close()` stops it."
            )
        )
    if state == "complete" and not rules and not status.tolerance:
        blocks.append(Note("If a few rows may be wrong, try `tolerance=0.01`."))
    if status.error is None:
        blocks.append(Note("`rapidash.learn` gives just the few rules worth keeping."))
    else:
        blocks.append(Verbatim(status.error, has_lines=True))
    return blocks + by_topic(rules, "found.meaningful().cover().to_pandas()")


def extent(level: int, complete: bool, max_predicates: int | None, sampled: Sequence[str]) -> str:
    """How far a search got."""
    levels = _levels(level, complete, max_predicates)
    if not sampled:
        return levels
    return f"{levels} The search for {listed(sampled)} works from a sample, and is not complete."


def _levels(level: int, complete: bool, max_predicates: int | None) -> str:
    if complete and max_predicates is None:
        return "Searched rules of every length."
    if complete and max_predicates is not None:
        level = max_predicates
    if level == 0:
        return "No level has been searched in full."
    return f"Searched all rules of up to {plural(level, 'predicate')}."


def left_out(coincidences: int, implied: int) -> str:
    parts = [plural(coincidences, "likely coincidence")] if coincidences else []
    parts += [f"{plural(implied, 'rule')} that the others imply"] if implied else []
    return f"Left out {listed(parts)}." if parts else ""


@contextmanager
def live(status: Callable[[], SearchStatus]) -> Iterator[Callable[[], None]]:
    """Draws in a notebook, and gives a way to draw again. The last drawing stays on the screen."""
    import IPython.display

    ipython: Any = IPython.display
    handle = ipython.DisplayHandle()

    def bundle(is_watching: bool) -> dict[str, str]:
        blocks = of_search(status(), is_watching)
        return {"text/html": as_html.fragment(blocks), "text/plain": as_text.text(blocks)}

    try:
        handle.display(bundle(is_watching=True), raw=True)
        yield lambda: handle.update(bundle(is_watching=True), raw=True)
    finally:
        handle.update(bundle(is_watching=False), raw=True)
