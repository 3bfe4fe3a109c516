package org.rapidash.support;

import java.util.Arrays;

/** Some of a table's rows. {@link #ALL} and {@link #NONE} take no memory, and fit any table. */
public sealed interface RowSet permits Bitmap, RowSet.Uniform {
  RowSet ALL = new Uniform(true);
  RowSet NONE = new Uniform(false);

  boolean get(int row);

  /** The first row in {@code [from, to)} that is in the set, or {@code to}. */
  int next(int from, int to);

  /** The first row in {@code [from, to)} that is not in the set, or {@code to}. */
  int nextAbsent(int from, int to);

  RowSet complement();

  /** The rows in both sets. Changes neither, and may be one of them. */
  RowSet and(RowSet other);

  /** The set in a table of so many rows. A bitmap gives itself. */
  Bitmap toBitmap(int rows);

  /** The size of the set in a table of so many rows. */
  int count(int rows);

  /** Whether two sets are known to be the same. */
  static boolean same(RowSet first, RowSet second) {
    return first == second
        || (first instanceof Bitmap one
            && second instanceof Bitmap other
            && Arrays.equals(one.words(), other.words()));
  }

  /** All rows, or none. */
  final class Uniform implements RowSet {
    private final boolean full;

    private Uniform(boolean full) {
      this.full = full;
    }

    @Override
    public boolean get(int row) {
      return full;
    }

    @Override
    public int next(int from, int to) {
      return full ? from : to;
    }

    @Override
    public int nextAbsent(int from, int to) {
      return full ? to : from;
    }

    @Override
    public RowSet complement() {
      return full ? NONE : ALL;
    }

    @Override
    public RowSet and(RowSet other) {
      return full ? other : this;
    }

    @Override
    public Bitmap toBitmap(int rows) {
      return full ? Bitmap.full(rows) : new Bitmap(rows);
    }

    @Override
    public int count(int rows) {
      return full ? rows : 0;
    }
  }
}
