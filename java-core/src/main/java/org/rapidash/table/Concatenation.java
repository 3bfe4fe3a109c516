package org.rapidash.table;

import org.rapidash.support.Bitmap;
import org.rapidash.support.Failure;

/** Views two columns of one representation as one, so that they get one numbering. */
final class Concatenation {
  private static final int MAX_ROWS = Relation.MAX_ROWS / 2;

  private Concatenation() {}

  static Column of(Column first, Column second) {
    int split = first.rows();
    int rows = requireRoom(split) + requireRoom(second.rows());
    Validity validity =
        first.validity == null && second.validity == null
            ? null
            : (from, count, out, at) -> {
              int before = before(split, from, count);
              mark(first, from, before, out, at);
              mark(second, from + before - split, count - before, out, at + before);
            };
    if (first instanceof KeyColumn keys) {
      // Both validities cover NaN already, and the encoder needs no more of the scale.
      return KeyColumn.of(
          first.type(), Scale.INTEGER, rows, keys(keys, (KeyColumn) second), validity);
    }
    BytesReader reader =
        (from, count, out) -> {
          int before = before(split, from, count);
          if (before > 0) {
            ((BytesColumn) first).append(from, before, out);
          }
          if (before < count) {
            ((BytesColumn) second).append(from + before - split, count - before, out);
          }
        };
    return new BytesColumn(first.type(), rows, reader, validity);
  }

  /** Returns a number of rows if twice as many fit an array. */
  static int requireRoom(int rows) {
    if (rows > MAX_ROWS) {
      throw Failure.limit(
          "Two different columns can be compared on at most 1,000,000,000 rows on one machine."
              + " Use Spark for a larger table.");
    }
    return rows;
  }

  private static KeyReader keys(KeyColumn first, KeyColumn second) {
    int split = first.rows();
    return (from, count, out) -> {
      int before = before(split, from, count);
      if (before < count) {
        second.read(from + before - split, count - before, out);
        System.arraycopy(out, 0, out, before, count - before);
      }
      if (before > 0) {
        first.read(from, before, out);
      }
    };
  }

  private static int before(int split, int from, int count) {
    return Math.max(0, Math.min(count, split - from));
  }

  private static void mark(Column column, int from, int count, Bitmap out, int at) {
    if (column.validity != null && count > 0) {
      column.validity.markMissing(from, count, out, at);
    }
  }
}
