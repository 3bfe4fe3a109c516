package org.rapidash.discover.sample;

import java.util.Arrays;
import java.util.stream.IntStream;

/**
 * Tells slips, which fall anywhere along a quantity, from the exceptions of a blurred boundary,
 * which crowd at a few places.
 */
public final class Crowding {
  private static final int STRETCHES = 20;
  private static final int CROWDED_STRETCHES = 3;
  private static final double CROWDED_SHARE = 0.8;

  /** Fewer exceptions may crowd by luck. */
  private static final int FEWEST = 12;

  private Crowding() {}

  /** Whether the rows with these codes, one for each exception, crowd. */
  public static boolean along(Feature quantity, IntStream codes) {
    if (!quantity.isQuantity() || quantity.size() < 2 * STRETCHES) {
      return false;
    }
    int[] counts = new int[STRETCHES];
    codes.filter(code -> code < quantity.size()).forEach(code -> counts[stretch(code, quantity)]++);
    if (Arrays.stream(counts).sum() < FEWEST) {
      return false;
    }
    int[] rows = new int[STRETCHES];
    for (int code = 0; code < quantity.size(); code++) {
      rows[stretch(code, quantity)] += quantity.count(code);
    }
    // Slips crowd too where the rows do.
    return fullestShare(counts) >= CROWDED_SHARE && fullestShare(rows) < 0.5;
  }

  private static int stretch(int code, Feature quantity) {
    return (int) ((long) code * STRETCHES / quantity.size());
  }

  private static double fullestShare(int[] counts) {
    return (double) Arrays.stream(counts).sorted().skip(STRETCHES - CROWDED_STRETCHES).sum()
        / Arrays.stream(counts).sum();
  }
}
