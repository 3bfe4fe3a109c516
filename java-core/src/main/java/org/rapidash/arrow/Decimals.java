package org.rapidash.arrow;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.apache.arrow.flatbuf.Decimal;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.BytesReader;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.Scale;
import org.rapidash.table.Slices;

/** Reads exact numbers: as keys where they fit a long, else as {@link NumberBytes}. */
final class Decimals {
  private static final int DIGITS_IN_LONG = 18;

  /** Far beyond any real scale. Arithmetic with a corrupt one would never end. */
  private static final int MAX_SCALE = 1000;

  private Decimals() {}

  static Column column(Chunks chunks, Decimal decimal) {
    int bits = decimal.bitWidth();
    int digits = decimal.scale();
    Unreadable.unless(
        (bits == 32 || bits == 64 || bits == 128 || bits == 256)
            && digits >= -MAX_SCALE
            && digits <= MAX_SCALE,
        "a decimal type is not valid");
    String label = "decimal(" + decimal.precision() + ", " + digits + ")";
    ColumnType type = new ColumnType(Family.NUMBER, label);
    int words = bits / Long.SIZE;
    chunks.requireBits(bits, 0);
    if (words == 2 && decimal.precision() > DIGITS_IN_LONG) {
      Optional<Column> round = RoundDecimals.column(chunks, type, digits);
      if (round.isPresent()) {
        return round.get();
      }
    }
    if (words > 1 && decimal.precision() > DIGITS_IN_LONG && !allFitLong(chunks, words)) {
      return new BytesColumn(type, chunks.rows(), wide(chunks, words, digits), chunks.validity());
    }
    KeyReader keys =
        words > 1 ? lowWords(chunks, words) : FixedWidth.integer(bits, true).reader(chunks);
    Scale scale = Scale.steps(BigDecimal.ONE.scaleByPowerOfTen(-digits));
    return KeyColumn.of(type, scale, chunks.rows(), keys, chunks.validity());
  }

  private static boolean allFitLong(Chunks chunks, int words) {
    boolean[] fits = {true};
    chunks.forEachPiece(
        0,
        chunks.rows(),
        (chunk, start, size, done) -> {
          for (int row = start; row < start + size && fits[0]; row++) {
            long position = position(words, row);
            fits[0] =
                fitsLong(chunk.values().window(position), chunk.values().index(position), words)
                    || chunk.isNull(row);
          }
        });
    return fits[0];
  }

  private static boolean fitsLong(ByteBuffer window, int index, int words) {
    long sign = window.getLong(index) >> 63;
    long others = 0;
    for (int word = 1; word < words; word++) {
      others |= window.getLong(index + Long.BYTES * word) ^ sign;
    }
    return others == 0;
  }

  private static long position(int words, int row) {
    return (long) Long.BYTES * words * row;
  }

  private static KeyReader lowWords(Chunks chunks, int words) {
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              long position = position(words, start);
              ByteBuffer window = chunk.values().window(position);
              int index = chunk.values().index(position);
              if (words == 2 && copyLowHalves(window, index, size, out, done)) {
                return;
              }
              for (int i = 0; i < size; i++, index += Long.BYTES * words) {
                out[done + i] = window.getLong(index);
                if (!fitsLong(window, index, words) && !chunk.isNull(start + i)) {
                  throw chunks.corrupt("a decimal has more digits than its type allows");
                }
              }
            });
  }

  /** For the usual width. Returns whether all values fit. */
  private static boolean copyLowHalves(ByteBuffer in, int index, int count, long[] out, int at) {
    long others = 0;
    for (int i = 0; i < count; i++) {
      long low = in.getLong(index + 2 * Long.BYTES * i);
      others |= in.getLong(index + 2 * Long.BYTES * i + Long.BYTES) ^ (low >> 63);
      out[at + i] = low;
    }
    return others == 0;
  }

  private static BytesReader wide(Chunks chunks, int words, int digits) {
    return (from, count, out) ->
        chunks.forEachPiece(
            from,
            count,
            (chunk, start, size, done) -> {
              ByteBuffer bigEndian = ByteBuffer.allocate(Long.BYTES * words);
              for (int row = start; row < start + size; row++) {
                bigEndian.clear();
                for (int word = words - 1; word >= 0; word--) {
                  long position = position(words, row) + (long) Long.BYTES * word;
                  bigEndian.putLong(chunk.values().getLong(position));
                }
                out.add(NumberBytes.of(new BigDecimal(new BigInteger(bigEndian.array()), digits)));
              }
            });
  }

  /** A column of strings that spell numbers, which no Arrow type holds exactly. */
  static Column spelled(BytesColumn text) {
    BytesReader reader =
        (from, count, out) -> {
          Slices values = text.read(from, count, new Slices());
          for (int i = 0; i < count; i++) {
            String number = new String(values.get(i), StandardCharsets.US_ASCII);
            out.add(NumberBytes.parse(text.isMissing(from + i) ? "0" : number));
          }
        };
    return text.withValues(new ColumnType(Family.NUMBER, "number"), reader);
  }
}
