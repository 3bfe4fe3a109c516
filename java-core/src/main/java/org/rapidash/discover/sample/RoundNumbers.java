package org.rapidash.discover.sample;

import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;

/** The numbers that a person would write. All arguments are finite. */
public final class RoundNumbers {
  /** Drops the noise in a double's last digits, so that 0.1 + 0.2 rounds up to 0.3. */
  private static final MathContext CLEAN = new MathContext(14);

  private RoundNumbers() {}

  /** The number with the fewest digits in {@code [low, high]}, and of those the most central. */
  public static BigDecimal simplest(double low, double high) {
    if (low <= 0 && high >= 0) {
      return BigDecimal.ZERO;
    }
    BigDecimal least = clean(low);
    BigDecimal most = clean(high);
    BigDecimal middle = clean(low / 2 + high / 2);
    int places = -(int) Math.ceil(Math.log10(Math.max(Math.abs(low), Math.abs(high))));
    for (; places < middle.scale(); places++) {
      BigDecimal rounded = middle.setScale(places, RoundingMode.HALF_UP);
      if (rounded.compareTo(least) >= 0 && rounded.compareTo(most) <= 0) {
        return tidy(rounded);
      }
    }
    return tidy(middle);
  }

  /** The least number of so many significant digits that is at least {@code x}. */
  public static BigDecimal up(double x, int digits) {
    return tidy(clean(x).round(new MathContext(digits, RoundingMode.CEILING)));
  }

  /** The significant digits: one for 5000, and none for zero. */
  public static int digits(BigDecimal number) {
    return number.signum() == 0 ? 0 : number.stripTrailingZeros().precision();
  }

  /** The unit of the last significant digit: 1000 for 5000. */
  public static double lastPlace(BigDecimal number) {
    return Math.pow(10, -number.stripTrailingZeros().scale());
  }

  /** Without trailing zeros after the point, and without an exponent unless it is huge. */
  public static BigDecimal tidy(BigDecimal number) {
    BigDecimal bare = number.stripTrailingZeros();
    return bare.scale() < 0 && bare.scale() > -15 ? bare.setScale(0) : bare;
  }

  private static BigDecimal clean(double x) {
    return new BigDecimal(x).round(CLEAN);
  }
}
