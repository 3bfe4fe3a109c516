package org.rapidash.testing;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Sheet.Storage;
import org.rapidash.verify.plan.Pair;

/** Random tables with ties, missing values and repeated rows, and random rules for them. */
public final class Generator {
  private static final List<String> OPERATORS = List.of("==", "!=", "<", "<=", ">", ">=");
  private static final List<String> INEQUALITIES = OPERATORS.subList(2, 6);
  private static final BigDecimal LEAST = BigDecimal.valueOf(Long.MIN_VALUE);
  private static final BigDecimal GREATEST = BigDecimal.valueOf(Long.MAX_VALUE);

  public final Random random;

  public Generator(long seed) {
    random = new Random(seed * 0x9e3779b97f4a7c15L);
  }

  public <T> T pick(List<T> choices) {
    return choices.get(random.nextInt(choices.size()));
  }

  public NullMode nulls() {
    return pick(List.of(NullMode.values()));
  }

  /** Most of these send a table of a hundred rows down the paths for millions. */
  public Execution execution() {
    return new Execution(pick(List.of(1, 2, 4)), new Thresholds(pick(List.of(0, 8, 11, 13, 16))));
  }

  public Sheet sheet(int rows, int columns) {
    Sheet sheet = new Sheet(rows);
    int[] previous = new int[rows];
    for (int c = 0; c < columns; c++) {
      int[] ranks = ranks(previous);
      add(sheet, String.valueOf((char) ('a' + c)), ranks);
      previous = ranks;
    }
    int repeatEvery = pick(List.of(5, 1000, 1000));
    return sheet.take(
        IntStream.range(0, rows)
            .map(row -> random.nextInt(repeatEvery) == 0 ? random.nextInt(rows) : row)
            .toArray());
  }

  private int[] ranks(int[] previous) {
    int rows = previous.length;
    int distinct = pick(List.of(1, 2, 3, 5, 12, rows + 1, 20 * rows + 1));
    int[] ranks = new int[rows];
    switch (random.nextInt(9)) {
      case 0 -> Arrays.setAll(ranks, row -> row * distinct / rows);
      case 1 -> Arrays.setAll(ranks, row -> previous[row] / 2);
      case 2 -> Arrays.setAll(ranks, row -> previous[row] + random.nextInt(2));
      case 3 -> Arrays.setAll(ranks, row -> previous[row] * 7 % distinct);
      case 4 -> Arrays.setAll(ranks, row -> random.nextInt(1 + random.nextInt(distinct)));
      default -> Arrays.setAll(ranks, row -> random.nextInt(distinct));
    }
    return ranks;
  }

  private void add(Sheet sheet, String name, int[] ranks) {
    int top = Arrays.stream(ranks).max().orElse(0);
    Storage storage = Storage.INTEGER;
    IntFunction<Object> value = BigDecimal::valueOf;
    switch (random.nextInt(14)) {
      case 0 -> value = rank -> BigDecimal.valueOf((rank - 2) * 1_000_000_000_007L);
      case 1 -> value = rank -> rank == 0 ? LEAST : rank == top ? GREATEST : new BigDecimal(rank);
      case 2 -> {
        storage = Storage.UNSIGNED;
        value = rank -> new BigDecimal(rank).add(rank > 3 ? GREATEST : BigDecimal.ZERO);
      }
      case 3 -> {
        storage = Storage.HUNDREDTHS;
        value = rank -> BigDecimal.valueOf(50L * rank, 2);
      }
      case 4, 5 -> {
        storage = Storage.DOUBLE;
        value =
            rank -> rank == top && top > 3 ? Sheet.INFINITY : BigDecimal.valueOf(rank / 2.0 - 1);
      }
      case 6 -> {
        storage = Storage.TEXT;
        value = rank -> rank == 0 ? "" : "v" + rank;
      }
      case 7 -> {
        storage = Storage.TEXT;
        List<String> ends = List.of("", "\0", "\uffff", "\ud83d\ude00");
        value = rank -> "a long common start " + rank / 4 + ends.get(rank % 4);
      }
      case 8 -> {
        storage = Storage.CATEGORY;
        value = rank -> "v" + rank;
      }
      default -> {}
    }
    double missing = pick(List.of(0.0, 0.0, 0.0, 0.0, 0.0, 0.05, 0.05, 0.3, 0.3, 0.6, 1.0));
    Object[] column = Arrays.stream(ranks).mapToObj(value).toArray();
    Arrays.setAll(column, row -> random.nextDouble() < missing ? null : column[row]);
    sheet.add(name, storage, column);
  }

  /** Half of these have the shapes that the screens take, and the others any shape. */
  public Constraint rule(Sheet sheet) {
    List<String> predicates = new ArrayList<>();
    if (random.nextBoolean()) {
      for (int count = 1 + random.nextInt(1 + random.nextInt(7)); count > 0; count--) {
        predicates.add(predicate(sheet));
      }
      return RuleParser.parse("not(" + String.join(" and ", predicates) + ")");
    }
    int shape = random.nextInt(8);
    for (int count = random.nextInt(3) + (shape == 0 ? 1 : 0); count > 0; count--) {
      predicates.add(link(sheet, "==", shape == 5 && random.nextBoolean()));
    }
    String start = column(sheet);
    String end = relative(sheet, start);
    String before = pick(List.of("<", "<="));
    predicates.addAll(
        switch (shape) {
          case 0 -> List.<String>of();
          case 1 -> List.of(link(sheet, pick(OPERATORS), false));
          case 2 -> List.of(link(sheet, "!=", false), link(sheet, pick(OPERATORS), false));
          case 3, 4 ->
              List.of(
                  link(sheet, pick(INEQUALITIES), false), link(sheet, pick(INEQUALITIES), false));
          case 5 -> List.of(link(sheet, pick(INEQUALITIES), random.nextBoolean()));
          case 6 -> {
            String offset = isText(sheet, start) ? "" : pick(List.of("", "+1", "-1", "+0.5", "+3"));
            String reach = offset.isEmpty() ? end : start + offset;
            String window =
                pick(List.of("s.%s%st.%s", "t.%s%ss.%s"))
                    .formatted(start, pick(INEQUALITIES), reach);
            String axis = "s." + start + pick(INEQUALITIES) + "t." + start;
            yield random.nextBoolean() ? List.of(axis, window) : List.of(window, axis);
          }
          default -> List.of("s." + start + before + "t." + end, "t." + start + "<s." + end);
        });
    return RuleParser.parse("not(" + String.join(" and ", predicates) + ")");
  }

  private String predicate(Sheet sheet) {
    String operator = pick(OPERATORS);
    String side = pick(List.of("s.", "t."));
    String name = column(sheet);
    return switch (random.nextInt(12)) {
      case 0 -> side + name + pick(List.of(" is null", " is not null", " is not null"));
      case 1 -> side + name + operator + constant(sheet, name);
      case 2 -> side + name + operator + side + relative(sheet, name);
      case 3, 4, 5 -> link(sheet, operator, true);
      default -> link(sheet, operator, false);
    };
  }

  private String link(Sheet sheet, String operator, boolean crosses) {
    String name = column(sheet);
    String other = crosses ? relative(sheet, name) : name;
    return random.nextInt(4) == 0
        ? "t." + name + operator + "s." + other
        : "s." + name + operator + "t." + other;
  }

  private String column(Sheet sheet) {
    return random.nextInt(15) == 0 ? "`#row`" : pick(sheet.names());
  }

  private String relative(Sheet sheet, String name) {
    List<String> relatives =
        sheet.names().stream().filter(other -> sheet.isText(other) == isText(sheet, name)).toList();
    return relatives.isEmpty() ? name : pick(relatives);
  }

  private static boolean isText(Sheet sheet, String name) {
    return sheet.isText(name.replace("`", ""));
  }

  private String constant(Sheet sheet, String name) {
    return isText(sheet, name)
        ? pick(List.of("''", "'v1'", "'v25'", "'a long common start 0'"))
        : pick(List.of("0", "1", "1.5", "2.25", "-1", "9223372036854775807", "1e30", "-1e30"));
  }

  /** The table without enough rows for the rule to hold, but perhaps with one of them put back. */
  public Sheet nearlyMended(Sheet sheet, Constraint rule, NullMode nulls) {
    boolean[] removed = new boolean[sheet.rows()];
    int last = -1;
    for (Pair pair : new Oracle(sheet, nulls).violations(rule)) {
      if (!removed[pair.s()] && !removed[pair.t()]) {
        int row = random.nextBoolean() ? pair.s() : pair.t();
        removed[row] = true;
        last = last < 0 || random.nextInt(4) == 0 ? row : last;
      }
    }
    int back = random.nextBoolean() ? last : -1;
    return sheet.take(
        IntStream.range(0, sheet.rows()).filter(r -> !removed[r] || r == back).toArray());
  }
}
