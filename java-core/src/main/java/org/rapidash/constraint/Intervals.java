package org.rapidash.constraint;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Reads and writes a length of time, such as {@code 30 days} or {@code 1 hour 30 minutes}. */
public final class Intervals {
  private record Unit(String name, long nanoseconds, List<String> abbreviations) {}

  private static final long SECOND = 1_000_000_000;
  private static final Unit WEEK = new Unit("week", 7 * 86_400 * SECOND, List.of("w"));

  /** Longest first. A lone "m" is left out, since it could be a month. */
  private static final List<Unit> UNITS =
      List.of(
          WEEK,
          new Unit("day", 86_400 * SECOND, List.of("d")),
          new Unit("hour", 3_600 * SECOND, List.of("h", "hr", "hrs")),
          new Unit("minute", 60 * SECOND, List.of("min", "mins")),
          new Unit("second", SECOND, List.of("s", "sec", "secs")),
          new Unit("millisecond", 1_000_000, List.of("ms")),
          new Unit("microsecond", 1_000, List.of("us")),
          new Unit("nanosecond", 1, List.of("ns")));

  private static final Pattern AMOUNT =
      Pattern.compile("\\s*+([-+]?+\\d{1,30}+(?:\\.\\d{1,30}+)?+)\\s*+([a-z]++)\\s*+");

  private Intervals() {}

  /** In the longest unit, up to days, of which it is a whole number. */
  public static String text(Operand.Interval interval) {
    BigDecimal nanoseconds = interval.nanoseconds();
    for (Unit unit : UNITS.subList(UNITS.indexOf(WEEK) + 1, UNITS.size())) {
      BigDecimal[] split = nanoseconds.divideAndRemainder(BigDecimal.valueOf(unit.nanoseconds()));
      if (split[1].signum() == 0) {
        boolean one = split[0].abs().compareTo(BigDecimal.ONE) == 0;
        return split[0].toBigInteger() + " " + unit.name() + (one ? "" : "s");
      }
    }
    throw new AssertionError("every duration is a whole number of nanoseconds");
  }

  /** Empty if a unit is unknown, or the length is out of range or finer than nanoseconds. */
  public static Optional<Operand.Interval> parse(String text) {
    String folded = text.toLowerCase(Locale.ROOT);
    Matcher amount = AMOUNT.matcher(folded);
    BigDecimal total = BigDecimal.ZERO;
    int from = 0;
    do {
      long unit = amount.region(from, folded.length()).lookingAt() ? unit(amount.group(2)) : 0;
      if (unit == 0) {
        return Optional.empty();
      }
      total = total.add(new BigDecimal(amount.group(1)).multiply(BigDecimal.valueOf(unit)));
      from = amount.end();
    } while (from < folded.length());
    BigDecimal[] split = total.divideAndRemainder(BigDecimal.valueOf(SECOND));
    try {
      return Optional.of(
          new Operand.Interval(
              Duration.ofSeconds(split[0].longValueExact(), split[1].longValueExact())));
    } catch (ArithmeticException inexact) {
      return Optional.empty();
    }
  }

  /** The nanoseconds in the unit of this name, or 0 if there is none. */
  private static long unit(String word) {
    for (Unit unit : UNITS) {
      if (word.equals(unit.name())
          || word.equals(unit.name() + "s")
          || unit.abbreviations().contains(word)) {
        return unit.nanoseconds();
      }
    }
    return 0;
  }
}
