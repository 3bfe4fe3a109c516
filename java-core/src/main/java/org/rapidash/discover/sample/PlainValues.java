package org.rapidash.discover.sample;

import java.math.BigDecimal;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.ZoneOffset;
import java.util.Optional;
import org.rapidash.constraint.Operand;
import org.rapidash.table.Family;

/** Spells the values that {@link Feature#plain} gives. */
public final class PlainValues {
  static final int NANOSECOND_DIGITS = 9;

  private PlainValues() {}

  static Optional<Operand> literal(Object plain, Family family) {
    if (plain instanceof BigDecimal number) {
      return family == Family.NUMBER
          ? Optional.of(new Operand.Numeral(number))
          : time(number, family);
    }
    if (plain instanceof Boolean truth) {
      return Optional.of(new Operand.Truth(truth));
    }
    return Optional.ofNullable((String) plain).map(Operand.Text::new);
  }

  /** With times in ISO 8601. */
  public static Optional<String> text(Object plain, Family family) {
    return literal(plain, family)
        .map(
            literal ->
                literal instanceof Operand.Text text
                    ? text.value()
                    : literal instanceof Operand.Interval length
                        ? length.value().toString()
                        : bare(plain));
  }

  /** With times in nanoseconds. */
  public static String bare(Object plain) {
    return plain instanceof BigDecimal number ? number.toPlainString() : plain.toString();
  }

  private static Optional<Operand> time(BigDecimal nanoseconds, Family family) {
    // Years beyond 0 to 9999 have no plain ISO 8601 form.
    double seconds = nanoseconds.doubleValue() / 1e9;
    if (seconds < -6e10 || seconds > 25e10) {
      return Optional.empty();
    }
    BigDecimal[] parts = nanoseconds.divideAndRemainder(BigDecimal.TEN.pow(NANOSECOND_DIGITS));
    Duration length = Duration.ofSeconds(parts[0].longValue(), parts[1].longValue());
    LocalDateTime local = LocalDateTime.ofInstant(Instant.EPOCH.plus(length), ZoneOffset.UTC);
    boolean isDate = local.toLocalTime().equals(LocalTime.MIDNIGHT);
    return Optional.of(
        switch (family) {
          case DURATION -> new Operand.Interval(length);
          case TIME_OF_DAY -> new Operand.Text(local.toLocalTime().toString());
          case ZONED_TIME -> new Operand.Text(local + "Z");
          default -> new Operand.Text(isDate ? local.toLocalDate().toString() : local.toString());
        });
  }
}
