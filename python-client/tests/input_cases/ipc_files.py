"""Cases of Arrow files that are old, or have odd columns among ordinary ones."""

import contextlib

import polars as pl
import pyarrow as pa

from input_cases.builders import WORDS, Refused, case, coded, failure, ipc, written

OLD = {"use_legacy_format": True, "metadata_version": pa.ipc.MetadataVersion.V4}
FORMS = {"file": pa.ipc.new_file, "stream": pa.ipc.new_stream}
IDS = [1, None, 1, 3, 2]
_TEXT_TAG, _TIMESTAMP_TAG, INTERVAL_TAG, UNKNOWN_TAG = 5, 10, 11, 99


def among_others(column):
    return pa.table({"id": IDS, "odd": column, "word": pa.array(WORDS).dictionary_encode()})


def retagged(table, new, tag, old_tag=_TIMESTAMP_TAG, **options):
    """pyarrow writes few kinds of interval and no unknown type, so `odd` is made into one."""

    def make(folder):
        path = ipc(table, new, 3, **options)(folder)
        data = path.read_bytes()
        read = pa.ipc.open_file if new is pa.ipc.new_file else pa.ipc.open_stream
        for at in (at for at, byte in enumerate(data) if byte == old_tag):
            with contextlib.suppress(pa.ArrowException, OSError, IndexError):
                schema = read(data[:at] + bytes([INTERVAL_TAG]) + data[at + 1 :]).schema
                if "interval" in str(schema.types[1]):
                    path.write_bytes(data[:at] + bytes([tag]) + data[at + 1 :])
                    return path
        raise AssertionError("no byte names the type")

    return make


def _odd(name, make, expected):
    case(f"arrow with {name}", make, {"id": IDS, "odd": expected, "word": WORDS})


TIMES = {unit: among_others(pa.array(IDS, pa.timestamp(unit))) for unit in ("s", "ms")}
_KINDS, _PARTS = pa.array([0, 1, 0, 1, 1], pa.int8()), [pa.array(IDS), pa.array(WORDS)]
_SPARSE = pa.UnionArray.from_sparse(_KINDS, _PARTS)
_DENSE = pa.UnionArray.from_dense(_KINDS, pa.array([0, 0, 1, 1, 2], pa.int32()), _PARTS)
_LISTS = [["a text too long for a view"], None, [], ["b"], None]
_VIEWS = pa.array(_LISTS, pa.list_view(pa.string_view()))
_RUNS = pa.RunEndEncodedArray.from_arrays([2, 3, 5], [0.5, None, -1.0])
_FLAGS = pa.ExtensionArray.from_storage(pa.bool8(), pa.array([0, 7, None, 1, 0], pa.int8()))
_OWN = pa.field("odd", pa.int64(), metadata={"ARROW:extension:name": "someone.elses"})
_EXTENDED = among_others(IDS).set_column(1, _OWN, pa.array(IDS))
_UNKNOWN = Refused("unknown type", None)

for form, new in FORMS.items():
    for name, column, expected in [
        ("sparse unions", _SPARSE, Refused("unions", 1)),
        ("dense unions", _DENSE, Refused("unions", 2)),
        ("list views", _VIEWS, Refused("lists", 2)),
        ("coded lists", coded([0, 1, None, 2, 0], pa.array(_LISTS)), Refused("lists", 2)),
        ("runs", _RUNS, [0.5, 0.5, None, -1, -1]),
        ("flags of a byte", _FLAGS, [False, True, None, True, False]),
    ]:
        _odd(f"{name} in a {form}", ipc(among_others(column), new, 3), expected)
    _odd(f"an unknown extension in a {form}", ipc(_EXTENDED, new), IDS)
    _odd(f"months in a {form}", retagged(TIMES["s"], new, INTERVAL_TAG), Refused("intervals", 1))
    _odd(f"days in a {form}", retagged(TIMES["ms"], new, INTERVAL_TAG), Refused("intervals", 1))
    _odd(f"an unknown type in a {form}", retagged(TIMES["s"], new, UNKNOWN_TAG), _UNKNOWN)
    case(
        f"arrow with an unknown layout in a {form}",
        retagged(among_others(WORDS), new, UNKNOWN_TAG, _TEXT_TAG),
        {"id": IDS, "odd": _UNKNOWN, "word": Refused("follows a column of an unknown", None)},
    )
    _odd(f"old framing in a {form}", ipc(among_others(IDS), new, 2, **OLD), IDS)
    _odd(f"old unions in a {form}", ipc(among_others(_DENSE), new, **OLD), Refused("unions", 2))
    make = ipc(among_others(IDS), new, compression="lz4", **OLD)
    failure(f"arrow {form} that is old and compressed", make, "metadata version 4")

_COMPRESSED = retagged(TIMES["s"], pa.ipc.new_file, INTERVAL_TAG, compression="zstd")
_odd("months, compressed", _COMPRESSED, Refused("intervals", 1))
_WIDE = pl.DataFrame({"id": IDS, "odd": IDS, "word": WORDS}, schema_overrides={"odd": pl.Int128})
_odd("integers of 128 bits", written(_WIDE.write_ipc), Refused("more than 64 bits", 1))


def _edited(edit, **options):
    def make(folder):
        path = ipc(among_others(IDS), pa.ipc.new_stream, 2, **options)(folder)
        path.write_bytes(edit(path.read_bytes()))
        return path

    return make


for name, make, message in [
    ("after a batch", _edited(lambda data: data[:-8]), "end marker is missing"),
    ("and old", _edited(lambda data: data[:-4], **OLD), "end marker is missing"),
    ("and ends in zeros", _edited(lambda data: data[:-8] + bytes(64)), "end marker is missing"),
    ("off from a second", _edited(lambda data: 2 * data), "more data follows"),
    ("off from a second, and old", _edited(lambda data: 2 * data, **OLD), "more data follows"),
]:
    failure(f"arrow stream that is cut {name}", make, message)
_odd("padding after a stream", _edited(lambda data: data + bytes(64)), IDS)

# Enough deltas for a reader to move the dictionary several times, and then a replacement.
_ENTRIES = [f"entry {number}" for number in range(120)]
_GROWING = [coded([size - 1, 0], _ENTRIES[:size]) for size in (1, 1, 2, 3, 9, 40, 41, 120)]
_CHANGING = pa.table({"x": pa.chunked_array([*_GROWING, coded([1, 0], _ENTRIES[::-1])])})
case(
    "arrow deltas and a replacement in a stream",
    ipc(_CHANGING, pa.ipc.new_stream, emit_dictionary_deltas=True),
    _CHANGING.to_pydict(),
)
