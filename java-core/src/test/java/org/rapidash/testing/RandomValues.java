package org.rapidash.testing;

import java.math.BigDecimal;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.rapidash.testing.RandomRules.Sort;
import org.rapidash.testing.Sheet.Storage;

/** Random tables to compute on: every storage, with small values, extremes and missing ones. */
public final class RandomValues {
  private static final Map<Storage, String> ORDINARY =
      Map.of(
          Storage.INTEGER, "0 1 2 3 -1 -7 10 15 25 1970",
          Storage.UNSIGNED, "0 1 2 3 10",
          Storage.HUNDREDTHS, "0 0.1 0.2 0.3 0.5 1 1.5 -2.25 -0.05 2.5 3",
          Storage.WIDE, "0 1 -0.5 2.25 0.1 3 -15",
          Storage.DOUBLE, "0 0.1 0.2 0.3 0.5 1 1.5 2 -2.25 3 2.5 1.0000000001 1.00000001",
          Storage.SINGLE, "0 0.1 0.2 0.3 0.5 1 1.5 -2.25 3",
          Storage.DATE, "0 1 2 30 31 -1 19782 19783",
          Storage.MICROSECONDS,
              "0 1 -1 1000000 1500000 5400000000 86400000000 129600000000 1709251201000000",
          Storage.NANOSECONDS, "0 1 -1 1000000000 2500000000 86400000000000 1709164800000000000");

  private static final String LONGS =
      "9223372036854775807 -9223372036854775808 9007199254740993 3037000500 -4611686018427387904";

  private static final Map<Storage, String> EXTREME =
      Map.of(
          Storage.INTEGER, LONGS,
          Storage.UNSIGNED, "18446744073709551615 9223372036854775808 9223372036854775807",
          Storage.HUNDREDTHS, "92233720368547758.07 -92233720368547758.08 90071992547409.93",
          Storage.WIDE, "1e30 -123456789012345678901234567890.5 1e-25 9223372036854775808",
          Storage.DOUBLE, "1e400 -1e400 1.7e308 5e-324 9223372036854775808 9007199254740992 1e30",
          Storage.SINGLE, "1e400 3e38 16777216 1e30",
          Storage.DATE, "2932896 -719162 2147483647",
          Storage.MICROSECONDS, LONGS,
          Storage.NANOSECONDS, LONGS);

  private static final List<String> TEXTS =
      List.of("", "v1", "v2", "V1", " v1 ", "v25", "it's", "  ", "@[`{");
  private static final List<String> ODD_TEXTS =
      List.of(
          "a long common start 0",
          "a long common start 1",
          "Straße",
          "É\ud83d\ude00",
          "v1\n",
          "v1\0");

  private RandomValues() {}

  public static Sheet sheet(Generator generator, int rows, int columns) {
    Sheet sheet = new Sheet(rows);
    for (int c = 0; c < columns; c++) {
      Storage storage =
          generator.random.nextInt(4) == 0
              ? Storage.INTEGER
              : generator.pick(List.of(Storage.values()));
      double missing = generator.pick(List.of(0.0, 0.0, 0.0, 0.01, 0.3, 0.3, 1.0));
      double extreme = generator.pick(List.of(0.0, 0.0, 0.01, 0.3));
      Object[] column = new Object[rows];
      for (int row = 0; row < rows; row++) {
        Object value = value(generator, storage, generator.random.nextDouble() < extreme);
        column[row] = generator.random.nextDouble() < missing ? null : value;
      }
      sheet.add(String.valueOf((char) ('a' + c)), storage, column);
    }
    return sheet;
  }

  public static RandomRules rules(Generator generator, Sheet sheet) {
    return new RandomRules(
        generator,
        sheet.names().stream()
            .collect(
                Collectors.groupingBy(
                    name ->
                        sheet.isText(name)
                            ? Sort.TEXT
                            : sheet.storage(name).isTime() ? Sort.TIME : Sort.NUMBER)));
  }

  private static Object value(Generator generator, Storage storage, boolean extreme) {
    if (storage.isText()) {
      return generator.pick(extreme ? ODD_TEXTS : TEXTS);
    }
    BigDecimal number =
        new BigDecimal(
            generator.pick(List.of((extreme ? EXTREME : ORDINARY).get(storage).split(" "))));
    if (storage.isFloat()) {
      double nearest = storage == Storage.SINGLE ? number.floatValue() : number.doubleValue();
      return Double.isInfinite(nearest) ? number : new BigDecimal(nearest);
    }
    return storage.isTime() ? number.multiply(storage.scale.unit()) : number;
  }
}
