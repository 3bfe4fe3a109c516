package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.time.LocalDate;
import java.time.LocalDateTime;
import java.time.LocalTime;
import java.time.OffsetDateTime;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.DateTimeFormatterBuilder;
import java.time.format.ResolverStyle;
import java.util.Locale;
import org.rapidash.table.Family;

/** Reads the ISO 8601 strings that rules compare with time columns. */
final class IsoTimes {
  private static final DateTimeFormatter ZONED =
      new DateTimeFormatterBuilder()
          .append(DateTimeFormatter.ISO_LOCAL_DATE_TIME)
          .parseLenient()
          .appendOffset("+HH", "Z")
          .toFormatter(Locale.ROOT)
          .withResolverStyle(ResolverStyle.STRICT);

  private IsoTimes() {}

  /** Nanoseconds since 1970 or since midnight, or null if the text is no value of the family. */
  static BigDecimal nanoseconds(String text, Family family) {
    // People write a space for the T, as pandas and SQL do.
    String iso = text.strip().replace(' ', 'T');
    try {
      return switch (family) {
        case NAIVE_TIME ->
            sinceEpoch(
                (iso.contains("T") ? LocalDateTime.parse(iso) : LocalDate.parse(iso).atStartOfDay())
                    .atOffset(ZoneOffset.UTC));
        case ZONED_TIME -> sinceEpoch(OffsetDateTime.parse(iso, ZONED));
        case TIME_OF_DAY -> BigDecimal.valueOf(LocalTime.parse(iso).toNanoOfDay());
        case DURATION -> {
          Duration duration = Duration.parse(iso);
          yield nanoseconds(duration.toSeconds(), duration.toNanosPart());
        }
        default -> null;
      };
    } catch (DateTimeException unreadable) {
      return null;
    }
  }

  static boolean isTime(String text) {
    return nanoseconds(text, Family.NAIVE_TIME) != null
        || nanoseconds(text, Family.ZONED_TIME) != null;
  }

  private static BigDecimal sinceEpoch(OffsetDateTime time) {
    return nanoseconds(time.toEpochSecond(), time.getNano());
  }

  private static BigDecimal nanoseconds(long seconds, int nanos) {
    return BigDecimal.valueOf(seconds).movePointRight(9).add(BigDecimal.valueOf(nanos));
  }
}
