"""The display of an audit: where the wrong cells lie, and the worst rows with their reasons."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from rapidash._display.blocks import Badge, Block, Cell, Grid, Heading, Note, Strip, Strips
from rapidash._display.rules import sentence
from rapidash._display.shown import AuditSummary, Data, Rule, WrongCell, WrongRow
from rapidash._display.words import clip, is_missing, label, plural, spelled
from rapidash._pandas import pd

_MOST_ROWS = 10
_MOST_REASONS = 3  # For one row.
_MOST_COLUMNS = 8
_MOST_STRIPS = 15
_BINS = 40
_VALUE_WIDTH = 24
_REASON_VALUE_WIDTH = 40
_REASON_WIDTH = 200


def summarize(
    cells: pd.DataFrame,
    rules: Sequence[Rule],
    table: Data,
    names: Sequence[str],
    are_learnt: bool,
) -> AuditSummary:
    """Takes what is shown, while the table is at hand. `cells` names columns, and numbers rules."""
    # Squared, so that one sure cell comes before several that share a doubt.
    weights = (cells["confidence"] ** 2).groupby(cells["row"], sort=False).sum()
    rows = weights.nlargest(_MOST_ROWS).index.to_numpy(np.int64)
    wrong: dict[int, list[WrongCell]] = {row: [] for row in rows.tolist()}
    fields = ["row", "column", "value", "suggestion", "confidence", "rule"]
    for row, *cell, rule in cells.loc[cells["row"].isin(rows), fields].to_numpy(object):
        wrong[row].append(WrongCell(*cell, rule=rules[rule]))  # type: ignore[misc]
    wanted = [name for own in wrong.values() for name in (own[0].column, *own[0].rule.columns)]
    wanted += [cell.column for own in wrong.values() for cell in own]
    chosen = [name for name in dict.fromkeys(wanted) if name in names][:_MOST_COLUMNS]
    values = {name: list(table.take(name, rows).array) for name in names if name in chosen}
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
        spread=dict(sorted(spread.items(), key=lambda each: -sum(each[1]))),
        worst=[
            WrongRow(row, {name: own[at] for name, own in values.items()}, wrong[row])
            for at, row in enumerate(wrong)
        ],
        labels=table.labels(list(wrong)),
    )


def of_audit(audit: AuditSummary, repairs: int, as_command: bool = False) -> list[Block]:
    """`repairs` counts the suggestions that are sure enough to be put in."""
    rules = plural(audit.rules, "learnt rule" if audit.are_learnt else "rule")
    if not audit.wrong_rows:
        badge = Badge("clean", "good") if audit.rules else Badge("no rules", "warn")
        title = "No cell looks wrong" if audit.rules else "There was no rule to judge cells by"
        return [Heading(title, badge, [plural(audit.rows, "row"), rules])]
    count = sum(map(sum, audit.spread.values()))
    extent = f"{audit.wrong_rows:,} of {plural(audit.rows, 'row')}"
    title = f"{plural(count, 'cell')} may be wrong, in {extent}"
    strips = [
        Strip(clip(name, _VALUE_WIDTH), plural(sum(counts), "cell"), counts)
        for name, counts in list(audit.spread.items())[:_MOST_STRIPS]
    ]
    blocks: list[Block] = [
        Heading(title, Badge("audit", "bad"), [rules]),
        Strips("column", f"where, from position 0 to {audit.rows - 1:,}", strips),
    ]
    if hidden := len(audit.spread) - len(strips):
        blocks.append(Note(f"{plural(hidden, 'other column')} had fewer."))
    cells, split, repair = (
        ("--cells", "--bad", "--repaired") if as_command else ("cells", "split()", "repair()")
    )
    more = audit.wrong_rows - len(audit.worst)
    said = f"{plural(more, 'more row')} did not fit here. " if more else ""
    said += f"`{cells}` lists every cell, `{split}` sets their rows apart, and `{repair}` "
    said += f"puts in {plural(repairs, 'sure suggestion')}."
    return [*blocks, _grid(audit), Note(said)]


def _grid(audit: AuditSummary) -> Grid:
    def line(row: WrongRow) -> list[Cell]:
        marked = {cell.column for cell in row.cells}
        place = [label(audit.labels[row.position], _VALUE_WIDTH)] if audit.labels else []
        return [
            *map(Cell, [*place, str(row.position)]),
            *(
                Cell(spelled(value, _VALUE_WIDTH), name in marked, is_missing(value))
                for name, value in row.values.items()
            ),
        ]

    names = [clip(name, _VALUE_WIDTH) for name in audit.worst[0].values]
    header = [*["label"] * bool(audit.labels), "position", *names]
    return Grid(header, [[line(row)] for row in audit.worst], list(map(_reasons, audit.worst)))


def _reasons(row: WrongRow) -> list[tuple[str, str]]:
    reasons = []
    for cell in row.cells[:_MOST_REASONS]:
        claim = f"{clip(cell.column, _VALUE_WIDTH)}: "
        claim += spelled(cell.value, _REASON_VALUE_WIDTH, beside=cell.suggestion)
        if cell.suggestion is not None:
            claim += f" → {spelled(cell.suggestion, _REASON_VALUE_WIDTH, beside=cell.value)}"
        # Rounded down, so that only certainty reads 100%.
        chance = f"{int(100 * cell.confidence + 1e-9)}%"
        reasons.append((claim, f"({chance}) {clip(sentence(cell.rule), _REASON_WIDTH)}"))
    if more := len(row.cells) - len(reasons):
        reasons.append(("", f"and {plural(more, 'more cell')}"))
    return reasons
