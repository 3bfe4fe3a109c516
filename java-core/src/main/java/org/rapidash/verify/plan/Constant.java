package org.rapidash.verify.plan;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.nio.charset.StandardCharsets;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.RuleText;
import org.rapidash.support.Failure;
import org.rapidash.table.Column;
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
  private static final int LEAST_HALF_EXPONENT = -14;

  private final BigDecimal number;
  private final byte[] bytes;

  private Constant(BigDecimal number, byte[] bytes) {
    this.number = number;
    this.bytes = bytes;
  }

  static Constant of(Operand operand, Column column, String described) {
    Family family = column.type().family();
    if (operand instanceof Operand.Numeral numeral && family == Family.NUMBER) {
      return new Constant(numeral.value(), null);
    }
    if (operand instanceof Operand.Numeral numeral && family == Family.MIXED) {
      BigDecimal number = numeral.value();
      boolean exact = column.type().decimalFractions();
      return new Constant(null, OddColumns.mixedNumber(exact ? number : asStoredFloat(number)));
    }
    if (operand instanceof Operand.Truth truth && family == Family.BOOLEAN) {
      return new Constant(truth.value() ? BigDecimal.ONE : BigDecimal.ZERO, null);
    }
    if (operand instanceof Operand.Text quoted) {
      if (family == Family.TEXT || family == Family.BINARY || family == Family.MIXED) {
        return new Constant(null, quoted.value().getBytes(StandardCharsets.UTF_8));
      }
      BigDecimal nanoseconds = IsoTimes.nanoseconds(quoted.value(), family);
      if (nanoseconds != null) {
        return new Constant(nanoseconds, null);
      }
    }
    throw Failure.constraint(
        "cannot compare " + described + " with " + RuleText.of(operand) + ". " + remedy(family));
  }

  /** A fraction means the nearest float, as in {@link #placeAmongFloats}. */
  private static BigDecimal asStoredFloat(BigDecimal number) {
    double nearest = number.doubleValue();
    boolean isFraction = number.stripTrailingZeros().scale() > 0;
    return isFraction && nearest != Math.rint(nearest) ? new BigDecimal(nearest) : number;
  }

  private static String remedy(Family family) {
    return switch (family) {
      case BOOLEAN -> "Write true or false.";
      case NUMBER -> "Write a number, without quotes.";
      case NULL, TEXT, BINARY -> "Write a quoted string.";
      case MIXED -> "Write a number or a quoted string.";
      case OPAQUE -> "Test it with `is null`.";
      case NAIVE_TIME ->
          "Write an ISO 8601 time without a zone: '2024-03-01' or '2024-03-01T08:30'.";
      case ZONED_TIME -> "Write an ISO 8601 time with a zone: '2024-03-01T08:30Z' or '...+01:00'.";
      case TIME_OF_DAY -> "Write an ISO 8601 time of day: '08:30:00'.";
      case DURATION -> "Write an ISO 8601 duration: 'PT90S' or 'P2D'.";
    };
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

  /**
   * An integer is compared exactly. Any other constant means the nearest value of the column's
   * type, as it did when the column was filled: {@code 0.1} equals a stored 0.1.
   */
  private Place placeAmongFloats(Scale scale) {
    double nearest = number.doubleValue();
    boolean exact =
        number.stripTrailingZeros().scale() <= 0
            && number.compareTo(LEAST) >= 0
            && number.add(LEAST).compareTo(GREATEST) <= 0;
    if (exact) {
      return new Place(Scale.keyOf(nearest), new BigDecimal(nearest).compareTo(number));
    }
    if (scale.precision() == Scale.SINGLE.precision()) {
      nearest = number.floatValue();
    } else if (scale.precision() == Scale.HALF.precision()) {
      int lastBit =
          Math.max(Math.getExponent(nearest), LEAST_HALF_EXPONENT) - scale.precision() + 1;
      nearest = Math.scalb(Math.rint(Math.scalb(nearest, -lastBit)), lastBit);
    }
    // No constant is infinite or rounds to zero, however large or small it is.
    int order = Double.isInfinite(nearest) ? number.signum() : nearest == 0 ? -number.signum() : 0;
    return new Place(Scale.keyOf(nearest), order);
  }
}
