package org.rapidash.table;

import java.math.BigDecimal;
import org.rapidash.constraint.FloatRounding;

/**
 * What the 64-bit keys of a column stand for. Keys always compare as their values do.
 *
 * @param unit for integers, the value of one step; times count in nanoseconds
 * @param precision for floats, the bits in the significand of the column's own type
 */
public record Scale(Kind kind, BigDecimal unit, int precision) {
  /** How a key is made from a value. */
  public enum Kind {
    SIGNED,
    /** The top bit is inverted. */
    UNSIGNED,
    /** See {@link Scale#keyOf}. */
    FLOAT
  }

  public static final Scale INTEGER = steps(BigDecimal.ONE);
  public static final Scale UNSIGNED = new Scale(Kind.UNSIGNED, BigDecimal.ONE, 0);
  public static final Scale HALF = new Scale(Kind.FLOAT, BigDecimal.ONE, FloatRounding.HALF);
  public static final Scale SINGLE = new Scale(Kind.FLOAT, BigDecimal.ONE, FloatRounding.SINGLE);
  public static final Scale DOUBLE = new Scale(Kind.FLOAT, BigDecimal.ONE, FloatRounding.DOUBLE);

  /** The key of every NaN. No other float has it. */
  public static final long NAN = Long.MAX_VALUE;

  private static final long INFINITY_BITS = 0x7ff0000000000000L;
  private static final BigDecimal HALF_RANGE = BigDecimal.valueOf(Long.MIN_VALUE).negate();

  public static Scale steps(BigDecimal unit) {
    return new Scale(Kind.SIGNED, unit, 0);
  }

  public static long keyOf(double value) {
    return keyOfBits(Double.doubleToRawLongBits(value));
  }

  /** A double's magnitude bits with its sign applied, which makes the two zeros one key. */
  public static long keyOfBits(long bits) {
    long magnitude = bits & Long.MAX_VALUE;
    long sign = bits >> 63;
    long nan = (INFINITY_BITS - magnitude) >> 63;
    return (((magnitude ^ sign) - sign) & ~nan) | (nan >>> 1);
  }

  public static double doubleOf(long key) {
    long sign = key >> 63;
    return Double.longBitsToDouble(((key ^ sign) - sign) | (key & Long.MIN_VALUE));
  }

  public boolean isFloat() {
    return kind == Kind.FLOAT;
  }

  /** Whether equal values have equal keys on both scales. */
  public boolean matches(Scale other) {
    return kind == other.kind && unit.compareTo(other.unit) == 0;
  }

  /** The exact value of a key that is neither infinite nor NaN. */
  public BigDecimal valueOf(long key) {
    return switch (kind) {
      case SIGNED -> BigDecimal.valueOf(key).multiply(unit);
      case UNSIGNED -> BigDecimal.valueOf(key).add(HALF_RANGE);
      case FLOAT -> new BigDecimal(doubleOf(key));
    };
  }
}
