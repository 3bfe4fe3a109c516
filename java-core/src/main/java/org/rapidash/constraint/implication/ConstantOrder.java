package org.rapidash.constraint.implication;

import java.math.BigDecimal;
import org.rapidash.constraint.FloatRounding;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Outcomes;

/** How two literals can compare. It depends on the column that they meet, which is not known. */
final class ConstantOrder {
  private static final int[] PRECISIONS = {
    FloatRounding.HALF, FloatRounding.SINGLE, FloatRounding.DOUBLE
  };

  // A numeral that rounds to infinity or to zero lies just beside it, past all other floats.
  private static final BigDecimal BESIDE_INFINITY = new BigDecimal("1e400");
  private static final BigDecimal BESIDE_ZERO = new BigDecimal("1e-400");

  private ConstantOrder() {}

  /** The outcomes that some column allows. Anything but a literal can have all three. */
  static int outcomes(Operand first, Operand second) {
    if (first.equals(second)) {
      return Outcomes.EQUAL;
    }
    if (first instanceof Operand.Numeral a && second instanceof Operand.Numeral b) {
      int outcomes = outcome(a.value().compareTo(b.value()));
      for (int precision : PRECISIONS) {
        outcomes |= outcome(stored(a.value(), precision).compareTo(stored(b.value(), precision)));
      }
      return outcomes;
    }
    if (first instanceof Operand.Interval a && second instanceof Operand.Interval b) {
      return outcome(a.value().compareTo(b.value()));
    }
    if (first instanceof Operand.Truth a && second instanceof Operand.Truth) {
      return a.value() ? Outcomes.GREATER : Outcomes.LESS;
    }
    // A categorical may order strings in any way, and two strings may spell one instant.
    if (first instanceof Operand.Text a && second instanceof Operand.Text b) {
      return mayBeTime(a.value()) && mayBeTime(b.value()) ? Outcomes.ANY : Outcomes.UNEQUAL;
    }
    return Outcomes.ANY;
  }

  private static int outcome(int order) {
    return order < 0 ? Outcomes.LESS : order == 0 ? Outcomes.EQUAL : Outcomes.GREATER;
  }

  private static BigDecimal stored(BigDecimal number, int precision) {
    if (FloatRounding.isExact(number)) {
      return number;
    }
    double nearest = FloatRounding.nearest(number, precision);
    if (Double.isFinite(nearest) && nearest != 0) {
      return new BigDecimal(nearest);
    }
    BigDecimal beside = nearest == 0 ? BESIDE_ZERO : BESIDE_INFINITY;
    return number.signum() < 0 ? beside.negate() : beside;
  }

  /** An ISO 8601 time, date or duration starts with a digit, a sign or P, and has a digit. */
  private static boolean mayBeTime(String text) {
    String stripped = text.strip();
    return stripped.chars().anyMatch(Character::isDigit)
        && (Character.isDigit(stripped.charAt(0)) || "+-Pp".indexOf(stripped.charAt(0)) >= 0);
  }
}
