package org.rapidash.constraint;

import java.math.BigDecimal;

/**
 * What a numeral means beside a float column. An integer of up to 64 bits is itself. Any other is
 * the nearest value of the column's type, as when the column was filled: 0.1 equals a stored 0.1.
 */
public final class FloatRounding {
  // The bits of precision of each float type.
  public static final int HALF = 11;
  public static final int SINGLE = 24;
  public static final int DOUBLE = 53;

  private static final int LEAST_HALF_EXPONENT = -14;
  private static final BigDecimal LEAST = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal GREATEST_UNSIGNED = new BigDecimal("18446744073709551615");

  private FloatRounding() {}

  public static boolean isExact(BigDecimal number) {
    return number.stripTrailingZeros().scale() <= 0
        && number.compareTo(LEAST) >= 0
        && number.compareTo(GREATEST_UNSIGNED) <= 0;
  }

  public static double nearest(BigDecimal number, int precision) {
    double nearest = number.doubleValue();
    if (precision == HALF) {
      int lastBit = Math.max(Math.getExponent(nearest), LEAST_HALF_EXPONENT) - HALF + 1;
      return Math.scalb(Math.rint(Math.scalb(nearest, -lastBit)), lastBit);
    }
    return precision == SINGLE ? number.floatValue() : nearest;
  }
}
