"""The display of an audit: where the wrong cells lie, and the worst rows with their reasons."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash._display.blocks import Badge, Block, Cell, Grid, Heading, Note, Strip, Strips
from rapidash._display.rules import sentence
from rapidash._display.shown import AuditSummary, Data, Rule, WrongCell, WrongRow
from rapidash._display.words import clip, is_missing, label, plural, spelled
from rapidash._pandas import pd

_MOST_ROWS = 10
_CANDIDATE_ROWS = 1000
_MOST_ALIKE = 2  # Rows with the same slip, unless there are no others to show.
_MOST_REASONS = 3  # For one row.
_MOST_COLUMNS = 8
_GRID_WIDTH = 88  # In characters. A wider grid would scroll, and hide the ends of the reasons.
_GAP = 3
_MOST_STRIPS = 15
_BINS = 40
_VALUE_WIDTH = 24
_REASON_VALUE_WIDTH = 40
_REASON_WIDTH = 200
_LEGEND = "The worst rows, with value → suggestion, the chance that a cell is wrong, and its rule:"


def summarize(
    cells: pd.DataFrame,
    rules: Sequence[Rule],
    table: Data,
    names: Sequence[str],
    are_learnt: bool,
    is_complete: bool,
    old_rows: int | None,
) -> AuditSummary:
    """Takes what is shown, while the table is at hand.

    `cells` names columns, and numbers rules. `names` has the columns that the engine has read.
    """
    # Squared, so that one sure cell comes before several that share a doubt.
    weights = (cells["confidence"] ** 2).groupby(cells["row"], sort=False).sum()
    rows = _varied(cells, weights.nlargest(_CANDIDATE_ROWS).index.to_numpy(np.int64))
    wrong: dict[int, list[WrongCell]] = {row: [] for row in rows.tolist()}
    fields = ["row", "column", "value", "suggestion", "confidence", "rule"]
    for row, *cell, rule in cells.loc[cells["row"].isin(rows), fields].to_numpy(object):
        wrong[row].append(WrongCell(*cell, rule=rules[rule]))  # type: ignore[misc]
    values = _on_show(wrong, table, names)
    bins = min(_BINS, table.rows)
    spread = {
        str(name): np.bincount(own.to_numpy() * bins // table.rows, minlength=bins).tolist()
        for name, own in cells["row"].groupby(cells["column"], sort=False)
    }
    return AuditSummary(
        rows=table.rows,
        wrong_rows=len(weights),
        rules=len(rules),
        are_learnt=are_learnt,
        is_complete=is_complete,
        old_rows=old_rows,
        spread=dict(sorted(spread.items(), key=lambda each: -sum(each[1]))),
        worst=[
            WrongRow(row, {name: own[at] for name, own in values.items()}, wrong[row])
            for at, row in enumerate(wrong)
        ],
        labels=table.labels(list(wrong)),
    )


def _varied(cells: pd.DataFrame, rows: npt.NDArray[np.int64]) -> npt.NDArray[np.int64]:
    """The first of `rows`, but so that one frequent slip does not crowd out the others."""
    surest = cells[cells["row"].isin(rows)].drop_duplicates("row").set_index("row").loc[rows]
    slips = surest[["column", "value", "suggestion"]].map(repr)
    is_repeat = slips.groupby(list(slips.columns)).cumcount().to_numpy() >= _MOST_ALIKE
    return rows[np.sort(np.argsort(is_repeat, kind="stable")[:_MOST_ROWS])]


def _on_show(
    wrong: Mapping[int, Sequence[WrongCell]], table: Data, names: Sequence[str]
) -> dict[str, list[Any]]:
    """The columns that fit: the wrong ones, those of their rules, and one to know rows by."""
    rows = np.array(list(wrong), np.int64)
    wanted = [own[0].column for own in wrong.values()]
    wanted += [cell.column for own in wrong.values() for cell in own]
    wanted += [name for own in wrong.values() for name in own[0].rule.columns]
    wanted += names[:1] if wrong and not table.labels(list(wrong)) else []
    values: dict[str, list[Any]] = {}
    room = _GRID_WIDTH
    for name in [name for name in dict.fromkeys(wanted) if name in names][:_MOST_COLUMNS]:
        own = list(table.take(name, rows).array)
        width = _GAP + min(_VALUE_WIDTH, max(map(len, [name, *map(spelled, own)])))
        if width <= room:
            values[name], room = own, room - width
    return {name: values[name] for name in names if name in values}


def of_audit(audit: AuditSummary, repairs: int, as_command: bool = False) -> list[Block]:
    """`repairs` counts the suggestions that are sure enough to be put in."""
    rules = plural(audit.rules, "learnt rule" if audit.are_learnt else "rule")
    facts = [rules, *[f"against {plural(audit.old_rows or 0, 'old row')}"] * bool(audit.old_rows)]
    if not audit.wrong_rows:
        return [Heading(*_all_clear(audit), [plural(audit.rows, "row"), *facts])]
    facts += [] if audit.is_complete else ["cut short by the time limit"]
    count = sum(map(sum, audit.spread.values()))
    extent = f"{audit.wrong_rows:,} of {plural(audit.rows, 'row')}"
    title = f"{plural(count, 'cell')} may be wrong, in {extent}"
    strips = [
        Strip(clip(name, _VALUE_WIDTH), plural(sum(counts), "cell"), counts)
        for name, counts in list(audit.spread.items())[:_MOST_STRIPS]
    ]
    blocks: list[Block] = [
        Heading(title, Badge("audit", "bad"), facts),
        Strips("column", f"where, from position 0 to {audit.rows - 1:,}", strips),
    ]
    if hidden := len(audit.spread) - len(strips):
        blocks.append(Note(f"{plural(hidden, 'other column')} had fewer."))
    cells, split, repair = (
        ("--cells", "--bad", "--repaired") if as_command else ("cells", "split()", "repair()")
    )
    more = audit.wrong_rows - len(audit.worst)
    said = f"{plural(more, 'more row')} did not fit here. " if more else ""
    said += f"`{cells}` lists every cell, and `{split}` sets their rows apart. "
    if repairs:
        said += f"`{repair}` puts in {plural(repairs, 'sure suggestion')}."
    else:
        said += f"No suggestion is sure enough for `{repair}`."
    return [*blocks, Note(_LEGEND), _grid(audit), Note(said)]


def _all_clear(audit: AuditSummary) -> tuple[str, Badge]:
    if not audit.is_complete:
        return "The time was up before a wrong cell was found", Badge("cut short", "warn")
    if not audit.rules:
        return "There was no rule to judge cells by", Badge("no rules", "warn")
    return "No cell looks wrong", Badge("clean", "good")


def _grid(audit: AuditSummary) -> Grid:
    def line(row: WrongRow) -> list[Cell]:
        marked = {cell.column: cell.suggestion for cell in row.cells}
        place = [label(audit.labels[row.position], _VALUE_WIDTH)] if audit.labels else []
        return [
            *map(Cell, [*place, str(row.position)]),
            *(
                Cell(
                    spelled(value, _VALUE_WIDTH, marked.get(name)),
                    name in marked,
                    is_missing(value),
                )
                for name, value in row.values.items()
            ),
        ]

    names = [clip(name, _VALUE_WIDTH) for name in audit.worst[0].values]
    header = [*["label"] * bool(audit.labels), "position", *names]
    return Grid(header, [[line(row)] for row in audit.worst], list(map(_reasons, audit.worst)))


def _reasons(row: WrongRow) -> list[tuple[str, str]]:
    reasons = []
    cells = row.cells[:_MOST_REASONS]
    for cell, previous in zip(cells, [None, *cells], strict=False):
        claim = f"{clip(cell.column, _VALUE_WIDTH)}: "
        claim += spelled(cell.value, _REASON_VALUE_WIDTH, beside=cell.suggestion)
        if cell.suggestion is not None:
            claim += f" → {spelled(cell.suggestion, _REASON_VALUE_WIDTH, beside=cell.value)}"
        # An estimate never reads 100%.
        chance = f"{min(99, int(100 * cell.confidence + 1e-9))}%"
        is_repeated = previous is not None and previous.rule is cell.rule
        why = "The same rule." if is_repeated else clip(sentence(cell.rule), _REASON_WIDTH)
        reasons.append((claim, f"({chance}) {why}"))
    if more := len(row.cells) - len(reasons):
        reasons.append(("", f"and {plural(more, 'more cell')}"))
    return reasons
