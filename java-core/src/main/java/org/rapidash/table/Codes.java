package org.rapidash.table;

/**
 * One code for each row, in the narrowest array that holds them. Equal values have equal codes, and
 * missing rows have a code above all others.
 *
 * <p>Dense codes count from zero. Wide codes are a column's own keys, kept for values too many and
 * too far apart to number cheaply; they avoid both ends of a long, so adding one or inverting them
 * is safe.
 */
public final class Codes implements KeyReader {
  /** A core's own cache holds about this much. */
  private static final int PRELOADED_BYTES = 1 << 20;

  private static final int LINE_BYTES = 64;

  /** Keeps the compiler from leaving out the reads of {@link #preload}. */
  @SuppressWarnings("UnusedVariable")
  private long preloaded;

  private final int rows;
  private final long missingCode;
  private final byte[] bytes;
  private final char[] chars;
  private final int[] ints;
  private final long[] longs;

  private Codes(int rows, long missingCode, int width) {
    this.rows = rows;
    this.missingCode = missingCode;
    bytes = width == Byte.BYTES ? new byte[rows] : null;
    chars = width == Character.BYTES ? new char[rows] : null;
    ints = width == Integer.BYTES ? new int[rows] : null;
    longs = width == Long.BYTES ? new long[rows] : null;
  }

  /** Room for values with codes from zero up to, and without, {@code missingCode}. */
  static Codes dense(int rows, int missingCode) {
    int width = missingCode < 1 << 8 ? 1 : missingCode < 1 << 16 ? 2 : 4;
    return new Codes(rows, missingCode, width);
  }

  static Codes wide(int rows, long missingCode) {
    return new Codes(rows, missingCode, Long.BYTES);
  }

  public int rows() {
    return rows;
  }

  public long missingCode() {
    return missingCode;
  }

  public boolean isDense() {
    return longs == null;
  }

  /** One more than the greatest dense code. */
  public int size() {
    return (int) missingCode + 1;
  }

  long bytes() {
    return (long) width() * rows;
  }

  private int width() {
    return bytes != null ? 1 : chars != null ? 2 : ints != null ? 4 : 8;
  }

  private Object array() {
    return bytes != null ? bytes : chars != null ? chars : ints != null ? ints : longs;
  }

  Codes slice(int from, int to) {
    Codes part = new Codes(to - from, missingCode, width());
    System.arraycopy(array(), from, part.array(), 0, to - from);
    return part;
  }

  @Override
  public long key(int row) {
    if (bytes != null) {
      return bytes[row] & 0xff;
    }
    return chars != null ? chars[row] : ints != null ? ints[row] : longs[row];
  }

  @Override
  public void read(int from, int count, long[] out) {
    if (bytes != null) {
      for (int i = 0; i < count; i++) {
        out[i] = bytes[from + i] & 0xff;
      }
    } else if (chars != null) {
      for (int i = 0; i < count; i++) {
        out[i] = chars[from + i];
      }
    } else if (ints != null) {
      for (int i = 0; i < count; i++) {
        out[i] = ints[from + i];
      }
    } else {
      System.arraycopy(longs, from, out, 0, count);
    }
  }

  /** Before so many gathers, reads a small array in sequence, which fills the cache far sooner. */
  public void preload(int gathers) {
    if (bytes() <= Math.min(PRELOADED_BYTES, (long) LINE_BYTES * gathers)) {
      long sum = 0;
      for (int row = 0, step = LINE_BYTES / width(); row < rows; row += step) {
        sum += key(row);
      }
      preloaded = sum;
    }
  }

  /** Writes the codes of {@code count} entries of a {@link Partition}, from {@code out[at]} on. */
  public void gather(int[] entries, int from, int count, long[] out, int at) {
    if (bytes != null) {
      for (int i = 0; i < count; i++) {
        out[at + i] = bytes[Partition.row(entries[from + i])] & 0xff;
      }
    } else if (chars != null) {
      for (int i = 0; i < count; i++) {
        out[at + i] = chars[Partition.row(entries[from + i])];
      }
    } else if (ints != null) {
      for (int i = 0; i < count; i++) {
        out[at + i] = ints[Partition.row(entries[from + i])];
      }
    } else {
      for (int i = 0; i < count; i++) {
        out[at + i] = longs[Partition.row(entries[from + i])];
      }
    }
  }

  /** Stores {@code keys[i] - base} as the code of row {@code from + i}. */
  void write(int from, int count, long[] keys, long base) {
    if (bytes != null) {
      for (int i = 0; i < count; i++) {
        bytes[from + i] = (byte) (keys[i] - base);
      }
    } else if (chars != null) {
      for (int i = 0; i < count; i++) {
        chars[from + i] = (char) (keys[i] - base);
      }
    } else if (ints != null) {
      for (int i = 0; i < count; i++) {
        ints[from + i] = (int) (keys[i] - base);
      }
    } else {
      for (int i = 0; i < count; i++) {
        longs[from + i] = keys[i] - base;
      }
    }
  }
}
