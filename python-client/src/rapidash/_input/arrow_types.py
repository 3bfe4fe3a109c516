"""From any Arrow type to one that the engine reads."""

from __future__ import annotations

import json
import uuid
from typing import Any

import numpy as np
import numpy.typing as npt
import pyarrow as pa

from rapidash._input.dictionaries import share_dictionary, without_unused_entries
from rapidash._input.duckdb_types import decode_private
from rapidash._input.objects import period_starts
from rapidash._input.odd_columns import OddType, shown
from rapidash._input.source import Unusable, Values
from rapidash._pandas import pd

_SPARE_TEXT_BYTES = 1 << 16
_WITHOUT_VIEWS = {pa.string_view().id: pa.large_string(), pa.binary_view().id: pa.large_binary()}
_WITH_OFFSETS = {t.id for t in (pa.string(), pa.large_string(), pa.binary(), pa.large_binary())}
_NANOSECONDS_A_DAY = 86_400 * 10**9

INTERVAL = np.dtype([("months", "<i4"), ("days", "<i4"), ("nanoseconds", "<i8")])


def engine_reads(kind: pa.DataType) -> bool:
    if pa.types.is_dictionary(kind):
        return _is_scalar(kind.value_type)
    return _is_scalar(kind) or isinstance(kind, OddType)


def _is_scalar(kind: pa.DataType) -> bool:
    return bool(
        varies_in_size(kind)
        or (pa.types.is_primitive(kind) and not pa.types.is_interval(kind))
        or pa.types.is_decimal(kind)
        or pa.types.is_fixed_size_binary(kind)
        or pa.types.is_null(kind)
    )


def is_text(kind: pa.DataType) -> bool:
    return kind in (pa.string(), pa.large_string(), pa.string_view())


def is_unranked_text(kind: pa.DataType) -> bool:
    """Whether it is ordered character by character."""
    return is_text(kind.value_type if pa.types.is_dictionary(kind) and not kind.ordered else kind)


def varies_in_size(kind: pa.DataType) -> bool:
    return kind.id in _WITH_OFFSETS or kind.id in _WITHOUT_VIEWS


def depends_on_all_rows(kind: pa.DataType) -> bool:
    """Whether a later batch can change how the first rows compare, or forbid comparing them."""
    return bool(pa.types.is_interval(kind) or (pa.types.is_dictionary(kind) and kind.ordered))


def extension_of(field: pa.Field) -> str | None:
    """The name of the field's extension type, whether or not this process has registered it."""
    if isinstance(field.type, pa.BaseExtensionType):
        return str(field.type.extension_name)
    name = (field.metadata or {}).get(b"ARROW:extension:name")
    return name.decode(errors="replace") if name else None


def refusal(kind: pa.DataType) -> Unusable | None:
    """Why no column of this type can be used, so that it need not be read."""
    if isinstance(kind, pa.BaseExtensionType):
        return refusal(kind.storage_type)
    if pa.types.is_dictionary(kind) or pa.types.is_run_end_encoded(kind):
        return refusal(kind.value_type)
    if _is_scalar(kind) or kind == pa.month_day_nano_interval():
        return None
    name = str(kind).partition("<")[0]
    return Unusable(f"holds {'list' if 'list' in name else name}s, which cannot be compared")


def convert_arrow(
    column: pa.ChunkedArray, head: int | None = None, field: pa.Field | None = None
) -> Values | Unusable:
    """Converts a column or its head, copying only where the engine needs another layout."""
    if head is not None and not depends_on_all_rows(column.type):
        column = column.slice(0, head)
    if isinstance(column.type, OddType):
        return Values(column)
    if field is not None or isinstance(column.type, pa.BaseExtensionType):
        column = _without_extension(column, pa.field("", column.type) if field is None else field)
    if not isinstance(column, Unusable) and not _is_scalar(column.type):
        column = refusal(column.type) or _decoded(column)
    if isinstance(column, Unusable):
        return column
    if head is not None:
        return Values(_detached(column.slice(0, head)))
    return Values(without_views(column) if _holds_unused_text(column) else column)


def missing_rows(column: pa.ChunkedArray) -> npt.NDArray[np.bool_]:
    """For a column of any type."""
    masks = [np.zeros(0, bool), *map(_missing_in_chunk, column.chunks)]
    return np.concatenate(masks)


def _missing_in_chunk(chunk: pa.Array) -> Any:
    if isinstance(chunk, pa.ExtensionArray):
        return _missing_in_chunk(chunk.storage)
    if pa.types.is_dictionary(chunk.type):
        return np.asarray(
            pa.array(_missing_in_chunk(chunk.dictionary)).take(chunk.indices).fill_null(True)
        )
    if pa.types.is_union(chunk.type):  # Older pyarrow finds no missing value in one.
        return np.fromiter((not each.is_valid for each in chunk), bool, len(chunk))
    return np.asarray(chunk.is_null(nan_is_null=True))


def _holds_unused_text(column: pa.ChunkedArray) -> bool:
    """Each slice of an array of views would be written out with all of that array's text."""
    if column.type.id not in _WITHOUT_VIEWS:
        return False
    held = used = 0
    for chunk in column.chunks:
        _, views, *texts = chunk.buffers()
        if len(chunk) and texts:
            held += sum(text.size for text in texts if text is not None)
            lengths = np.frombuffer(views, np.int32, 4 * len(chunk), 16 * chunk.offset)[::4]
            used += int(lengths.sum(dtype=np.int64))
    return held > 2 * used + _SPARE_TEXT_BYTES


def without_views(array: Any) -> Any:
    """Few of Arrow's functions accept the view types."""
    plain = _WITHOUT_VIEWS.get(array.type.id)
    if plain is None:
        return array
    if isinstance(array, pa.ChunkedArray):
        return pa.chunked_array([without_views(chunk) for chunk in array.chunks], plain)
    if not array.null_count:
        return array.cast(plain)
    # The cast reads the views of missing values too, and no validation covers those.
    encoded = array.dictionary_encode()
    return encoded.dictionary.cast(plain).take(encoded.indices)


def _detached(head: pa.ChunkedArray) -> pa.ChunkedArray:
    """Lets go of what only later rows use, which would be written out with the head."""
    if not pa.types.is_dictionary(head.type):
        return without_views(head)
    if head.type.ordered or not head.num_chunks or len(head.chunk(0).dictionary) <= len(head):
        return head
    indices = pa.concat_arrays([chunk.indices for chunk in head.chunks])
    whole = pa.DictionaryArray.from_arrays(indices, head.chunk(0).dictionary)
    return pa.chunked_array([without_unused_entries(whole)])


def _decoded(column: pa.ChunkedArray) -> pa.ChunkedArray | Unusable:
    if pa.types.is_run_end_encoded(column.type):
        import pyarrow.compute as pc

        plain = convert_arrow(pc.run_end_decode(column))
        return plain if isinstance(plain, Unusable) else plain.array
    if pa.types.is_interval(column.type):
        return _durations(column)
    value_type = column.type.value_type
    if _is_scalar(value_type) and value_type.id not in _WITHOUT_VIEWS:
        return share_dictionary(column)
    chunks = []
    for chunk in column.chunks or [pa.nulls(0, column.type)]:
        entries = convert_arrow(pa.chunked_array([chunk.dictionary]))
        if isinstance(entries, Unusable):
            return entries
        dictionary = without_views(entries.array).combine_chunks()
        if pa.types.is_dictionary(dictionary.type):
            dictionary = dictionary.dictionary_decode()
        ordered = column.type.ordered
        chunks.append(pa.DictionaryArray.from_arrays(chunk.indices, dictionary, ordered=ordered))
    return share_dictionary(pa.chunked_array(chunks))


def _durations(intervals: pa.ChunkedArray) -> pa.ChunkedArray | Unusable:
    """SQL intervals, as DuckDB gives for a difference of timestamps."""
    import pyarrow.compute as pc

    whole = pa.concat_arrays(intervals.chunks or [pa.nulls(0, intervals.type)])
    missing = np.asarray(whole.is_null())
    spans = np.frombuffer(whole.buffers()[1] or b"", INTERVAL, whole.offset + len(whole))
    months, days, nanoseconds = (
        np.where(missing, 0, spans[whole.offset :][n]) for n in INTERVAL.names or ()
    )
    if months.any():
        return Unusable("holds intervals of months, which have no fixed length; use days")
    # In microseconds where that loses nothing, since nanoseconds span only 292 years.
    unit, size = ("ns", 1) if (nanoseconds % 1000).any() else ("us", 1000)
    try:
        whole_days = pc.multiply_checked(pa.array(days, pa.int64()), _NANOSECONDS_A_DAY // size)
        lengths = pc.add_checked(whole_days, pa.array(nanoseconds // size, mask=missing))
        return pa.chunked_array([lengths.view(pa.duration(unit))])
    except pa.ArrowInvalid:
        return Unusable("holds durations beyond the range of their precision; clip or round them")


def _without_extension(column: pa.ChunkedArray, field: pa.Field) -> pa.ChunkedArray | Unusable:
    name = extension_of(field)
    if name is None:
        return column
    if isinstance(column.type, pa.BaseExtensionType):
        storage = [chunk.storage for chunk in column.chunks]
        column = pa.chunked_array(storage, column.type.storage_type)
    if name == "arrow.uuid":
        texts = [each and str(uuid.UUID(bytes=each)) for each in column.to_pylist()]
        return pa.chunked_array([texts], pa.large_string())
    if name == "arrow.bool8":
        return column.cast(pa.bool_())
    if name == "arrow.opaque":
        return decode_private(field.type, column)
    if name == "pandas.period":
        ordinals = column.fill_null(pd.NaT.value).to_numpy()
        periods = pd.arrays.PeriodArray(ordinals, dtype=pd.PeriodDtype(_frequency(field)))
        return pa.chunked_array([period_starts(pd.PeriodIndex(periods))])
    return column


def _frequency(field: pa.Field) -> Any:
    if isinstance(field.type, pa.BaseExtensionType):
        return field.type.freq
    return json.loads(field.metadata[b"ARROW:extension:metadata"])["freq"]


def to_series(column: pa.ChunkedArray) -> pd.Series[Any]:
    """Integers stay exact beside missing values, where pyarrow would make floats of them."""
    if isinstance(column.type, OddType):
        return shown(column)
    if pa.types.is_integer(column.type) and column.null_count:
        dtype = str(column.type).replace("uint", "UInt").replace("int", "Int")
        mapper = {column.type: pd.api.types.pandas_dtype(dtype)}.get
        series: pd.Series[Any] = column.to_pandas(types_mapper=mapper)
    elif pa.types.is_dictionary(column.type):
        entries = [chunk.dictionary.take(chunk.indices) for chunk in column.chunks]
        series = to_series(pa.chunked_array(entries, column.type.value_type))
    else:
        try:
            series = without_views(column).to_pandas()
        except (pa.ArrowException, ValueError, OverflowError, KeyError):
            # Beyond Python's own types: SQL's infinite date, or nanoseconds in a time of day.
            if pa.types.is_date32(column.type):
                series = column.cast(pa.timestamp("s")).to_pandas()
            else:
                series = pd.Series(pd.arrays.ArrowExtensionArray(column))
    return series.rename(None)
