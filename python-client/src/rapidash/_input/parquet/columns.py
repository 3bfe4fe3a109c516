"""One column of a folder, which each part may store in its own way, or in its path, or lack."""

import contextlib
from collections.abc import Sequence

import numpy as np
import pyarrow as pa

from rapidash._input import arrow_types
from rapidash._input.odd_columns import OddType
from rapidash._input.parquet import partitions
from rapidash._input.parquet.parts import Part
from rapidash._input.parquet.promotion import common_type
from rapidash._input.source import Unusable


class FolderColumn:
    """Where parts differ in type, working out the common one reads some of their values."""

    def __init__(
        self, name: str, parts: Sequence[Part], spelled: partitions.Spelled | Unusable | None
    ) -> None:
        self._name = name
        self._parts = parts
        self._fields = {at: part.describe(name) for at, part in enumerate(parts) if part.has(name)}
        self._is_converted = False
        self._constants: pa.Array | None = None
        self._empty: set[int] = set()
        self.field = pa.field(name, pa.null())
        self.refusal: Unusable | None = None
        """Why it can only be tested for missing values."""
        if self._fields:
            self._settle_type()
        if spelled is not None and len(self._fields) < len(parts):
            self._settle_constants(spelled)

    def _settle_type(self) -> None:
        first, *others = self._fields.values()
        if all(_alike(first, other) for other in others):
            agreed = first
        else:
            self._is_converted = True
            agreed = self._promoted()
        if isinstance(agreed, Unusable):
            self.refusal = agreed
        else:
            self.field = agreed

    def _promoted(self) -> pa.Field | Unusable:
        # A writer that saw no values had to guess their type.
        self._empty = {at for at in self._fields if not self._has_values(at)}
        kinds: dict[int, pa.DataType] = {}
        for at, field in self._fields.items():
            if at not in self._empty:
                kind = field if isinstance(field, Unusable) else _converted_type(field)
                if isinstance(kind, Unusable):
                    return kind
                kinds[at] = kind
        examples = {kind: at for at, kind in reversed(kinds.items())}
        common = common_type(examples)
        if common is not None:
            misfits = (at for at, kind in kinds.items() if not self._fits(at, kind, common))
            if (misfit := next(misfits, None)) is None:
                return pa.field(self._name, common)
            examples[kinds[misfit]] = misfit
        ways = sorted(examples.items(), key=lambda example: example[1])
        described = " and ".join(f"{kind} in '{self._parts[at].path}'" for kind, at in ways)
        return Unusable(
            f"is {described}, and no one type holds all its values; write all parts with one schema"
        )

    def _has_values(self, at: int) -> bool:
        pieces = self._parts[at].scan(self._name)
        return not all(arrow_types.missing_rows(piece).all() for piece in pieces)

    def _fits(self, at: int, kind: pa.DataType, common: pa.DataType) -> bool:
        may_fail = pa.types.is_temporal(common) or pa.types.is_floating(common)
        for piece in self._parts[at].scan(self._name) if may_fail and kind != common else ():
            try:
                self._converted(at, piece, common)
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                return False
        return True

    def _settle_constants(self, spelled: partitions.Spelled | Unusable) -> None:
        if isinstance(spelled, Unusable):
            self.refusal = spelled
            self._constants = pa.array([True] * len(self._parts))
        elif not self._fields:
            self._constants = partitions.typed(spelled)
            self.field = pa.field(self._name, self._constants.type)
        else:
            lacking = [None if at in self._fields else text for at, text in enumerate(spelled)]
            self._constants = pa.array(lacking, pa.large_string())
            try:
                self._constants = self._constants.cast(self.field.type)
            except (pa.ArrowInvalid, pa.ArrowNotImplementedError):
                self.refusal = self.refusal or Unusable(
                    f"is {self.field.type} in some parts, which the folder names of the others "
                    "do not fit; write all parts with one schema"
                )

    def in_part(self, at: int, stored: pa.ChunkedArray | None, rows: int) -> pa.ChunkedArray:
        """Some rows of a part, in the type of `field` unless the column is refused."""
        if stored is None and self._constants is not None:
            return pa.chunked_array([self._constants[at : at + 1].take(np.zeros(rows, np.int8))])
        if stored is None or at in self._empty:
            return pa.chunked_array([pa.nulls(rows, self.field.type)])
        if self._is_converted and not self.refusal:
            return self._converted(at, stored, self.field.type)
        return stored

    def bounds(self, missing_is_greatest: bool) -> pa.ChunkedArray:
        """Each row group's least and greatest value, where the footer or the path has them."""
        kind = self.field.type
        kind = kind.value_type if pa.types.is_dictionary(kind) else kind
        if self.refusal or (arrow_types.extension_of(self.field) and self._fields):
            return pa.chunked_array([pa.nulls(2 * sum(len(p.group_rows) for p in self._parts))])
        pieces = []
        for at, part in enumerate(self._parts):
            rows = 2 * len(part.group_rows)
            stored = part.bounds(self._name, missing_is_greatest)
            piece = pa.chunked_array([pa.nulls(rows, kind)])
            if stored is not None or not part.has(self._name):
                with contextlib.suppress(pa.ArrowException):  # A bound need not fit as values do.
                    piece = self.in_part(at, stored, rows).cast(kind)
            pieces += piece.chunks
        return pa.chunked_array(pieces, kind)

    def _converted(self, at: int, stored: pa.ChunkedArray, kind: pa.DataType) -> pa.ChunkedArray:
        chunks = [_plain(chunk, self._fields[at], kind) for chunk in stored.chunks]
        return pa.chunked_array(chunks, kind)

    def is_stored_text(self) -> bool:
        """Whether all parts store it as text of one type."""
        if self._is_converted or len(self._fields) < len(self._parts) or self.refusal:
            return False
        return arrow_types.is_text(self.field.type) and not arrow_types.extension_of(self.field)


def _alike(one: pa.Field | Unusable, other: pa.Field | Unusable) -> bool:
    if isinstance(one, Unusable) or isinstance(other, Unusable):
        return type(one) is type(other) and one == other
    return bool(one.type == other.type and _extension(one) == _extension(other))


def _extension(field: pa.Field) -> list[bytes]:
    """As far as the type does not say it, since this process has not registered it."""
    return [text for key, text in sorted((field.metadata or {}).items()) if b":extension:" in key]


def _converted_type(field: pa.Field) -> pa.DataType | Unusable:
    if pa.types.is_interval(field.type):
        return field.type  # What it becomes depends on its values.
    converted = arrow_types.convert_arrow(pa.chunked_array([pa.nulls(0, field.type)]), None, field)
    return converted if isinstance(converted, Unusable) else converted.array.type


def _plain(chunk: pa.Array, field: pa.Field, kind: pa.DataType) -> pa.Array:
    if chunk.type == kind and not arrow_types.extension_of(field):
        return chunk
    converted = arrow_types.convert_arrow(pa.chunked_array([chunk]), None, field)
    assert not isinstance(converted, Unusable), "its type was accepted"
    chunk = arrow_types.without_views(converted.array).combine_chunks()
    if pa.types.is_dictionary(chunk.type) and not pa.types.is_dictionary(kind):
        chunk = chunk.dictionary_decode()
    return (
        kind.wrap_array(chunk.cast(kind.STORAGE)) if isinstance(kind, OddType) else chunk.cast(kind)
    )
