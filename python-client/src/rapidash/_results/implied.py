"""Which rules the display of a running search leaves out, since others imply them."""

from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from itertools import count

from rapidash._errors import EngineError
from rapidash._results.dc import DC
from rapidash._results.ruleset import RuleSet

_MOST_REDUCED = 300  # A cover of thousands of rules takes seconds, and few of them could be shown.


class Implied:
    """Keeps the cover from one drawing to the next."""

    def __init__(self) -> None:
        self.rules: set[DC] = set()
        self._examined: set[DC] = set()

    def update(self, meaningful: RuleSet) -> None:
        """Asks the engine which of the simplest rules of each kind the others imply."""
        ranks: defaultdict[str, Iterator[int]] = defaultdict(count)
        simplest = set(sorted(meaningful, key=lambda dc: next(ranks[dc.kind]))[:_MOST_REDUCED])
        if simplest != self._examined:
            with suppress(EngineError):  # The rules are still worth showing.
                cover = meaningful._with(dc for dc in meaningful if dc in simplest).cover()
                self._examined, self.rules = simplest, simplest.difference(cover)
