package org.rapidash.verify.eval;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntPredicate;

/** A predicate on one row, bound to a table. It has no state, so threads share it. */
interface Condition {
  Condition ALWAYS = (frame, rows) -> {};
  Condition NEVER = (frame, rows) -> Arrays.fill(rows, 0);

  /** Of the block's rows whose bits are set, keeps those in which the predicate is true. */
  void keep(Frame frame, long[] rows);

  static Condition constant(boolean isTrue) {
    return isTrue ? ALWAYS : NEVER;
  }

  /** A later part is not evaluated for a block that the earlier ones have emptied. */
  static Condition all(List<Condition> parts) {
    return (frame, rows) -> {
      for (int i = 0; i < parts.size() && !isEmpty(rows); i++) {
        parts.get(i).keep(frame, rows);
      }
    };
  }

  static Condition any(List<Condition> parts) {
    return new Condition() {
      @Override
      public void keep(Frame frame, long[] rows) {
        long[] open = frame.mask(this);
        long[] trial = frame.mask(parts);
        System.arraycopy(rows, 0, open, 0, rows.length);
        for (int i = 0; i < parts.size() && !isEmpty(open); i++) {
          System.arraycopy(open, 0, trial, 0, rows.length);
          parts.get(i).keep(frame, trial);
          for (int word = 0; word < rows.length; word++) {
            open[word] &= ~trial[word];
          }
        }
        for (int word = 0; word < rows.length; word++) {
          rows[word] &= ~open[word];
        }
      }
    };
  }

  static boolean isEmpty(long[] rows) {
    long union = 0;
    for (long word : rows) {
      union |= word;
    }
    return union == 0;
  }

  static int count(long[] rows) {
    int count = 0;
    for (long word : rows) {
      count += Long.bitCount(word);
    }
    return count;
  }

  /** Tests the rows one by one. */
  static void keepEach(long[] rows, IntPredicate test) {
    for (int word = 0; word < rows.length; word++) {
      for (long rest = rows[word]; rest != 0; rest &= rest - 1) {
        if (!test.test(word * Long.SIZE + Long.numberOfTrailingZeros(rest))) {
          rows[word] ^= Long.lowestOneBit(rest);
        }
      }
    }
  }
}
