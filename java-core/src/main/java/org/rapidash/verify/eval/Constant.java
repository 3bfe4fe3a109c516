package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import java.util.Optional;
import org.rapidash.constraint.FloatRounding;
import org.rapidash.constraint.Operand;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.NumberBytes;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Scale;

/** A constant read as a value of some column's family: either an exact number or bytes. */
final class Constant {
  /**
   * Where a constant lies among keys: smaller keys are below it and greater ones above it.
   *
   * @param orderAtKey how the value of the key itself compares with the constant
   */
  record Place(long key, int orderAtKey) {}

  private static final BigDecimal LEAST = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal GREATEST = BigDecimal.valueOf(Long.MAX_VALUE);

  private final BigDecimal number;
  private final byte[] bytes;

  private Constant(BigDecimal number, byte[] bytes) {
    this.number = number;
    this.bytes = bytes;
  }

  /** A literal as a value of a type, if it can be one. */
  static Optional<Constant> of(Operand literal, ColumnType type) {
    Family family = type.family();
    if (literal instanceof Operand.Numeral numeral && family == Family.MIXED) {
      BigDecimal number = numeral.value();
      byte[] bytes =
          OddColumns.mixedNumber(type.decimalFractions() ? number : asStoredFloat(number));
      return Optional.of(new Constant(null, bytes));
    }
    if (literal instanceof Operand.Text quoted
        && (family == Family.TEXT || family == Family.BINARY || family == Family.MIXED)) {
      return Optional.of(new Constant(null, quoted.value().getBytes(StandardCharsets.UTF_8)));
    }
    BigDecimal number = null;
    if (literal instanceof Operand.Numeral numeral && family == Family.NUMBER) {
      number = numeral.value();
    } else if (literal instanceof Operand.Truth truth && family == Family.BOOLEAN) {
      number = truth.value() ? BigDecimal.ONE : BigDecimal.ZERO;
    } else if (literal instanceof Operand.Interval interval && family == Family.DURATION) {
      number = interval.nanoseconds();
    } else if (literal instanceof Operand.Text quoted) {
      number = IsoTimes.nanoseconds(quoted.value(), family);
    }
    return number == null ? Optional.empty() : Optional.of(new Constant(number, null));
  }

  /** The type of a literal that meets no column. */
  static ColumnType ownType(Operand literal) {
    if (literal instanceof Operand.Truth) {
      return new ColumnType(Family.BOOLEAN, "boolean");
    }
    if (literal instanceof Operand.Interval) {
      return Expression.DURATION;
    }
    return literal instanceof Operand.Numeral ? Expression.NUMBER : Expression.TEXT;
  }

  /** A fraction means the nearest float, as in {@link #placeAmongFloats}. */
  private static BigDecimal asStoredFloat(BigDecimal number) {
    double nearest = number.doubleValue();
    boolean isFraction = number.stripTrailingZeros().scale() > 0;
    return isFraction && nearest != Math.rint(nearest) ? new BigDecimal(nearest) : number;
  }

  /** The constant in every row, given the type that it was read as. */
  Expression<?> expression(ColumnType type) {
    return bytes != null
        ? FixedValues.bytes(type, bytes)
        : new FixedValues.ExactLiteral(type, number);
  }

  BigDecimal number() {
    return number;
  }

  byte[] bytes() {
    return bytes != null ? bytes : NumberBytes.of(number);
  }

  Place place(Scale scale) {
    if (scale.isFloat()) {
      return placeAmongFloats(scale);
    }
    BigDecimal shifted = scale.kind() == Scale.Kind.UNSIGNED ? number.add(LEAST) : number;
    BigDecimal steps = shifted.divide(scale.unit(), 0, RoundingMode.FLOOR);
    long key = steps.max(LEAST).min(GREATEST).longValueExact();
    return new Place(key, scale.valueOf(key).compareTo(number));
  }

  private Place placeAmongFloats(Scale scale) {
    if (FloatRounding.isExact(number)) {
      double near = number.doubleValue();
      return new Place(Scale.keyOf(near), new BigDecimal(near).compareTo(number));
    }
    double nearest = FloatRounding.nearest(number, scale.precision());
    // No constant is infinite or rounds to zero, however large or small it is.
    int order = Double.isInfinite(nearest) ? number.signum() : nearest == 0 ? -number.signum() : 0;
    return new Place(Scale.keyOf(nearest), order);
  }
}
