package org.rapidash.verify.screen;

/** Searches a sorted range from a guess, in time logarithmic in the guess's error. */
final class Gallop {
  private Gallop() {}

  /** The first place in {@code [from, to)} with at least this value, or {@code to}. */
  static int firstAtLeast(long[] sorted, int from, int to, int guess, long value) {
    return value == Long.MIN_VALUE ? from : firstAbove(sorted, from, to, guess, value - 1);
  }

  /** The first place in {@code [from, to)} with a greater value, or {@code to}. */
  static int firstAbove(long[] sorted, int from, int to, int guess, long value) {
    int low = guess;
    int high = guess;
    for (long step = 1; low > from && sorted[low - 1] > value; step *= 2) {
      high = low - 1;
      low = (int) Math.max(from, low - step);
    }
    for (long step = 1; high < to && sorted[high] <= value; step *= 2) {
      low = high + 1;
      high = (int) Math.min(to, high + step);
    }
    while (low < high) {
      int middle = (low + high) >>> 1;
      if (sorted[middle] <= value) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
