package org.rapidash.discover.formula;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import org.rapidash.discover.sample.RoundNumbers;

/** A number as a person would write it in a formula: 0.17, 1/12 or 5/9. */
record Weight(BigDecimal numerator, BigDecimal denominator) {
  static final Weight ONE = new Weight(BigDecimal.ONE, BigDecimal.ONE);

  /** A fit is refused if luck alone puts so simple a number within its doubt more often. */
  private static final double LUCK = 0.2;

  private static final int MOST_DIGITS = 9;
  private static final int LARGEST_DENOMINATOR = 12;

  /** The simplest number within the doubt, unless that is no surprise. */
  static Optional<Weight> near(double value, double doubt) {
    double size = Math.abs(value);
    double low = size - doubt - 1e-11 * size;
    double high = size + doubt + 1e-11 * size;
    if (!(low > 1e-100 && high < 1e100)) {
      return Optional.empty();
    }
    List<Weight> choices = new ArrayList<>();
    choices.add(new Weight(RoundNumbers.simplest(low, high), BigDecimal.ONE));
    if (high < 1) {
      choices.add(new Weight(BigDecimal.ONE, RoundNumbers.simplest(1 / high, 1 / low)));
    }
    for (int below = 3; below <= LARGEST_DENOMINATOR && size < LARGEST_DENOMINATOR; below++) {
      long above = Math.round(size * below);
      if (above >= low * below && above <= high * below) {
        choices.add(new Weight(BigDecimal.valueOf(above), BigDecimal.valueOf(below)));
      }
    }
    Weight best = choices.stream().min(Comparator.comparingDouble(Weight::cost)).orElseThrow();
    // Some 10^digits numbers that are as simple lie within each factor of ten.
    double luck = Math.log10(high / low) * Math.pow(10, best.cost());
    return luck <= LUCK && best.cost() <= MOST_DIGITS
        ? Optional.of(value < 0 ? best.negated() : best)
        : Optional.empty();
  }

  double value() {
    return numerator.doubleValue() / denominator.doubleValue();
  }

  Weight negated() {
    return new Weight(numerator.negate(), denominator);
  }

  boolean isNegative() {
    return numerator.signum() < 0;
  }

  Weight abs() {
    return new Weight(numerator.abs(), denominator);
  }

  boolean isWhole() {
    return isOne(denominator) && numerator.stripTrailingZeros().scale() <= 0;
  }

  /** About the digits that it takes to write. Dividing by 1000 reads better than 0.001 does. */
  double cost() {
    double above = cost(numerator.abs());
    return isOne(denominator) ? above : above + cost(denominator) + 0.1;
  }

  private static double cost(BigDecimal number) {
    BigDecimal bare = number.stripTrailingZeros();
    boolean isPowerOfTen = isOne(new BigDecimal(bare.unscaledValue()));
    double digits = isOne(number) ? 0 : isPowerOfTen ? 0.4 : RoundNumbers.digits(number);
    return digits + (bare.scale() > bare.precision() ? 0.2 : 0);
  }

  private static boolean isOne(BigDecimal number) {
    return number.compareTo(BigDecimal.ONE) == 0;
  }

  /** The expression times this number, without any factor of one. */
  Computed times(Computed expression) {
    Computed scaled =
        isOne(numerator) ? expression : Computed.constant(numerator).times(expression);
    return isOne(denominator) ? scaled : scaled.over(Computed.constant(denominator));
  }
}
