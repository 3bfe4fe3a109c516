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
    for (int i = 0; i < out.count; i++) {
      long steps = in.steps[i] * times.value();
      out.steps[i] = of(by.value() == 1 ? steps : Math.floorDiv(steps, by.value()));
    }
    return true;
  }

  @Override
  BigDecimal apply(BigDecimal nanoseconds, BigDecimal same) {
    BigDecimal seconds = nanoseconds.divide(Units.SECOND, 0, RoundingMode.FLOOR);
    boolean onCalendar = seconds.abs().compareTo(BigDecimal.valueOf(MAX_SECONDS)) <= 0;
    return onCalendar ? BigDecimal.valueOf(of(seconds.longValue())) : null;
  }

  private int of(long epochSecond) {
    Instant instant = zone.isFixedOffset() ? Instant.EPOCH : Instant.ofEpochSecond(epochSecond);
    long local = epochSecond + zone.getOffset(instant).getTotalSeconds();
    if (field == Function.HOUR || field == Function.MINUTE) {
      int minutes = Math.floorMod(local, SECONDS_PER_DAY) / 60;
      return field == Function.HOUR ? minutes / 60 : minutes % 60;
    }
    LocalDate date = LocalDate.ofEpochDay(Math.floorDiv(local, SECONDS_PER_DAY));
    return switch (field) {
      case YEAR -> date.getYear();
      case MONTH -> date.getMonthValue();
      default -> date.getDayOfMonth();
    };
  }
}
