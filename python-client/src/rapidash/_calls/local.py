"""The calls on this machine."""

from __future__ import annotations

import os
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash._calls.checking import Checking
from rapidash._calls.history import History, Rows
from rapidash._calls.loading import file_name, source_of
from rapidash._calls.long_work import LongWork
from rapidash._display.shown import Cells, Labels
from rapidash._engine import jobs, session
from rapidash._engine.jobs import Job
from rapidash._errors import ConstraintError
from rapidash._input import Source, lookalikes
from rapidash._input.labels import labels_at
from rapidash._options import seconds_until
from rapidash._pandas import pd
from rapidash._results import search as _search
from rapidash._results.dc import DC
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet
from rapidash._results.verdict import Verdict
from rapidash._staging.early_exit import witness_in_head
from rapidash._staging.placing import ROW_POSITION, Placed

_FEW_ROWS = 1 << 20  # Reading these is over about as soon as the engine can answer.


class LocalBackend:
    def __init__(self, data: Any, against: Any = None) -> None:
        session.current()  # Java starts while a file is read.
        self.source = source_of(data)
        self._file = file_name(data)
        self._history = None if against is None else History(source_of(against))
        self._takes_late = _stays(data, self.source) and (
            self._history is None or _stays(against, self._history.source)
        )

    @jobs.restarting
    def verify(self, dc: DC, nulls: str, method: str) -> Verdict:
        if error := self._unknown(dc.columns, dc):
            raise ConstraintError(error)
        arguments = {"rule": str(dc), "nulls": nulls, "method": method}
        witness = None if self._history else witness_in_head(self.source, dc.columns, **arguments)
        with LongWork() as work:
            witness = witness or self._place(dc, nulls, work).result(
                "verify", work.checking, **arguments
            )
        if witness is None:
            return Verdict(dc, None)

        def cells() -> Cells:
            return {name: self.take(name, np.array(witness)).tolist() for name in dc.columns}

        # A frame may change before the verdict is shown. A binary file is read only if it is.
        return Verdict(
            dc,
            (witness[0], witness[1]),
            cells if self._takes_late else dict(cells()).copy,
            self.labels(witness),
        )

    @jobs.restarting
    def count(self, dc: DC, nulls: str, method: str) -> int:
        with LongWork() as work:
            placed = self._place(dc, nulls, work)
            return int(
                placed.result("count", work.checking, rule=str(dc), nulls=nulls, method=method)
            )

    def violations(self, dc: DC, nulls: str, limit: int | None) -> pd.DataFrame:
        total, rows = self._arrays("violations", dc, nulls, limit=limit)
        return self._pairs(dc, rows, total)

    def blame(self, dc: DC, nulls: str) -> pd.Series[int]:
        _, (counts,) = self._arrays("blame", dc, nulls)
        return pd.Series(counts, index=self.source.index(), name="violations")

    def suspects(self, dc: DC, nulls: str) -> Rows:
        return self._arrays("suspects", dc, nulls)[1][0]

    @jobs.restarting
    def check(self, rules: RuleSet, nulls: str | None, tolerance: float | None) -> Report:
        checking = Checking(rules)
        checking.hold_back(lambda dc: self._unknown(dc.columns, dc))
        with LongWork() as work:
            placed = work.place(self.source, checking.columns())
            checking.hold_back(lambda dc: placed.objection(dc.columns))
            self.add_history(
                placed, checking.columns(), checking.sent(), nulls or rules.nulls, work
            )
            checking.hold_back(self.old_objection)
            reply = placed.result("check", work.checking, **checking.request(nulls, tolerance))
        old_rows = self._history.rows if self._history else None
        return checking.report(reply, self._pairs, self.labels, old_rows, self._file)

    @jobs.restarting
    def search(self, options: _search.SearchOptions) -> Job:
        placed, usable = self._place_for_search("discover", options.columns, options.unordered)
        job = placed.job()
        try:
            job.start("discover", options.request(usable) | {"table": placed.table})
        except BaseException:
            job.stop()
            raise
        return job

    @jobs.restarting
    def learn(self, options: _search.LearnOptions, progress: jobs.Listener) -> Any:
        placed, usable = self._place_for_search("learn", options.columns)
        return placed.result("learn", progress, **options.request(usable))

    @jobs.restarting
    def audit(
        self,
        rules: RuleSet | None,
        columns: Sequence[str] | None,
        deadline: float | None,
        progress: jobs.Listener,
    ) -> tuple[Any, list[Rows]]:
        """The reply also has the columns that were `read`, and the number of `old_rows`."""
        if rules is None:
            placed, usable = self._place_for_search("audit", columns)
            names = usable
        else:
            errors = [self._unknown(dc.columns, dc) for dc in rules]
            if error := next(filter(None, [*errors, self._unknown(columns or (), None)]), None):
                raise ConstraintError(error)
            read = dict.fromkeys(name for dc in rules for name in dc.columns)
            names = list(read | dict.fromkeys(columns or ()))
            # Only the other columns tell a copy of a row from another row with its key.
            may_have_key = any(dc.kind in ("key", "general") for dc in rules)
            staged = list(dict.fromkeys([*names, *self.source.names])) if may_have_key else names
            self._require_room("audit", names)
            placed = Placed(self.source, staged).require(names)
            usable = [name for name in columns or names if name != ROW_POSITION]
        with LongWork() as work:
            self.add_history(placed, names, rules, "skip" if rules is None else rules.nulls, work)
        if objection := next(filter(None, map(self.old_objection, rules or ())), None):
            placed.delete()
            raise ConstraintError(objection)
        reply, listed = placed.arrays(
            "audit",
            3 * self.source.rows,
            progress=progress,
            columns=usable,
            rule_set=None if rules is None else rules._request(),
            time_limit=seconds_until(deadline),
        )
        reply["read"] = [name for name in self.source.names if name in names]
        reply["old_rows"] = self._history.rows if self._history else None
        return reply, listed

    def _place_for_search(
        self, call: str, columns: Sequence[str] | None, mentioned: Sequence[str] = ()
    ) -> tuple[Placed, list[str]]:
        """Also gives the columns that can be searched. Another is an error only if it is named."""
        names = list(self.source.names if columns is None else columns)
        _search.require_few_columns(len(names))
        if error := self._unknown([*(columns or ()), *mentioned], None):
            raise ConstraintError(error)
        if columns is None and ROW_POSITION in names:
            _search.warn("column '#row' is left out: in a rule that name means the row's position.")
            names.remove(ROW_POSITION)
        self._require_room(call, names)
        placed = Placed(self.source, names).for_search().require(columns or ())
        try:
            for name in names:
                if objection := placed.objection([name]):
                    _search.warn(f"{objection} It is left out.")
            _search.warn_if_tiny(self.source.rows)
        except BaseException:  # Warnings may have been made errors.
            placed.delete()
            raise
        return placed, [name for name in names if name not in placed.unusable]

    def _require_room(self, call: str, names: Sequence[str]) -> None:
        """For a call that needs all rows in memory. A long file is refused before it is read."""
        if not self.source.counts_rows and self.source.rows > _FEW_ROWS:
            jobs.run("require_room", name=call, rows=self.source.rows, columns=len(names))

    def take(self, name: str, rows: Rows) -> pd.Series[Any]:
        if self._history:
            return self._history.take(self.source, name, rows)
        return pd.Series(rows) if name == ROW_POSITION else self.source.take(name, rows)

    def labels(self, rows: Sequence[int]) -> Labels:
        labels = labels_at(self.source.labels(), [row for row in rows if row >= 0])
        if self._history:
            labels |= labels_at(self._history.source.labels(), [row for row in rows if row < 0])
        return labels

    def add_history(
        self,
        placed: Placed,
        names: Sequence[str],
        rules: Iterable[DC] | None,
        nulls: str,
        work: LongWork,
    ) -> None:
        """Gives a job the old rows that these rules may need, or without rules all, if any."""
        if self._history:
            try:
                listed = None if rules is None else list(rules)
                self._history.place_beside(placed, names, listed, nulls, work.place)
            except BaseException:
                placed.delete()
                raise

    def old_objection(self, dc: DC) -> str | None:
        return self._history.objection(dc) if self._history else None

    def text_sample(self, name: str) -> list[str]:
        return lookalikes.text_sample(self.source, name)

    def _unknown(self, names: Sequence[str], dc: DC | None) -> str | None:
        """The message for the first name that the table lacks."""
        for name in names:
            if name != ROW_POSITION and name not in self.source.names:
                rule = None if dc is None else str(dc)
                known = list(self.source.names)
                return str(jobs.run("unknown_column", rule=rule, name=name, names=known))
        return None

    def _place(self, dc: DC, nulls: str, work: LongWork) -> Placed:
        if error := self._unknown(dc.columns, dc):
            raise ConstraintError(error)
        placed = work.place(self.source, dc.columns).require(dc.columns)
        self.add_history(placed, dc.columns, [dc], nulls, work)
        if objection := self.old_objection(dc):
            placed.delete()
            raise ConstraintError(objection)
        return placed

    @jobs.restarting
    def _arrays(self, call: str, dc: DC, nulls: str, **arguments: Any) -> tuple[Any, list[Rows]]:
        with LongWork() as work:
            placed = self._place(dc, nulls, work)
            longest = self.source.rows if "limit" not in arguments else arguments["limit"] or 10**8
            arguments |= {"progress": work.checking, "rule": str(dc), "nulls": nulls}
            return placed.arrays(call, longest, **arguments)

    def _pairs(self, dc: DC, rows: Sequence[npt.ArrayLike], total: int) -> pd.DataFrame:
        s, t = (np.asarray(side, dtype=np.int64) for side in rows)
        columns: dict[str, Any] = {"s": s, "t": t}
        for side, name in dc._cells():
            columns[f"{side}.{name}"] = self.take(name, s if side == "s" else t)
        frame = pd.DataFrame(columns)
        frame.attrs["truncated"] = total > len(s)
        return frame


def _stays(data: Any, source: Source) -> bool:
    """Whether values can be read later: those of a binary file, which notices a change."""
    return isinstance(data, str | os.PathLike) and not source.outlives_file
