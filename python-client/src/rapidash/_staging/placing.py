"""Places the columns that one job reads."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np
import numpy.typing as npt

from rapidash._engine import scratch, session
from rapidash._engine.jobs import Job, Listener
from rapidash._errors import AmbiguityError, ConstraintError
from rapidash._input import Unusable, Values
from rapidash._staging.snapshot import Snapshot
from rapidash._staging.staged import Staged, read_table

ROW_POSITION = "#row"


class Placed:
    """Columns that an engine can read, for one job."""

    def __init__(
        self,
        source: Any,
        names: Sequence[str],
        head: Sequence[Values | Unusable] | None = None,
        progress: Callable[[int], None] = lambda rows: None,
    ) -> None:
        self.engine = session.current()
        self._sources = [source]
        self._old_rows: dict[str, Any] = {}
        self.delete: Callable[[], None]
        if isinstance(source, Snapshot):
            self.table = source.place_in(self.engine)
            self.unusable = {n: c for n, c in source.columns.items() if isinstance(c, Unusable)}
            self._unsearchable = source.unsearchable
            self.delete = lambda: None
        else:
            stored = [name for name in names if name != ROW_POSITION]
            staged = Staged(self.engine, source, stored, head, progress=progress)
            self.table = staged.describe()
            self.unusable = staged.unusable
            self._unsearchable = staged.unsearchable()
            self.delete = staged.delete

    def for_search(self) -> "Placed":
        """A search can only use columns that allow every comparison."""
        self.unusable = {**self.unusable, **self._unsearchable}
        return self

    def objection(self, names: Sequence[str]) -> str | None:
        for name in names:
            if name in self.unusable and name != ROW_POSITION:
                return f"column '{name}' {self.unusable[name].reason}."
        return None

    def require(self, names: Sequence[str]) -> "Placed":
        if objection := self.objection(names):
            self.delete()
            raise self._explained(ConstraintError(objection))
        return self

    def follow(self, old: "Placed", skipped: Sequence[int]) -> None:
        """Makes these the new rows. `skipped` has each gap in the old: position and length."""
        self._old_rows = {"against": old.table, "skipped": skipped}
        self._sources += old._sources
        delete_own, delete_old = self.delete, old.delete

        def delete() -> None:
            delete_own()
            delete_old()

        self.delete = delete

    def relevant_runs(self, bounds: "Placed", rules: Sequence[str], nulls: str) -> list[int]:
        """The runs of old rows, given by their bounds, that may hold a partner of these rows."""
        request = {"table": self.table, "against": bounds.table, "rules": rules, "nulls": nulls}
        return list(Job(self.engine, bounds.delete).result("relevant_runs", request))

    def job(self) -> Job:
        checks = [source.change_check() for source in self._sources]

        def check_input(is_open: bool) -> None:
            for check in checks:
                check(is_open)

        self.engine.scratch.restore()
        return Job(self.engine, self.delete, check_input)

    def result(self, call: str, progress: Listener | None = None, **arguments: Any) -> Any:
        try:
            return self.job().result(
                call, {**arguments, **self._old_rows, "table": self.table}, progress
            )
        except ConstraintError as error:
            raise self._explained(error) from None

    def arrays(
        self, call: str, longest: int, **arguments: Any
    ) -> tuple[Any, list[npt.NDArray[np.int64]]]:
        """A call's result, and the columns of up to `longest` numbers that it wrote to a file."""
        folders = self.engine.scratch
        try:
            out = folders.new_file(folders.folder_for(16 * longest))
        except BaseException:
            self.delete()
            self.engine.require_running()
            raise
        try:
            result = self.result(call, out=str(out), **arguments)
            return result, [np.array(each) for each in read_table(self.engine, str(out)).columns]
        finally:
            scratch.delete([out])

    def _explained(self, error: ConstraintError) -> ConstraintError:
        reasons = (why.reason for why in self._unsearchable.values() if why.is_ambiguous)
        return AmbiguityError(str(error)) if any(each in str(error) for each in reasons) else error
