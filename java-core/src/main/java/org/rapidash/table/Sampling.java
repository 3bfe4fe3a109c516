package org.rapidash.table;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.rapidash.support.IntList;

/** Random rows that depend on nothing but the table's length. */
public final class Sampling {
  private static final long SEED = 0x5eed;

  private Sampling() {}

  public static SplittableRandom random() {
    return new SplittableRandom(SEED);
  }

  /** About {@code wanted} different rows, ascending, each as likely as any other. */
  public static int[] rows(int rows, int wanted) {
    if (wanted >= rows) {
      return IntList.range(rows);
    }
    // Geometric gaps are what a coin tossed for each row would leave.
    SplittableRandom random = random();
    double gapScale = 1 / Math.log1p(-(double) wanted / rows);
    int[] sample = new int[2 * wanted];
    int size = 0;
    for (long row = -1; size < sample.length; ) {
      row += 1 + (long) (Math.log1p(-random.nextDouble()) * gapScale);
      if (row >= rows) {
        break;
      }
      sample[size++] = (int) row;
    }
    return Arrays.copyOf(sample, size);
  }
}
