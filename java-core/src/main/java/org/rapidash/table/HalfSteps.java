package org.rapidash.table;

import java.math.BigDecimal;
import java.util.Optional;
import org.rapidash.support.Execution;

/**
 * A scale on which floats compare exactly with a column of decimals or of large integers.
 *
 * <p>A decimal of k steps gets the key 2k, as does a float that equals it. All floats between k and
 * k + 1 steps share the key 2k + 1, and those beyond the column's range share the first odd key
 * there. So the keys tell how a float compares with any of the decimals, but not with another
 * float.
 */
final class HalfSteps {
  /** The greatest power of ten that a double holds exactly. */
  private static final int MAX_PLACES = 22;

  /** Leaves room to double a key, beside the error of a rounded product. */
  private static final long MAX_STEPS = 1L << 61;

  private final Scale scale;
  private final double stepsInOne;
  private final long least;
  private final long greatest;

  private HalfSteps(BigDecimal unit, KeyColumn.Range range) {
    scale = Scale.steps(unit.divide(BigDecimal.valueOf(2)));
    stepsInOne = BigDecimal.ONE.divide(unit).doubleValue();
    least = range.isEmpty() ? 0 : 2 * range.min() - 1;
    greatest = range.isEmpty() ? 0 : 2 * range.max() + 1;
  }

  /** The scale for a column, unless its unit or its range is too extreme. */
  static Optional<HalfSteps> of(KeyColumn exact, Execution execution) {
    BigDecimal unit = exact.scale().unit().stripTrailingZeros();
    boolean suits =
        exact.scale().kind() == Scale.Kind.SIGNED
            && unit.scale() >= 0
            && unit.scale() <= MAX_PLACES
            && unit.compareTo(BigDecimal.ONE.movePointLeft(unit.scale())) == 0;
    if (!suits) {
      return Optional.empty();
    }
    KeyColumn.Range range = exact.range(execution);
    return range.min() > -MAX_STEPS && range.max() < MAX_STEPS
        ? Optional.of(new HalfSteps(unit, range))
        : Optional.empty();
  }

  /** Either the column that the scale was made for, or one of floats. */
  KeyColumn convert(KeyColumn column) {
    return column.map(scale, column.scale().isFloat() ? this::keyOfFloat : key -> 2 * key);
  }

  private long keyOfFloat(long floatKey) {
    double value = Scale.doubleOf(floatKey);
    double product = value * stepsInOne;
    if (!(Math.abs(product) <= (double) MAX_STEPS)) {
      return product < 0 ? least : greatest;
    }
    // Rounding never carries a product past a whole number, but may carry it onto one.
    double whole = Math.floor(product);
    double rest = whole == product ? Math.fma(value, stepsInOne, -product) : 0.5;
    double carry = Math.floor(rest);
    long key = 2 * ((long) whole + (long) carry) + (rest == carry ? 0 : 1);
    return Math.max(least, Math.min(greatest, key));
  }
}
