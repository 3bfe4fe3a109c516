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
    final double[] values;

    Doubles(int capacity) {
      super(capacity);
      values = new double[capacity];
    }

    void markNans() {
      for (int i = 0; i < count; i++) {
        if (Double.isNaN(values[i])) {
          setMissing(i);
        }
      }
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
