"""Markdown tables, printed a row at a time, with each ratio set against its target."""

from collections.abc import Sequence
from dataclasses import dataclass
from statistics import geometric_mean

from benchmarks.measure import Timing

ABSENT = "-"


def figure(value: float) -> str:
    """Three significant digits, and no exponent."""
    return f"{value:,.0f}" if value >= 99.95 else f"{value:#.3g}"


def seconds(timing: Timing | None) -> str:
    if timing is None:
        return ABSENT
    if timing.stopped:
        reason = f" ({timing.failure})" if timing.failure else ""
        return f"over {figure(timing.seconds)} s{reason}"
    return f"failed: {timing.failure[:120]}" if timing.failure else f"{figure(timing.seconds)} s"


def megabytes(size: float) -> str:
    return f"{size / 1e6:,.0f} MB"


@dataclass(frozen=True)
class Ratio:
    value: float
    # ">" where the numerator's run was stopped, "<" where the denominator's was.
    bound: str = ""

    def __str__(self) -> str:
        return f"{self.bound} {figure(self.value)}".strip()


def ratio(top: Timing | None, bottom: Timing | None) -> Ratio | None:
    if top is None or bottom is None:
        return None
    value = top.seconds / max(bottom.seconds, 1e-9)
    if top.finished and bottom.finished:
        return Ratio(value)
    if top.stopped and bottom.finished:
        return Ratio(value, ">")
    return Ratio(value, "<") if top.finished and bottom.stopped else None


def mean(ratios: Sequence[Ratio | None]) -> Ratio | None:
    """The geometric mean, unless a ratio is unknown or their bounds point both ways."""
    known = [each for each in ratios if each is not None]
    bounds = {each.bound for each in known} - {""}
    if not known or len(known) < len(ratios) or len(bounds) > 1:
        return None
    return Ratio(geometric_mean(each.value for each in known), "".join(bounds))


def at_least(measured: Ratio | None, target: float) -> list[str]:
    """The cells for the ratio, the target and whether it is met."""
    met = measured is not None and measured.value >= target
    return _judged(measured, f"at least {target:g}", met, "<" if met else ">")


def at_most(measured: Ratio | None, target: float) -> list[str]:
    met = measured is not None and measured.value <= target
    return _judged(measured, f"at most {target:g}", met, ">" if met else "<")


def _judged(measured: Ratio | None, target: str, met: bool, undecided_bound: str) -> list[str]:
    if measured is None:
        return [ABSENT, target, ABSENT]
    return [str(measured), target, "undecided" if measured.bound == undecided_bound else yes(met)]


def yes(met: bool) -> str:
    return "yes" if met else "**no**"


class Report:
    """Prints tables, and remembers whether Rapidash gave a wrong answer."""

    def __init__(self) -> None:
        self.wrong_answers = 0
        self._width = 0

    def table(self, title: str, *headings: str) -> None:
        print(f"\n### {title}\n")
        self._width = len(headings)
        self.row(*headings)
        self.row(*["---"] * len(headings))

    def row(self, *cells: object) -> None:
        texts = [" ".join(str(cell).split()).replace("|", "\\|") for cell in cells]
        print("|", " | ".join(texts + [""] * (self._width - len(texts))), "|", flush=True)

    def wrong(self, what: str) -> str:
        self.wrong_answers += 1
        return f"**Rapidash is wrong: {what}**"

    def expect(self, timing: Timing, expected: object) -> str:
        """The cell that says whether Rapidash gave the answer that the table was built to have."""
        if timing.stopped:
            return ABSENT
        if timing.failure or timing.answer != expected:
            return self.wrong(timing.failure or f"{timing.answer}, not {expected}")
        return "right"
