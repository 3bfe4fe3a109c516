package org.rapidash.arrow;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.nio.ByteBuffer;
import java.util.UUID;
import org.rapidash.table.BytesReader;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;

/** Reads the types that compare as another type does. */
final class Conversions {
  private static final int WIDTH = 16;

  private Conversions() {}

  /** UUIDs as their text. */
  static BytesReader uuids(Chunks chunks) {
    BytesReader stored = Strings.withWidth(chunks, WIDTH);
    return (from, count, out) -> {
      Slices values = new Slices();
      stored.append(from, count, values);
      for (int i = 0; i < count; i++) {
        ByteBuffer halves = ByteBuffer.wrap(values.get(i));
        out.add(new UUID(halves.getLong(), halves.getLong()).toString().getBytes(US_ASCII));
      }
    };
  }

  /** Booleans of a byte each, where all but zero is true. */
  static KeyReader byteBooleans(Chunks chunks) {
    KeyReader stored = FixedWidth.UINT8.reader(chunks);
    return (from, count, out) -> {
      stored.read(from, count, out);
      for (int i = 0; i < count; i++) {
        out[i] = Math.min(1, out[i]);
      }
    };
  }

  /** Intervals of months, days and nanoseconds, which are durations if none has months. */
  static Column durations(Chunks chunks) {
    chunks.requireBits((long) Byte.SIZE * WIDTH, 0);
    try {
      for (Chunk chunk : chunks.all) {
        for (int row = 0; row < chunk.rows(); row++) {
          nanoseconds(chunk, row);
        }
      }
    } catch (ArithmeticException inexact) {
      return OddColumns.opaque(
          "holds intervals of months or of centuries, which have no exact length; use durations",
          chunks.rows(),
          chunks.validity());
    }
    KeyReader reader =
        (from, count, out) ->
            chunks.forEachPiece(
                from,
                count,
                (chunk, start, size, done) -> {
                  for (int i = 0; i < size; i++) {
                    out[done + i] = nanoseconds(chunk, start + i);
                  }
                });
    ColumnType type = new ColumnType(Family.DURATION, "duration");
    return KeyColumn.of(type, Scale.INTEGER, chunks.rows(), reader, chunks.validity());
  }

  private static long nanoseconds(Chunk chunk, int row) {
    if (chunk.isNull(row)) {
      return 0;
    }
    long monthsAndDays = chunk.values().getLong((long) WIDTH * row);
    if ((int) monthsAndDays != 0) {
      throw new ArithmeticException("a month has no fixed length");
    }
    long days = Math.multiplyExact(monthsAndDays >> Integer.SIZE, Columns.NANOSECONDS_PER_DAY);
    return Math.addExact(days, chunk.values().getLong((long) WIDTH * row + Long.BYTES));
  }
}
