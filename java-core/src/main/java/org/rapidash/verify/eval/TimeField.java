package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneId;
import java.time.zone.ZoneRules;
import org.rapidash.constraint.Function;

/** The year, month, day, hour or minute of a time, on the clocks of its column's zone. */
final class TimeField extends ExactOperation {
  /** Some 300 million years. The calendar ends soon after, and a later time has no fields. */
  private static final long MAX_SECONDS = 10_000_000_000_000_000L;

  private static final int SECONDS_PER_DAY = 86_400;

  /**
   * The dates of the days from 1880 to 2059, or zero until one is needed. Threads that race write
   * the same number.
   */
  private static final int[] DATES = new int[1 << 16];

  private final Function field;
  private final ZoneRules zone;

  /** A step has {@code times / by} seconds. */
  private final Units.Factor times;

  private final Units.Factor by;

  TimeField(Function field, Exact time, ZoneId zone) {
    super(NUMBER, BigDecimal.ONE, time, time);
    this.field = field;
    this.zone = zone.getRules();
    BigDecimal common = Units.common(time.unit, Units.SECOND);
    times = Units.Factor.of(time.unit, common);
    by = Units.Factor.of(Units.SECOND, common);
  }

  @Override
  boolean tryFast(Exacts in, Exacts same, Exacts out) {
    double bound = times.bound(in);
    if (Math.max(bound, by.size()) >= Exacts.MAX_BOUND || bound / by.size() > MAX_SECONDS) {
      return false;
    }
    toLocalSeconds(in.steps, out.steps, out.count);
    for (int i = 0; i < out.count; i++) {
      out.steps[i] = of(out.steps[i]);
    }
    return true;
  }

  private void toLocalSeconds(long[] steps, long[] out, int count) {
    long factor = times.value();
    long divisor = by.value();
    long fixed = zone.isFixedOffset() ? offset(0) : 0;
    for (int i = 0; i < count; i++) {
      out[i] =
          (divisor == 1 ? steps[i] * factor : Math.floorDiv(steps[i] * factor, divisor)) + fixed;
    }
    for (int i = 0; !zone.isFixedOffset() && i < count; i++) {
      out[i] += offset(out[i]);
    }
  }

  private int offset(long epochSecond) {
    return zone.getOffset(Instant.ofEpochSecond(epochSecond)).getTotalSeconds();
  }

  @Override
  BigDecimal apply(BigDecimal nanoseconds, BigDecimal same) {
    BigDecimal seconds = nanoseconds.divide(Units.SECOND, 0, RoundingMode.FLOOR);
    boolean onCalendar = seconds.abs().compareTo(BigDecimal.valueOf(MAX_SECONDS)) <= 0;
    return onCalendar
        ? BigDecimal.valueOf(of(seconds.longValue() + offset(seconds.longValue())))
        : null;
  }

  private long of(long localSecond) {
    if (field == Function.HOUR || field == Function.MINUTE) {
      int minutes = Math.floorMod(localSecond, SECONDS_PER_DAY) / 60;
      return field == Function.HOUR ? minutes / 60 : minutes % 60;
    }
    long date = date(Math.floorDiv(localSecond, SECONDS_PER_DAY));
    return field == Function.YEAR
        ? date >> 9
        : field == Function.MONTH ? date >> 5 & 15 : date & 31;
  }

  private static long date(long day) {
    long index = day + DATES.length / 2;
    return index >= 0 && index < DATES.length && DATES[(int) index] != 0
        ? DATES[(int) index]
        : newDate(day, index);
  }

  /** The year, then four bits of month and five of day. */
  private static long newDate(long day, long index) {
    LocalDate date = LocalDate.ofEpochDay(day);
    long packed = (long) date.getYear() << 9 | date.getMonthValue() << 5 | date.getDayOfMonth();
    if (index >= 0 && index < DATES.length) {
      DATES[(int) index] = (int) packed;
    }
    return packed;
  }
}
