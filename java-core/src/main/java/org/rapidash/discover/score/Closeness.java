package org.rapidash.discover.score;

import java.util.Arrays;

/**
 * Tells whether two columns measure the same sort of thing, so that comparing them within a row
 * means something. Both come as keys that compare as their values do, for rows that have both. Only
 * ranks count, so no unit or scale matters.
 */
public final class Closeness {
  /** Shuffling must break a bound in this share of the rows, or only thin tails are kept apart. */
  private static final double LEAST_OVERLAP = 0.01;

  private static final double FEWEST_VIOLATIONS = 5;

  /** For each row that chance would put over the edge, this many must lie as near on its inside. */
  private static final double NEAR_ROWS = 0.2;

  private static final int FEWEST_NEAR_VALUES = 3;

  /** Each row is set against so many others. */
  private static final int SHIFTS = 8;

  /** The cosine between the frequencies of two columns that draw on the same values. */
  private static final double SAME_DOMAIN = 0.5;

  private Closeness() {}

  /**
   * Whether {@code low <= high} is a bound that rows press against.
   *
   * <p>Rows at the floor or the ceiling are left out. "No garage, so no cars" is a condition, and
   * says nothing of how areas compare with counts.
   */
  public static boolean isBound(long[] low, long[] high) {
    long floor = Arrays.stream(high).min().orElse(0);
    long ceiling = Arrays.stream(low).max().orElse(0);
    long[] pooled = new long[2 * low.length];
    int size = 0;
    for (int row = 0; row < low.length; row++) {
      if (high[row] > floor && low[row] < ceiling) {
        pooled[size++] = low[row];
        pooled[size++] = high[row];
      }
    }
    int[] ranks = ranks(Arrays.copyOf(pooled, size));
    int rows = size / 2;
    int[] depths = new int[SHIFTS * rows];
    int violations = 0;
    for (int shift = 1; shift <= SHIFTS; shift++) {
      for (int row = 0; row < rows; row++) {
        // Far apart, since neighbours in a sorted table are alike.
        int other = (int) ((row + (long) shift * rows / (SHIFTS + 1)) % rows);
        depths[violations] = ranks[2 * row] - ranks[2 * other + 1];
        violations += depths[violations] > 0 ? 1 : 0;
      }
    }
    double expected = (double) violations / SHIFTS;
    if (expected < Math.max(FEWEST_VIOLATIONS, LEAST_OVERLAP * rows)) {
      return false;
    }
    Arrays.sort(depths, 0, violations);
    int reach = depths[violations / 2];
    int[] near = new int[rows];
    int nearRows = 0;
    for (int row = 0; row < rows; row++) {
      near[nearRows] = ranks[2 * row];
      nearRows += Math.abs(ranks[2 * row + 1] - ranks[2 * row]) <= reach ? 1 : 0;
    }
    return nearRows >= NEAR_ROWS * expected
        && Arrays.stream(near, 0, nearRows).distinct().count() >= FEWEST_NEAR_VALUES;
  }

  /** For each key, how many are smaller plus how many are not greater. */
  private static int[] ranks(long[] keys) {
    long[] sorted = keys.clone();
    Arrays.sort(sorted);
    int[] byPlace = new int[keys.length];
    for (int from = 0, to; from < sorted.length; from = to) {
      to = runEnd(sorted, from);
      Arrays.fill(byPlace, from, to, from + to);
    }
    int[] ranks = new int[keys.length];
    Arrays.setAll(ranks, i -> byPlace[Arrays.binarySearch(sorted, keys[i])]);
    return ranks;
  }

  /** Whether two columns draw on the same values, as an origin and a destination do. */
  public static boolean shareDomain(long[] first, long[] second) {
    long[] a = first.clone();
    long[] b = second.clone();
    Arrays.sort(a);
    Arrays.sort(b);
    double within = (equalPairs(a, a) - a.length) * (equalPairs(b, b) - b.length);
    double across = equalPairs(a, b);
    return across > 0 && across >= SAME_DOMAIN * Math.sqrt(within);
  }

  /** The pairs of one key from each sorted array that are equal. */
  private static double equalPairs(long[] first, long[] second) {
    double pairs = 0;
    for (int i = 0, j = 0; i < first.length && j < second.length; ) {
      int order = Long.compare(first[i], second[j]);
      int nextI = order <= 0 ? runEnd(first, i) : i;
      int nextJ = order >= 0 ? runEnd(second, j) : j;
      pairs += (double) (nextI - i) * (nextJ - j);
      i = nextI;
      j = nextJ;
    }
    return pairs;
  }

  private static int runEnd(long[] sorted, int from) {
    int to = from + 1;
    while (to < sorted.length && sorted[to] == sorted[from]) {
      to++;
    }
    return to;
  }
}
