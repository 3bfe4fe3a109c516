package org.rapidash.arrow;

import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Scale;

/** Reads Arrow's fixed-width values as keys, straight from their buffers. */
enum FixedWidth {
  INT8(1),
  UINT8(1),
  INT16(2),
  UINT16(2),
  INT32(4),
  UINT32(4),
  INT64(8),
  UINT64(8),
  FLOAT16(2),
  FLOAT32(4),
  FLOAT64(8);

  /** From here on, one copy of memory beats a loop. */
  private static final int BULK = 32;

  private final int bytes;

  FixedWidth(int bytes) {
    this.bytes = bytes;
  }

  static FixedWidth integer(int bits, boolean signed) {
    return switch (bits) {
      case 8 -> signed ? INT8 : UINT8;
      case 16 -> signed ? INT16 : UINT16;
      case 32 -> signed ? INT32 : UINT32;
      case 64 -> signed ? INT64 : UINT64;
      default -> throw new Unreadable("an integer type has " + bits + " bits");
    };
  }

  KeyReader reader(Chunks chunks) {
    chunks.requireBits((long) Byte.SIZE * bytes, 0);
    return (from, count, out) ->
        chunks.forEachPiece(
            from, count, (chunk, start, size, done) -> read(chunk, start, size, out, done));
  }

  /** Indices into a dictionary of {@code entries} values. A null row's may be anything. */
  KeyReader indexReader(Chunks chunks, int entries) {
    FixedWidth type = this == UINT64 ? INT64 : this;
    chunks.requireBits((long) Byte.SIZE * bytes, 0);
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              type.read(chunk, start, size, out, done);
              for (int i = 0; i < size; i++) {
                if (out[done + i] < 0 || out[done + i] >= entries) {
                  if (!chunk.isNull(start + i)) {
                    throw chunks.corrupt("an index lies outside its dictionary");
                  }
                  out[done + i] = 0;
                }
              }
            });
  }

  static KeyReader booleanReader(Chunks chunks) {
    chunks.requireBits(1, 0);
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              int position = start >>> 3;
              ByteBuffer window = chunk.values().window(position);
              int index = chunk.values().index(position);
              for (int i = 0, bit = start & 7; i < size; i++, bit++) {
                out[done + i] = window.get(index + (bit >>> 3)) >> (bit & 7) & 1;
              }
            });
  }

  private void read(Chunk chunk, int from, int count, long[] out, int at) {
    long position = (long) bytes * from;
    ByteBuffer in = chunk.values().window(position);
    int index = chunk.values().index(position);
    switch (bytes) {
      case 1 -> readBytes(in, index, count, out, at, this == UINT8 ? 0xff : -1);
      case 2 -> readShorts(in, index, count, out, at, this == INT16 ? -1 : 0xffff);
      case 4 -> readInts(in, index, count, out, at, this == UINT32 ? 0xffffffffL : -1);
      default -> readLongs(in, index, count, out, at);
    }
    switch (this) {
      case UINT64 -> invertTopBits(out, at, at + count);
      case FLOAT16 -> keyHalves(out, at, at + count);
      case FLOAT32 -> keySingles(out, at, at + count);
      case FLOAT64 -> keyDoubles(out, at, at + count);
      default -> {}
    }
  }

  private static void readBytes(
      ByteBuffer in, int index, int count, long[] out, int at, long mask) {
    for (int i = 0; i < count; i++) {
      out[at + i] = in.get(index + i) & mask;
    }
  }

  private static void readShorts(
      ByteBuffer in, int index, int count, long[] out, int at, long mask) {
    for (int i = 0; i < count; i++) {
      out[at + i] = in.getShort(index + Short.BYTES * i) & mask;
    }
  }

  private static void readInts(ByteBuffer in, int index, int count, long[] out, int at, long mask) {
    for (int i = 0; i < count; i++) {
      out[at + i] = in.getInt(index + Integer.BYTES * i) & mask;
    }
  }

  static void readLongs(ByteBuffer in, int index, int count, long[] out, int at) {
    if (count >= BULK) {
      ByteBuffer values = in.slice(index, Long.BYTES * count).order(ByteOrder.LITTLE_ENDIAN);
      values.asLongBuffer().get(out, at, count);
      return;
    }
    for (int i = 0; i < count; i++) {
      out[at + i] = in.getLong(index + Long.BYTES * i);
    }
  }

  private static void invertTopBits(long[] keys, int from, int to) {
    for (int i = from; i < to; i++) {
      keys[i] ^= Long.MIN_VALUE;
    }
  }

  private static void keyDoubles(long[] keys, int from, int to) {
    for (int i = from; i < to; i++) {
      keys[i] = Scale.keyOfBits(keys[i]);
    }
  }

  private static void keySingles(long[] keys, int from, int to) {
    for (int i = from; i < to; i++) {
      keys[i] = Scale.keyOf(Float.intBitsToFloat((int) keys[i]));
    }
  }

  /** A sign, five bits of exponent and ten of fraction. */
  private static void keyHalves(long[] keys, int from, int to) {
    for (int i = from; i < to; i++) {
      int exponent = (int) keys[i] >> 10 & 0x1f;
      int fraction = (int) keys[i] & 0x3ff;
      double magnitude;
      if (exponent == 0x1f) {
        magnitude = fraction == 0 ? Double.POSITIVE_INFINITY : Double.NaN;
      } else {
        double significand = exponent == 0 ? fraction : fraction + 0x400;
        magnitude = Math.scalb(significand, Math.max(1, exponent) - 25);
      }
      keys[i] = Scale.keyOf(keys[i] >= 0x8000 ? -magnitude : magnitude);
    }
  }
}
