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

  private static void copy(Chunks chunks, Chunk chunk, int width, int from, int count, Slices out) {
    long position = (long) width * from;
    ByteBuffer offsets = chunk.values().window(position);
    int index = chunk.values().index(position);
    long first = offset(offsets, index, width);
    long last = offset(offsets, index + width * count, width);
    if (first < 0 || last < first || last > chunk.buffers().get(2).size()) {
      throw chunks.corrupt(OUTSIDE);
    }
    byte[] bytes = out.reserve(count, last - first);
    long shift = out.end() - first;
    chunk.buffers().get(2).copy(first, bytes, out.end(), (int) (last - first));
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
    return shiftAscending(ends, at + 1, count, offsets.getInt(index), shift);
  }

  /** Loops without an exit or a carried value, which the compiler turns into vector steps. */
  private static boolean shiftAscending(int[] ends, int from, int count, int first, int shift) {
    int faults = count == 0 ? 0 : ends[from] | (ends[from] - first);
    for (int i = from + 1; i < from + count; i++) {
      faults |= ends[i] | (ends[i] - ends[i - 1]);
    }
    for (int i = from; i < from + count; i++) {
      ends[i] += shift;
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
            from, count, (chunk, start, size, done) -> copyViews(chunks, chunk, start, size, out));
  }

  /** A view has the length in its first half word, then the value itself or where it lies. */
  private static void copyViews(Chunks chunks, Chunk chunk, int from, int count, Slices out) {
    long position = (long) VIEW_BYTES * from;
    long[] views = out.scratch(2 * count);
    FixedWidth.readLongs(
        chunk.values().window(position), chunk.values().index(position), 2 * count, views, 0);
    for (int i = 0; chunk.hasNulls() && i < count; i++) {
      views[2 * i] = chunk.isNull(from + i) ? 0 : views[2 * i];
    }
    for (int i = 0; (i = copyInline(views, i, count, out)) < count; ) {
      i = copyAdjoining(chunks, chunk, views, i, count, out);
    }
  }

  /** Returns the first view that does not hold its value. */
  private static int copyInline(long[] views, int from, int count, Slices out) {
    out.reserve(count - from, (long) INLINE_BYTES * (count - from));
    int i = from;
    for (; i < count && isInline(views[2 * i]); i++) {
      long head = views[2 * i];
      long tail = views[2 * i + 1];
      out.addShort(head >>> 32 | tail << 32, tail >>> 32, (int) head);
    }
    return i;
  }

  private static boolean isInline(long head) {
    return (head & 0xffffffffL) <= INLINE_BYTES;
  }

  /** Copies values at once for as long as they follow each other, and returns the next view. */
  private static int copyAdjoining(
      Chunks chunks, Chunk chunk, long[] views, int from, int count, Slices out) {
    long place = views[2 * from + 1];
    long buffer = 2 + (place & 0xffffffffL);
    long first = place >>> 32;
    long last = first;
    int end = from;
    for (; end < count && !isInline(views[2 * end]); end++) {
      if ((int) views[2 * end + 1] != (int) place || views[2 * end + 1] >>> 32 != last) {
        break;
      }
      last += views[2 * end] & 0xffffffffL;
    }
    if (buffer >= chunk.buffers().size() || last > chunk.buffers().get((int) buffer).size()) {
      throw chunks.corrupt(OUTSIDE);
    }
    byte[] bytes = out.reserve(end - from, last - first);
    chunk.buffers().get((int) buffer).copy(first, bytes, out.end(), (int) (last - first));
    for (int i = from; i < end; i++) {
      out.endAt(out.end() + (int) views[2 * i]);
    }
    return end;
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
                append(chunk.values(), (long) width * row, width, out);
              }
            });
  }

  private static void append(Region values, long position, int length, Slices out) {
    values.copy(position, out.reserve(1, length), out.end(), length);
    out.endAt(out.end() + length);
  }
}
