package org.rapidash.table;

import java.util.Arrays;
import java.util.function.LongUnaryOperator;
import java.util.function.Supplier;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;
import org.rapidash.support.RowSet;

/** A column whose values each fit a 64-bit key. The key of a missing row is arbitrary. */
public final class KeyColumn extends Column implements KeyReader {
  /** The least and the greatest key of the rows that have a value. */
  public record Range(long min, long max) {
    static final Range EMPTY = new Range(Long.MAX_VALUE, Long.MIN_VALUE);

    public boolean isEmpty() {
      return min > max;
    }

    public Range union(Range other) {
      return new Range(Math.min(min, other.min), Math.max(max, other.max));
    }

    /** With this many more keys at each end, as far as a long has them. */
    public Range widened(long margin) {
      return new Range(
          Math.max(min, Long.MIN_VALUE + margin) - margin,
          Math.min(max, Long.MAX_VALUE - margin) + margin);
    }

    /** How many keys lie in the range, up to {@code Long.MAX_VALUE}. */
    public long width() {
      long width = max - min + 1;
      return isEmpty() ? 0 : width <= 0 ? Long.MAX_VALUE : width;
    }
  }

  private static final int SAMPLED_RUN = 16;

  private final Scale scale;
  private final KeyReader reader;

  /** The missing rows, but perhaps without those that hold a NaN. */
  private final Validity nulls;

  private final Lazy<Range> range = new Lazy<>();

  /** A column whose {@code validity} already covers any NaN. */
  public KeyColumn(ColumnType type, Scale scale, int rows, KeyReader reader, Validity validity) {
    this(type, scale, rows, reader, validity, validity);
  }

  private KeyColumn(
      ColumnType type, Scale scale, int rows, KeyReader reader, Validity validity, Validity nulls) {
    super(type, rows, validity);
    this.nulls = nulls;
    this.scale = scale;
    this.reader = reader;
  }

  /** A column over a reader. A float's NaN is missing, whatever {@code validity} says. */
  public static KeyColumn of(
      ColumnType type, Scale scale, int rows, KeyReader reader, Validity validity) {
    Validity all = scale.isFloat() ? alsoMissing(validity, reader, Scale.NAN) : validity;
    return new KeyColumn(type, scale, rows, reader, all, validity);
  }

  /** A column that has no values. */
  public static KeyColumn empty(ColumnType type, Scale scale, int rows) {
    KeyReader zeros = (from, count, out) -> Arrays.fill(out, 0, count, 0);
    return new KeyColumn(type, scale, rows, zeros, alsoMissing(Validity.COMPLETE, zeros, 0));
  }

  /** Each row's position. */
  public static KeyColumn positions(int rows) {
    return positions(rows, row -> row);
  }

  /** Each row's position in a larger table. */
  public static KeyColumn positions(int rows, LongUnaryOperator position) {
    KeyReader reader =
        (from, count, out) -> {
          for (int i = 0; i < count; i++) {
            out[i] = position.applyAsLong(from + (long) i);
          }
        };
    return of(
        new ColumnType(Family.NUMBER, "row position"),
        Scale.INTEGER,
        rows,
        reader,
        Validity.COMPLETE);
  }

  /** Counts as missing, beside what {@code validity} does, each row with this key. */
  static Validity alsoMissing(Validity validity, KeyReader reader, long missingKey) {
    return (from, count, out, at) -> {
      validity.markMissing(from, count, out, at);
      long[] keys = new long[Math.min(count, BLOCK)];
      for (int done = 0; done < count; done += BLOCK) {
        int size = Math.min(BLOCK, count - done);
        reader.read(from + done, size, keys);
        for (int i = 0; i < size; i++) {
          if (keys[i] == missingKey) {
            out.set(at + done + i);
          }
        }
      }
    };
  }

  public Scale scale() {
    return scale;
  }

  @Override
  public void read(int from, int count, long[] out) {
    reader.read(from, count, out);
  }

  /** Reads a block, and marks its missing rows from bit 0 on, in one pass over the input. */
  public void read(int from, int count, long[] out, Bitmap missing) {
    reader.read(from, count, out);
    nulls.markMissing(from, count, missing, 0);
    if (scale.isFloat() && hasNan(out, count)) {
      for (int i = 0; i < count; i++) {
        if (out[i] == Scale.NAN) {
          missing.set(i);
        }
      }
    }
  }

  /** Only the greatest key turns negative when one is added. */
  private static boolean hasNan(long[] keys, int count) {
    long signs = 0;
    for (int i = 0; i < count; i++) {
      signs |= ~keys[i] & (keys[i] + 1);
    }
    return signs < 0;
  }

  @Override
  public KeyColumn head(int count) {
    return new KeyColumn(type(), scale, count, reader, validity, nulls);
  }

  @Override
  public KeyColumn slice(int start, int size) {
    KeyReader shifted = (from, count, out) -> reader.read(start + from, count, out);
    return new KeyColumn(
        type(),
        scale,
        size,
        start == 0 ? reader : shifted,
        validity.from(start),
        nulls.from(start));
  }

  /** The same keys under another name for what they stand for. */
  KeyColumn as(ColumnType type, Scale sameKeys) {
    return new KeyColumn(type, sameKeys, rows(), reader, validity, nulls);
  }

  @Override
  public KeyColumn take(int[] selected) {
    long[] keys = new long[selected.length];
    reader.gather(selected, 0, keys.length, keys);
    return withKeys(selected, keys);
  }

  /** The same on all threads. */
  KeyColumn take(int[] selected, Execution execution) {
    return withKeys(selected, gather(() -> reader, selected, execution));
  }

  /** The keys of these rows, through a reader for each thread. */
  public static long[] gather(Supplier<KeyReader> readers, int[] rows, Execution execution) {
    long[] keys = new long[rows.length];
    execution.forRanges(
        rows.length, readers, (reader, from, to) -> reader.gather(rows, from, to, keys));
    return keys;
  }

  private KeyColumn withKeys(int[] selected, long[] keys) {
    return new KeyColumn(type(), scale, keys.length, KeyReader.of(keys), takeValidity(selected));
  }

  /** A view with other keys. The function must bear the arbitrary keys of missing rows. */
  KeyColumn map(Scale newScale, LongUnaryOperator function) {
    KeyReader mapped =
        (from, count, out) -> {
          reader.read(from, count, out);
          for (int i = 0; i < count; i++) {
            out[i] = function.applyAsLong(out[i]);
          }
        };
    return new KeyColumn(type(), newScale, rows(), mapped, validity);
  }

  public Range range(Execution execution) {
    return range.get(
        execution,
        () -> {
          RowSet missing = missing(execution);
          Range all = Range.EMPTY;
          for (RangeScan scan :
              execution.forRanges(rows(), () -> new RangeScan(missing), RangeScan::scan)) {
            all = all.union(scan.seen);
          }
          return all;
        });
  }

  /** The range if it has been worked out, else null. */
  public Range knownRange() {
    return range.peek();
  }

  /** The range of a few short runs of rows, the first and last included. None may be missing. */
  public Range sampledRange(int runs) {
    RangeScan scan = new RangeScan(RowSet.NONE);
    int length = Math.min(rows(), SAMPLED_RUN);
    for (int run = 0; run < runs; run++) {
      int from = (int) ((long) (rows() - length) * run / (runs - 1));
      scan.scan(from, from + length);
    }
    return scan.seen;
  }

  private final class RangeScan {
    private final RowSet missing;
    private final long[] keys = new long[Math.min(rows(), BLOCK)];
    Range seen = Range.EMPTY;

    RangeScan(RowSet missing) {
      this.missing = missing;
    }

    void scan(int from, int to) {
      for (int start = from; start < to; start += BLOCK) {
        int end = Execution.end(start, BLOCK, to);
        int present = missing.nextAbsent(start, end);
        if (present < end) {
          reader.read(start, end - start, keys);
          replace(missing, start, end - start, keys, keys[present - start]);
          widen(end - start);
        }
      }
    }

    private void widen(int count) {
      long min = seen.min();
      long max = seen.max();
      for (int i = 0; i < count; i++) {
        long key = keys[i];
        if (key < min) {
          min = key;
        }
        if (key > max) {
          max = key;
        }
      }
      seen = new Range(min, max);
    }
  }

  /** In a block of keys that starts at row {@code from}, overwrites those of the given rows. */
  public static void replace(RowSet rows, int from, int count, long[] keys, long replacement) {
    int to = from + count;
    for (int row = rows.next(from, to); row < to; row = rows.next(row + 1, to)) {
      keys[row - from] = replacement;
    }
  }
}
