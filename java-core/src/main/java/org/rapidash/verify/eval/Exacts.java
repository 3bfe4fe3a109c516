package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.function.IntFunction;

/**
 * Exact numbers, or times in nanoseconds. A block holds them as whole {@link #steps} of a unit
 * where all fit a long, and is otherwise <em>wide</em>: it holds big decimals, which is slow.
 *
 * <p>A bound on the steps' size is passed from operation to operation. It shows for a whole block
 * that nothing can overflow, so the loops need no checks.
 */
final class Exacts extends Vector {
  /** Below 2^63 by more than a bound's rounding. */
  static final double MAX_BOUND = 9.2e18;

  private static final double UNKNOWN = -1;

  final BigDecimal unit;

  /** Those of missing rows are arbitrary, but within the bound. */
  final long[] steps;

  private BigDecimal[] wide;
  private boolean isWide;
  private double bound;

  Exacts(int capacity, BigDecimal unit) {
    super(capacity);
    this.unit = unit;
    steps = new long[capacity];
  }

  @Override
  void reset(int newCount) {
    super.reset(newCount);
    isWide = false;
    bound = UNKNOWN;
  }

  boolean isWide() {
    return isWide;
  }

  /** No row has more steps from zero. Infinite for a wide block. */
  double bound() {
    if (bound == UNKNOWN) {
      long bits = 0;
      for (int i = 0; i < count; i++) {
        bits |= steps[i] ^ (steps[i] >> 63);
      }
      bound = bits + 1.0;
    }
    return bound;
  }

  /** Takes this bound for steps that are about to be computed, unless they might overflow. */
  boolean fits(double newBound) {
    bound = newBound < MAX_BOUND ? newBound : UNKNOWN;
    return newBound < MAX_BOUND;
  }

  /** The value of a row that is not missing. */
  BigDecimal value(int row) {
    return isWide ? wide[row] : BigDecimal.valueOf(steps[row]).multiply(unit);
  }

  /** Computes the rows that are not yet missing one by one. Null makes a row missing. */
  void fillSlowly(IntFunction<BigDecimal> values) {
    wide = wide == null ? new BigDecimal[steps.length] : wide;
    boolean allFit = true;
    for (int i = 0; i < count; i++) {
      wide[i] = missing.get(i) ? null : values.apply(i);
      if (wide[i] == null) {
        setMissing(i);
        steps[i] = 0;
      } else if (allFit) {
        BigDecimal whole = wide[i].divide(unit, 0, RoundingMode.DOWN);
        steps[i] = whole.longValue();
        allFit = BigDecimal.valueOf(steps[i]).multiply(unit).compareTo(wide[i]) == 0;
      }
    }
    isWide = !allFit;
    bound = isWide ? Double.POSITIVE_INFINITY : UNKNOWN;
  }
}
