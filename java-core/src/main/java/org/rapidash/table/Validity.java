package org.rapidash.table;

import org.rapidash.support.Bitmap;

/** Says which rows are missing. Threads may share it. */
public interface Validity {
  /** No row is missing. Columns know this object, and then skip all work on missing rows. */
  Validity COMPLETE = (from, count, out, at) -> {};

  /** Sets bit {@code at + i} for each missing row {@code from + i}, with i below the count. */
  void markMissing(int from, int count, Bitmap out, int at);

  /** The same for the rows from {@code start} on. */
  default Validity from(int start) {
    return this == COMPLETE || start == 0
        ? this
        : (from, count, out, at) -> markMissing(start + from, count, out, at);
  }

  /** The validity with exactly these rows missing. */
  static Validity of(Bitmap missing) {
    if (missing.isEmpty()) {
      return COMPLETE;
    }
    return (from, count, out, at) -> {
      int to = from + count;
      for (int row = missing.next(from, to); row < to; row = missing.next(row + 1, to)) {
        out.set(at + row - from);
      }
    };
  }
}
