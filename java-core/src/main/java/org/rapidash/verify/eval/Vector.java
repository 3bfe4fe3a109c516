package org.rapidash.verify.eval;

import java.util.Arrays;
import org.rapidash.support.Bitmap;
import org.rapidash.table.Column;
import org.rapidash.table.Slices;

/** An expression's values in one block of rows. This class alone knows only which are missing. */
class Vector {
  /** The block of its {@link Frame} that it holds. */
  long generation;

  int count;

  /** Empty unless {@link #hasMissing}. */
  final Bitmap missing;

  boolean hasMissing;

  Vector(int capacity) {
    missing = new Bitmap(capacity);
  }

  void reset(int newCount) {
    count = newCount;
    if (hasMissing) {
      Arrays.fill(missing.words(), 0);
      hasMissing = false;
    }
  }

  final void setMissing(int row) {
    missing.set(row);
    hasMissing = true;
  }

  /** Also takes the other's missing rows as missing. */
  final void addMissing(Vector other) {
    if (other.hasMissing) {
      long[] words = missing.words();
      for (int i = 0; i < words.length; i++) {
        words[i] |= other.missing.words()[i];
      }
      hasMissing = true;
    }
  }

  /** Takes the missing rows of a column's block. */
  final void readMissing(Column column, int from) {
    column.markMissing(from, count, missing);
    hasMissing = !missing.isEmpty();
  }

  /** Doubles, with NaN in exactly the missing rows. */
  static final class Doubles extends Vector {
    /** Few values are larger, and a product of ten such is still finite. */
    static final double MODERATE = 1e30;

    final double[] values;

    /** No value is larger. Sums and products of finite values make no NaN, which saves a look. */
    double bound;

    Doubles(int capacity) {
      super(capacity);
      values = new double[capacity];
    }

    @Override
    void reset(int newCount) {
      super.reset(newCount);
      bound = Double.POSITIVE_INFINITY;
    }

    boolean isFinite() {
      return bound < Double.POSITIVE_INFINITY;
    }

    /** Marks the NaNs as missing, and finds a bound. */
    void inspect() {
      bound = MODERATE;
      for (int i = 0; (i = nextImmoderate(values, i, count)) < count; i++) {
        if (Double.isNaN(values[i])) {
          setMissing(i);
        } else {
          bound = Math.max(bound, Math.abs(values[i]));
        }
      }
    }

    private static int nextImmoderate(double[] values, int from, int to) {
      for (int i = from; i < to; i++) {
        if (!(Math.abs(values[i]) <= MODERATE)) {
          return i;
        }
      }
      return to;
    }

    /** Takes the missing rows of a vector of another kind. */
    void copyMissing(Vector other) {
      addMissing(other);
      for (int i = missing.next(0, count); i < count; i = missing.next(i + 1, count)) {
        values[i] = Double.NaN;
      }
    }
  }

  /** Byte strings. A missing row has any value. */
  static final class Texts extends Vector {
    final Slices values = new Slices();

    Texts(int capacity) {
      super(capacity);
    }

    @Override
    void reset(int newCount) {
      super.reset(newCount);
      values.clear();
    }
  }
}
