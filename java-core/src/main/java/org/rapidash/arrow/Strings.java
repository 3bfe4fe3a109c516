package org.rapidash.arrow;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.rapidash.table.BytesReader;
import org.rapidash.table.Slices;

/** Reads Arrow's three layouts of byte strings. Each offset is checked as it is used. */
final class Strings {
  private static final int VIEW_BYTES = 16;
  private static final int INLINE_BYTES = 12;
  private static final String OUTSIDE = "a value lies outside its buffer";

  private Strings() {}

  /** Strings with offsets of four or eight bytes. */
  static BytesReader withOffsets(Chunks chunks, int width) {
    chunks.requireBits((long) Byte.SIZE * width, 1);
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> copy(chunks, chunk, width, start, size, out));
  }

  private static void copy(
      Chunks chunks, Chunks.Chunk chunk, int width, int from, int count, Slices out) {
    long position = chunk.starts[1] + (long) width * from;
    ByteBuffer offsets = chunks.file.window(position);
    int index = chunks.file.index(position);
    long first = offset(offsets, index, width);
    long last = offset(offsets, index + width * count, width);
    if (first < 0 || last < first || last > chunk.lengths[2]) {
      throw chunks.corrupt(OUTSIDE);
    }
    byte[] bytes = out.reserve(count, last - first);
    long shift = out.end() - first;
    chunks.file.copy(chunk.starts[2] + first, bytes, out.end(), (int) (last - first));
    int at = out.size();
    int[] ends = out.claimEnds(count);
    boolean ascending =
        width == Integer.BYTES
            ? copyInts(offsets, index, count, (int) shift, ends, at)
            : copyLongs(offsets, index, count, shift, ends, at);
    if (!ascending) {
      throw chunks.corrupt(OUTSIDE);
    }
  }

  private static boolean copyInts(
      ByteBuffer offsets, int index, int count, int shift, int[] ends, int at) {
    ByteBuffer rest = offsets.slice(index + Integer.BYTES, Integer.BYTES * count);
    rest.order(ByteOrder.LITTLE_ENDIAN).asIntBuffer().get(ends, at + 1, count);
    int faults = 0;
    for (int i = at + 1; i <= at + count; i++) {
      ends[i] += shift;
    }
    for (int i = at + 1; i <= at + count; i++) {
      faults |= ends[i] | (ends[i] - ends[i - 1]);
    }
    return faults >= 0;
  }

  private static boolean copyLongs(
      ByteBuffer offsets, int index, int count, long shift, int[] ends, int at) {
    long previous = offsets.getLong(index);
    long faults = 0;
    for (int i = 1; i <= count; i++) {
      long end = offsets.getLong(index + Long.BYTES * i);
      faults |= end | (end - previous);
      ends[at + i] = (int) (end + shift);
      previous = end;
    }
    return faults >= 0;
  }

  private static long offset(ByteBuffer offsets, int index, int width) {
    return width == Integer.BYTES ? offsets.getInt(index) : offsets.getLong(index);
  }

  static BytesReader withViews(Chunks chunks) {
    chunks.requireBits((long) Byte.SIZE * VIEW_BYTES, 0);
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              for (int row = start; row < start + size; row++) {
                copyView(chunks, chunk, row, out);
              }
            });
  }

  private static void copyView(Chunks chunks, Chunks.Chunk chunk, int row, Slices out) {
    Mapping file = chunks.file;
    long view = chunk.starts[1] + (long) VIEW_BYTES * row;
    int length = chunks.isNull(chunk, row) ? 0 : file.getInt(view);
    long position = view + Integer.BYTES;
    if (length < 0 || length > INLINE_BYTES) {
      long buffer = 2 + Integer.toUnsignedLong(file.getInt(view + 8));
      long offset = Integer.toUnsignedLong(file.getInt(view + 12));
      if (length < 0
          || buffer >= chunk.starts.length
          || offset + length > chunk.lengths[(int) buffer]) {
        throw chunks.corrupt(OUTSIDE);
      }
      position = chunk.starts[(int) buffer] + offset;
    }
    append(file, position, length, out);
  }

  static BytesReader withWidth(Chunks chunks, int width) {
    Unreadable.unless(width >= 0, "a type has a negative width");
    chunks.requireBits((long) Byte.SIZE * width, 0);
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              for (int row = start; row < start + size; row++) {
                append(chunks.file, chunk.starts[1] + (long) width * row, width, out);
              }
            });
  }

  private static void append(Mapping file, long position, int length, Slices out) {
    file.copy(position, out.reserve(1, length), out.end(), length);
    out.endAt(out.end() + length);
  }
}
