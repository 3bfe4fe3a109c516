package org.rapidash.learn;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.List;
import java.util.Random;
import java.util.function.DoubleBinaryOperator;
import java.util.function.IntFunction;
import org.rapidash.testing.Sheet.Storage;

/** A rule to plant, with random constants. It ties the column {@code y} to one or two others. */
enum Law {
  SUM,
  WEIGHTED_SUM,
  PRODUCT,
  RATIO,
  PERCENTAGE,
  POWER,
  LOGARITHM,
  TIME_OFFSET,
  THRESHOLD,
  CONDITION,
  GAPS,
  DEPENDENCY,
  CONDITIONAL_KEY,
  CONDITIONAL_DEPENDENCY;

  private static final long DAY = 86_400_000_000_000L;
  private static final List<Storage> FLOATS =
      List.of(Storage.DOUBLE, Storage.DOUBLE, Storage.DOUBLE);
  private static final List<Storage> LABELS = List.of(Storage.TEXT, Storage.CATEGORY, Storage.TEXT);

  /** The rule, how its columns y, a and maybe b are stored, and their values in a numbered row. */
  record Recipe(String rule, List<Storage> storage, IntFunction<Object[]> row) {}

  /** The share of spoiled rows that it must be found through. Conditions are judged harder. */
  double mostDirt() {
    return switch (this) {
      case CONDITIONAL_KEY -> 0.004;
      case CONDITION, GAPS, CONDITIONAL_DEPENDENCY -> 0.008;
      default -> 0.02;
    };
  }

  Recipe recipe(Random random) {
    int k = 2 + random.nextInt(4);
    int limit = 20 + random.nextInt(20);
    Storage exact = random.nextBoolean() ? Storage.HUNDREDTHS : Storage.DOUBLE;
    return switch (this) {
      case SUM -> formula("a + b", (a, b) -> a + b, 2, List.of(exact, exact, exact), random);
      case WEIGHTED_SUM ->
          formula(k + " * a - 0.5 * b", (a, b) -> k * a - 0.5 * b, 3, FLOATS, random);
      case PRODUCT -> formula("a * b", (a, b) -> a * b, 2, List.of(exact, exact, exact), random);
      case RATIO -> formula("a / b", (a, b) -> a / b, k + 1, FLOATS, random);
      case PERCENTAGE -> formula("100 * a / b", (a, b) -> 100 * a / b, 1, FLOATS, random);
      case POWER -> formula("a ** 2", (a, b) -> a * a, 4, FLOATS.subList(0, 2), random);
      case LOGARITHM ->
          formula("ln(a)", (a, b) -> Math.log(a), k + 1, FLOATS.subList(0, 2), random);
      case TIME_OFFSET -> {
        Storage time = random.nextBoolean() ? Storage.DATE : Storage.MICROSECONDS;
        yield new Recipe(
            "y == a + interval '" + limit + " days'",
            List.of(time, time),
            row -> {
              long day = 19_000L + random.nextInt(2000);
              return row((day + limit) * DAY, day * DAY);
            });
      }
      case THRESHOLD ->
          new Recipe(
              "(a < %d and y == 'low') or (a >= %d and y == 'high')".formatted(limit, limit),
              List.of(Storage.TEXT, Storage.INTEGER),
              row -> {
                int a = 10 + random.nextInt(45);
                return row(a < limit ? "low" : "high", a);
              });
      case CONDITION ->
          new Recipe(
              "if a == 'p0' then y == 0",
              List.of(Storage.INTEGER, Storage.CATEGORY),
              row -> {
                int plan = random.nextInt(3);
                return row(plan == 0 ? 0 : random.nextInt(limit), "p" + plan);
              });
      case GAPS ->
          new Recipe(
              "if a is null then y is null",
              List.of(Storage.INTEGER, Storage.DOUBLE),
              row -> {
                int gaps = random.nextInt(4);
                return row(
                    gaps < 2 ? null : random.nextInt(900), gaps < 1 ? null : random.nextInt(900));
              });
      case DEPENDENCY ->
          new Recipe(
              "a -> y",
              LABELS.subList(0, 2),
              row -> {
                int zip = random.nextInt(limit);
                return row("s" + zip % (k + 3), "z" + zip);
              });
      case CONDITIONAL_KEY ->
          new Recipe(
              "if a == 'open' then unique(y)",
              LABELS.subList(0, 2),
              row ->
                  row % 3 == 0
                      ? row("seat" + row / 3, "open")
                      : row("seat" + random.nextInt(1 + row / 3), "closed"));
      case CONDITIONAL_DEPENDENCY ->
          new Recipe(
              "if b == 'c0' then a -> y",
              LABELS,
              row -> {
                int zip = random.nextInt(limit);
                int country = random.nextInt(2);
                return row(
                    "s" + (country == 0 ? zip % 7 : random.nextInt(7)), "z" + zip, "c" + country);
              });
    };
  }

  /** Amounts in cents, a few of them missing, and a result that is rounded to so many digits. */
  private static Recipe formula(
      String text,
      DoubleBinaryOperator function,
      int digits,
      List<Storage> storage,
      Random random) {
    return new Recipe(
        "y == " + text + " within " + BigDecimal.ONE.movePointLeft(digits).toPlainString(),
        storage,
        row -> {
          BigDecimal a = BigDecimal.valueOf(500 + random.nextInt(20_000), 2);
          BigDecimal b = BigDecimal.valueOf(500 + random.nextInt(20_000), 2);
          BigDecimal y =
              BigDecimal.valueOf(function.applyAsDouble(a.doubleValue(), b.doubleValue()))
                  .setScale(digits, RoundingMode.HALF_UP);
          int gap = random.nextInt(40);
          return row(gap == 0 ? null : y, gap == 1 ? null : a, b);
        });
  }

  private static Object[] row(Object... values) {
    for (int i = 0; i < values.length; i++) {
      values[i] =
          values[i] instanceof Number number ? new BigDecimal(number.toString()) : values[i];
    }
    return values;
  }
}
