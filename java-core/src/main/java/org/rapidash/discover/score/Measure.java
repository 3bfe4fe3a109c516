package org.rapidash.discover.score;

import java.util.function.ToDoubleFunction;
import org.rapidash.constraint.Side;

/**
 * An estimate of the pairs that satisfy some predicates.
 *
 * @param atMost a bound that the true number is unlikely to exceed
 * @param reliable whether the estimate is exact or rests on enough hits
 * @param sharingARow the ordered couples of different such pairs that have the same s, or t
 */
record Measure(double pairs, double atMost, boolean reliable, ToDoubleFunction<Side> sharingARow) {
  Measure {
    sharingARow = remembered(sharingARow);
  }

  /** Many rules ask about one cached measure. A race only repeats the work. */
  private static ToDoubleFunction<Side> remembered(ToDoubleFunction<Side> compute) {
    Double[] known = new Double[2];
    return side -> {
      int index = side == Side.S ? 0 : 1;
      Double value = known[index];
      if (value == null) {
        value = compute.applyAsDouble(side);
        known[index] = value;
      }
      return value;
    };
  }

  /**
   * How many rows, each in equally many pairs, would be as concentrated as these. It is near one
   * where a single outlier is in all the pairs.
   */
  double effectiveRows(Side side, int rows) {
    return pairs == 0
        ? 0
        : Math.min(rows, pairs * pairs / (pairs + sharingARow.applyAsDouble(side)));
  }
}
