package org.rapidash.table;

import java.util.Arrays;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;

/**
 * Picks the cheapest way from values to {@link Codes}.
 *
 * <p>Keys in a narrow range need only a subtraction. Values that repeat go through a dictionary.
 * Other keys are their own codes, and other text is grouped by fingerprint. Codes of keys always
 * keep the order; text is sorted only on request. No code depends on threads or timing.
 */
public final class Encoder {
  /** A dictionary pays where each value stands for this many rows. */
  private static final int ROWS_PER_VALUE = 8;

  /** Beyond this, each look-up misses every cache. */
  private static final int MAX_DICTIONARY = 1 << 22;

  /** Text of up to this many rows fits the cache, however many values it has. */
  private static final int SMALL = 1 << 15;

  private static final int NARROW_WIDTH = 1 << 16;

  private Encoder() {}

  /** Fresh codes. {@link Relation#encoding} keeps them for later. */
  public static Encoding encode(Operands operands, boolean ordered, Execution execution) {
    if (operands.isOneColumn()) {
      Codes codes = encode(operands.s(), ordered, execution);
      return new Encoding(codes, codes);
    }
    Codes joint = encode(Concatenation.of(operands.s(), operands.t()), ordered, execution);
    int split = operands.s().rows();
    return new Encoding(joint.slice(0, split), joint.slice(split, joint.rows()));
  }

  private static Codes encode(Column column, boolean ordered, Execution execution) {
    return column instanceof KeyColumn keys
        ? encodeKeys(keys, execution)
        : encodeBytes((BytesColumn) column, ordered, execution);
  }

  private static Codes encodeKeys(KeyColumn column, Execution execution) {
    int rows = column.rows();
    KeyColumn.Range range = column.range(execution);
    boolean fitsInt = range.width() < Integer.MAX_VALUE - 1;
    boolean compact = range.width() <= Math.max(execution.threshold(NARROW_WIDTH), 2L * rows);
    if (!(fitsInt && compact)) {
      boolean touchesEnds = range.min() == Long.MIN_VALUE || range.max() >= Long.MAX_VALUE - 1;
      if (touchesEnds || repeats(column, rows)) {
        int limit =
            touchesEnds
                ? Math.min(rows, execution.threshold(16 * MAX_DICTIONARY))
                : dictionaryLimit(rows, execution);
        Codes codes = DictionaryEncoder.encode(column, true, limit, execution);
        if (codes != null) {
          return codes;
        }
        if (touchesEnds) {
          return FingerprintEncoder.encode(NumberBytes.view(column), true, execution);
        }
      }
    }
    Codes codes =
        fitsInt ? Codes.dense(rows, (int) range.width()) : Codes.wide(rows, range.max() + 1);
    return fill(codes, column, fitsInt ? range.min() : 0, column.missing(execution), execution);
  }

  private static Codes encodeBytes(BytesColumn column, boolean ordered, Execution execution) {
    int rows = column.rows();
    boolean small = rows <= execution.threshold(SMALL);
    Codes codes =
        small || repeats(column.fingerprints(), rows)
            ? DictionaryEncoder.encode(
                column, ordered, small ? rows : dictionaryLimit(rows, execution), execution)
            : null;
    return codes != null ? codes : FingerprintEncoder.encode(column, ordered, execution);
  }

  /** Stores each key minus {@code base}, and the missing code for the missing rows. */
  static Codes fill(Codes codes, KeyReader keys, long base, RowSet missing, Execution execution) {
    execution.forRanges(
        codes.rows(),
        () -> new long[Math.min(codes.rows(), KeyReader.BLOCK)],
        (block, from, to) -> {
          int step = KeyReader.blockRows(execution);
          for (int start = from; start < to; start += step) {
            int count = Math.min(step, to - start);
            keys.read(start, count, block);
            KeyColumn.replace(missing, start, count, block, base + codes.missingCode());
            codes.write(start, count, block, base);
          }
        });
    return codes;
  }

  private static int dictionaryLimit(int rows, Execution execution) {
    return Math.min(execution.threshold(MAX_DICTIONARY), 2 * (rows / ROWS_PER_VALUE) + 1);
  }

  /** Whether values seem to repeat enough for a dictionary, by the birthdays in a sample. */
  public static boolean repeats(KeyReader column, int rows) {
    int[] sample = Sampling.rows(rows, 4 * (int) Math.sqrt(rows));
    long[] keys = new long[sample.length];
    Arrays.setAll(keys, i -> column.key(sample[i]));
    LongDictionary seen = new LongDictionary();
    int[] counts = new int[keys.length];
    int repeated = 0;
    for (long key : keys) {
      repeated += ++counts[seen.idOf(key)] == 2 ? 1 : 0;
    }
    double pairs = (double) keys.length * keys.length / 2;
    return seen.size() < keys.length / 4 || repeated >= pairs * (ROWS_PER_VALUE - 1) / rows;
  }
}
