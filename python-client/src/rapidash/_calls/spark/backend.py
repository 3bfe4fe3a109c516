"""The calls on a table that stays in Spark."""

import base64
from collections.abc import Sequence
from dataclasses import asdict
from typing import Any, NoReturn

import pandas as pd
from py4j.protocol import Py4JJavaError
from pyspark import inheritable_thread_target
from pyspark.errors import PySparkException

from rapidash._calls.checking import Checking
from rapidash._calls.spark.fields import OPAQUE, Field, field_of
from rapidash._calls.spark.jobs import SparkJob, through_spark
from rapidash._engine import jobs
from rapidash._errors import ConstraintError, DataError, OptionError
from rapidash._input.lookalikes import SAMPLED_ROWS
from rapidash._results import search as _search
from rapidash._results.dc import DC
from rapidash._results.report import Report
from rapidash._results.ruleset import RuleSet
from rapidash._results.verdict import Verdict
from rapidash._staging.placing import ROW_POSITION

# The most rows that the driver samples, and that a block is planned for. Less memory means fewer.
SAMPLE_ROWS = 100_000
BLOCK_ROWS = 2_000_000

_LOCALLY = "Bring the table, or a part, to one machine with toArrow()."


class SparkBackend:
    def __init__(self, frame: Any, row_id: Any) -> None:
        module = type(frame).__module__
        if module.startswith("pyspark.pandas"):
            raise DataError("A pandas-on-Spark frame is not taken as it is. Pass its to_spark().")
        if module.startswith("pyspark.sql.connect"):
            raise DataError(
                "Spark Connect is not supported, since Rapidash runs in the driver's JVM. Use a "
                f"classic Spark session. Or: {_LOCALLY}"
            )
        if through_spark(lambda: frame.isStreaming):
            raise DataError("A stream has no end. Pass each of its batches, with foreachBatch.")
        self._frame = frame
        self._schema = through_spark(lambda: frame.schema.fields)
        self._names = [column.name for column in self._schema]
        self._fields = {column.name: field_of(column) for column in self._schema}
        self._row_id = [] if row_id is None else [str(row_id)]
        if objection := self._objection(self._row_id):
            raise OptionError(f"row_id: {objection}")

    def verify(self, dc: DC, nulls: str, method: str) -> Verdict:
        _require_auto(method)
        packed = self._ask("verify", dc, nulls)
        if packed is None:
            return Verdict(dc, None)
        values = {name: self._values(name, packed).tolist() for name in packed}
        cells = {name: values[name] for name in dc.columns}
        by_value = [{name: pair[side] for name, pair in cells.items()} for side in (0, 1)]
        s, t = values[self._row_id[0]] if self._row_id else by_value
        return Verdict(dc, (s, t), cells.copy)

    def count(self, dc: DC, nulls: str, method: str) -> int:
        _require_auto(method)
        return int(self._ask("count", dc, nulls))

    def violations(self, dc: DC, nulls: str, limit: int | None) -> pd.DataFrame:
        listing = self._ask("violations", dc, nulls, limit=limit)
        return self._pairs(dc, listing["sample"], listing["violations"])

    def blame(self, dc: DC, nulls: str) -> NoReturn:
        _refuse("blame", f"Use violations or check. Or: {_LOCALLY}")

    def suspects(self, dc: DC, nulls: str) -> NoReturn:
        _refuse("suspects", f"Use violations or check. Or: {_LOCALLY}")

    def check(self, rules: RuleSet, nulls: str | None, tolerance: float | None) -> Report:
        checking = Checking(rules)
        checking.hold_back(lambda dc: self._objection(dc.columns, dc))
        job = self._start("check", checking.columns(), checking.request(nulls, tolerance))
        return checking.report(job.result(), self._pairs)

    def search(self, options: _search.SearchOptions) -> "_Search":
        if options.tolerance:
            _refuse("tolerance", "Pass tolerance=0, or discover on a sample on one machine.")
        if options.row_order:
            _refuse("row_order", "Its rows have no position: add a column that numbers them.")
        if options.cross_column:
            _refuse("cross_column", "Discover on a sample on one machine, then check on Spark.")
        usable = self._searched(options.columns, options.unordered)
        return _Search(self._start("discover", usable, options.request(usable)))

    def learn(self, options: _search.LearnOptions, progress: jobs.Listener) -> Any:
        usable = self._searched(options.columns)
        reply = self._start("learn", usable, options.request(usable)).result(progress)
        if reply is None:  # The time limit came before the first rule.
            return {"rule_set": {"rules": [], "nulls": options.nulls, "min_rows": 1}}
        _search.warn_if_tiny(reply["rows"])
        return reply

    def _searched(self, columns: Sequence[str] | None, mentioned: Sequence[str] = ()) -> list[str]:
        """The columns that can be searched. Another is an error only if it is named."""
        names = list(dict.fromkeys(self._names) if columns is None else columns)
        _search.require_few_columns(len(names))
        unknown = [name for name in mentioned if name not in self._names]
        if objection := self._objection([*(columns or ()), *unknown]):
            raise ConstraintError(objection)
        usable = []
        for name in names:
            if objection := self._objection([name]):
                _search.warn(f"{objection} It is left out.")
            else:
                usable.append(name)
        return usable

    def text_sample(self, name: str) -> list[str]:
        field = self._fields.get(name)
        if field is None or field.kind != "TEXT":
            return []

        def collect() -> Any:
            try:
                return self._by_position().select(self._label(name)).dropna().take(SAMPLED_ROWS)
            except (PySparkException, Py4JJavaError):
                return []  # The call itself will fail, and say why.

        in_callers_job_group = inheritable_thread_target(self._frame.sparkSession)(collect)
        return [text for (text,) in through_spark(in_callers_job_group)]

    def _by_position(self) -> Any:
        """Spark reads dots in a name, and ignores its letter case."""
        return self._frame.toDF(*(f"c{place}" for place in range(len(self._names))))

    def _label(self, name: str) -> str:
        return f"c{self._names.index(name)}"

    def _objection(self, names: Sequence[str], dc: DC | None = None) -> str | None:
        """What is wrong with the first name that cannot be used."""
        for name in names:
            if name == ROW_POSITION:
                return "'#row' is a row's position, and Spark's rows have none. Use a column."
            if name not in self._fields:
                rule = None if dc is None else str(dc)
                return str(jobs.run("unknown_column", rule=rule, name=name, names=self._names))
            if self._names.count(name) > 1:
                return f"several columns are named '{name}'. Rename them, as with toDF."
            # Of a rule's columns, the driver judges which tests they allow.
            if dc is None and self._fields[name].kind == OPAQUE:
                kind = self._schema[self._names.index(name)].dataType.simpleString()
                return f"column '{name}' has the type {kind}, which cannot be compared."
        return None

    def _ask(self, call: str, dc: DC, nulls: str, **arguments: Any) -> Any:
        if objection := self._objection(dc.columns, dc):
            raise ConstraintError(objection)
        request = {"rule": str(dc), "nulls": nulls, **arguments}
        return self._start(call, dc.columns, request).result()

    def _start(self, call: str, names: Sequence[str], arguments: dict[str, Any]) -> SparkJob:
        read = dict.fromkeys([*names, *self._row_id])
        fields = [self._fields[name] for name in read]

        def frames() -> tuple[Any, Any]:
            labels = [self._label(field.name) for field in fields]
            frame = self._by_position().selectExpr(*map(_selected, labels, fields))
            # A collation would leave different texts in any order.
            keys = [
                frame[label].cast("binary") if field.kind == "TEXT" else frame[label]
                for label, field in zip(labels, fields, strict=True)
            ]
            return frame, frame.sortWithinPartitions(*keys) if keys else frame

        request = {
            "call": call,
            "fields": [asdict(field) for field in fields],
            "row_id": self._row_id,
            "sample_rows": SAMPLE_ROWS,
            "block_rows": BLOCK_ROWS,
        }
        job = SparkJob(self._frame)
        job.start(frames, request | arguments)
        return job

    def _values(self, name: str, packed: dict[str, str]) -> "pd.Series[Any]":
        return self._fields[name].values(base64.b64decode(packed[name]))

    def _pairs(self, dc: DC, packed: dict[str, str], total: int) -> pd.DataFrame:
        values = {name: self._values(name, packed) for name in packed}
        wanted = [(side, side, name) for name in self._row_id for side in "st"]
        wanted += [(f"{side}.{name}", side, name) for side, name in dc._cells()]
        frame = pd.DataFrame(
            {
                label: values[name].iloc["st".index(side) :: 2].reset_index(drop=True)
                for label, side, name in wanted
            }
        )
        frame.attrs["truncated"] = total > len(frame)
        return frame


class _Search:
    def __init__(self, job: SparkJob) -> None:
        self._job = job

    def poll(self, first_event: int, wait: float) -> dict[str, Any]:
        reply = self._job.poll(first_event, wait)
        if reply["state"] == "complete":
            _search.warn_if_tiny(reply["result"])
        return reply

    def stop(self) -> None:
        self._job.stop()


def _selected(label: str, field: Field) -> str:
    return f"if({label} is null, null, true) as {label}" if field.kind == OPAQUE else label


def _refuse(what: str, remedy: str) -> NoReturn:
    raise OptionError(f"{what} is not offered on Spark. {remedy}")


def _require_auto(method: str) -> None:
    if method != "auto":
        _refuse(f"method={method!r}", "Leave it out: every method gives the same answer.")
