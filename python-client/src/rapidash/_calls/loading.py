"""The call that takes a snapshot of a table."""

import os
from typing import Any

from rapidash._calls.spark import is_spark_frame
from rapidash._engine import session
from rapidash._errors import DataError
from rapidash._input import Source, open_source
from rapidash._results.table import Table
from rapidash._staging.snapshot import Snapshot


def source_of(data: Any) -> Source:
    if isinstance(data, Source):
        return data
    if not isinstance(data, Table):
        return open_source(data)
    if data._snapshot is None:
        raise DataError("The table is closed. Load it again.")
    return data._snapshot


def file_name(data: Any) -> str | None:
    """Without its folders, since a report is passed on."""
    if isinstance(data, str | os.PathLike):
        return os.path.basename(os.path.normpath(os.fsdecode(data)))
    return data._file if isinstance(data, Table) else None


def load(data: Any, **reader_options: Any) -> Table:
    """Takes a snapshot of a frame or file, for many calls to share its encoding.

    The options settle what a CSV file leaves open: `delimiter`, `quote`, `escape`, `encoding`,
    `header`, `footer`, `empty_rows`, `decimal`, `dayfirst`, `missing` and `types`.

    >>> import pandas as pd
    >>> with load(pd.DataFrame({"id": [1, 2, 3]})) as table:
    ...     table.columns, len(table)
    (['id'], 3)
    """
    if is_spark_frame(data):
        raise DataError("load is not offered on Spark. Call cache() on the DataFrame instead.")
    session.current()  # Java starts while the file is read.
    source = open_source(data, **reader_options) if reader_options else source_of(data)
    return Table(Snapshot(source), file_name(data))
