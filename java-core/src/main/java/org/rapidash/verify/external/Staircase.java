package org.rapidash.verify.external;

import java.util.Arrays;
import org.rapidash.support.Branchless;

/**
 * Turns away, with one read and no search, most points that have no point of their group above them
 * and to their right. It errs only by letting a point through.
 *
 * <p>Each group's range of x is cut into equal cells, two to four for each point. A cell holds the
 * greatest y of the points in it and after it.
 */
final class Staircase {
  private static final int CELLS_PER_POINT = 4;

  private final boolean acceptsTies;

  // For each group. They measure half of x, so that no difference overflows.
  private final long[] lows;
  private final int[] shifts;
  private final int[] firstCells;

  private final long[] heights;

  /**
   * @param starts where each group's points begin, and where the last ones end
   * @param xs ascending within each group
   * @param acceptsTies whether an equal y counts as above
   */
  Staircase(int[] starts, long[] xs, long[] ys, boolean acceptsTies) {
    this.acceptsTies = acceptsTies;
    int groups = starts.length - 1;
    lows = new long[groups];
    shifts = new int[groups];
    firstCells = new int[groups + 1];
    for (int group = 0; group < groups; group++) {
      int points = starts[group + 1] - starts[group];
      long used = 0;
      if (points > 0) {
        lows[group] = xs[starts[group]] >> 1;
        long width = (xs[starts[group + 1] - 1] >> 1) - lows[group];
        while (width >> shifts[group] >= (long) CELLS_PER_POINT * points) {
          shifts[group]++;
        }
        used = (width >> shifts[group]) + 1;
      }
      // One more, for all that lies beyond the last point.
      firstCells[group + 1] = firstCells[group] + (int) used + 1;
    }
    heights = new long[firstCells[groups]];
    Arrays.fill(heights, Long.MIN_VALUE);
    for (int group = 0; group < groups; group++) {
      for (int point = starts[group]; point < starts[group + 1]; point++) {
        int cell = cellOf(group, xs[point]);
        heights[cell] = Math.max(heights[cell], ys[point]);
      }
      for (int cell = firstCells[group + 1] - 2; cell >= firstCells[group]; cell--) {
        heights[cell] = Math.max(heights[cell], heights[cell + 1]);
      }
    }
  }

  private int cellOf(int group, long x) {
    long offset = (x >> 1) - lows[group];
    long cell = Math.min(Math.max(offset, 0) >> shifts[group], Integer.MAX_VALUE / 2);
    return Math.min(firstCells[group] + (int) cell, firstCells[group + 1] - 1);
  }

  /** One if the group may have such a point, and else zero. */
  long admits(int group, long x, long y) {
    long height = heights[cellOf(group, x)];
    return acceptsTies ? 1 - Branchless.less(height, y) : Branchless.less(y, height);
  }
}
