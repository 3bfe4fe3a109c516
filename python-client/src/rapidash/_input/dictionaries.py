"""Dictionary columns: one dictionary for all chunks, in the order that was declared."""

import graphlib
import itertools

import pyarrow as pa

from rapidash._input.source import Unusable

CONFLICTING_ORDERS = Unusable(
    "is an ordered categorical whose batches do not agree on one order; "
    "give them the same categories"
)


def share_dictionary(column: pa.ChunkedArray) -> pa.ChunkedArray | Unusable:
    chunks = column.chunks
    if all(chunk.dictionary.equals(chunks[0].dictionary) for chunk in chunks[1:]):
        return column
    if column.type.ordered:
        order = _common_order([chunk.dictionary for chunk in chunks])
        return CONFLICTING_ORDERS if order is None else recode(column, order)
    try:
        return column.unify_dictionaries()
    except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
        return _end_to_end(chunks)  # A null entry, or more entries than the indices can count.


def as_ordered(column: pa.ChunkedArray) -> pa.ChunkedArray:
    """Declares the order in which the dictionary stands, as an enumeration does."""
    kind = pa.dictionary(column.type.index_type, column.type.value_type, ordered=True)
    chunks = [
        pa.DictionaryArray.from_arrays(chunk.indices, chunk.dictionary, ordered=True, safe=False)
        for chunk in column.chunks
    ]
    return pa.chunked_array(chunks, kind)


def recode(column: pa.ChunkedArray, order: pa.Array) -> pa.ChunkedArray:
    """The same values as an ordered categorical over `order`, which must hold them all."""
    import pyarrow.compute as pc

    chunks = [
        pa.DictionaryArray.from_arrays(
            pc.index_in(chunk.dictionary, order, skip_nulls=True).take(chunk.indices),
            order,
            ordered=True,
        )
        for chunk in column.chunks
    ]
    return pa.chunked_array(chunks, pa.dictionary(pa.int32(), order.type, ordered=True))


def _common_order(dictionaries: list[pa.Array]) -> pa.Array | None:
    """The only order that agrees with every dictionary, if there is exactly one."""
    entries = pa.concat_arrays(dictionaries).dictionary_encode()
    codes = iter(entries.indices.to_pylist())
    sorter: graphlib.TopologicalSorter[int] = graphlib.TopologicalSorter()
    for code in range(len(entries.dictionary)):
        sorter.add(code)
    for dictionary in dictionaries:
        own = dict.fromkeys(itertools.islice(codes, len(dictionary)))
        for earlier, later in itertools.pairwise(code for code in own if code is not None):
            sorter.add(later, earlier)
    try:
        sorter.prepare()
    except graphlib.CycleError:
        return None
    order: list[int] = []
    while sorter.is_active():
        ready = sorter.get_ready()
        if len(ready) > 1:
            return None
        order += ready
        sorter.done(*ready)
    return entries.dictionary.take(pa.array(order, pa.int64()))


def _end_to_end(chunks: list[pa.DictionaryArray]) -> pa.ChunkedArray:
    """Joins the dictionaries as they are: the engine allows an entry to repeat."""
    import pyarrow.compute as pc

    joined = pa.concat_arrays([chunk.dictionary for chunk in chunks])
    starts = itertools.accumulate((len(chunk.dictionary) for chunk in chunks), initial=0)
    return pa.chunked_array(
        pa.DictionaryArray.from_arrays(pc.add(chunk.indices.cast(pa.int64()), start), joined)
        for chunk, start in zip(chunks, starts, strict=False)
    )


def without_unused_entries(chunk: pa.DictionaryArray) -> pa.DictionaryArray:
    used = chunk.indices.dictionary_encode()
    return pa.DictionaryArray.from_arrays(used.indices, chunk.dictionary.take(used.dictionary))
