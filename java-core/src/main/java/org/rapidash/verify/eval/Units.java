package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.math.BigInteger;
import java.math.RoundingMode;
import org.rapidash.table.Family;

/** The steps in which exact values are counted. */
final class Units {
  static final BigDecimal SECOND = BigDecimal.valueOf(1_000_000_000);

  /** The units of Arrow's times, longest first. */
  private static final long[] OF_TIME = {86_400_000_000_000L, 1_000_000_000, 1_000_000, 1_000};

  private Units() {}

  /** The coarsest unit that a column could have, of which a literal is a whole number. */
  static BigDecimal of(BigDecimal value, Family family) {
    if (family != Family.NUMBER) {
      for (long nanoseconds : OF_TIME) {
        if (divides(BigDecimal.valueOf(nanoseconds), value)) {
          return BigDecimal.valueOf(nanoseconds);
        }
      }
    }
    return BigDecimal.ONE.movePointLeft(Math.max(0, value.stripTrailingZeros().scale()));
  }

  /** The coarsest unit of which both are whole numbers. */
  static BigDecimal common(BigDecimal first, BigDecimal second) {
    int scale = Math.max(first.scale(), second.scale());
    BigInteger divisor =
        first.setScale(scale).unscaledValue().gcd(second.setScale(scale).unscaledValue());
    return new BigDecimal(divisor, scale);
  }

  static boolean divides(BigDecimal unit, BigDecimal value) {
    return value.remainder(unit).signum() == 0;
  }

  /**
   * A whole number, such as the steps of one unit in another.
   *
   * @param value right only where {@code size} is below {@link Exacts#MAX_BOUND}
   */
  record Factor(long value, double size) {
    static Factor of(BigDecimal multiple, BigDecimal unit) {
      BigDecimal steps = multiple.divide(unit, 0, RoundingMode.UNNECESSARY);
      return new Factor(steps.longValue(), Math.abs(steps.doubleValue()));
    }

    /** A bound on a block's steps times this factor. */
    double bound(Exacts block) {
      return Math.max(1, block.bound()) * size;
    }
  }
}
