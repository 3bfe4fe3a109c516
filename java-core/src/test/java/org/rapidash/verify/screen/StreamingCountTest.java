package org.rapidash.verify.screen;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.OptionalLong;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;

class StreamingCountTest {
  /** A count that always gave up would be right, so those that found violations are counted. */
  private final Map<String, Integer> answered = new HashMap<>();

  @Test
  void agreesWithTheOracleOnAnyTable() {
    Seeds.forAll(
        1500,
        generator -> {
          Sheet sheet = generator.sheet(generator.pick(List.of(3, 40, 130)), 4);
          check(generator, sheet, generator.rule(sheet));
        });
    assertTrue(answered.size() >= 4, answered::toString);
  }

  @Test
  void agreesWithTheOracleWhereTheRuleNearlyHolds() {
    Seeds.forAll(
        1500,
        generator -> {
          String first = generator.pick(List.of("<", "<=", ">", ">="));
          String second = generator.pick(List.of("<", "<=", ">", ">="));
          String filter = generator.pick(List.of("", "", " and s.w != 1 and t.w != 1"));
          String group = generator.pick(List.of("s.g == t.g and ", "s.g == t.g and ", ""));
          String overlap = first.replace('>', '<');
          String rule =
              generator.pick(
                  List.of(
                      "s.id == t.id",
                      "s.wide == t.wide",
                      "s.id == t.id and s.g == t.g",
                      group + "s.u != t.u",
                      group + "s.u != t.u and s.v != t.v",
                      group + "s.text != t.text",
                      group + "s.text != t.text and s.v != t.v",
                      group + "s.x " + first + " t.x and s.y " + second + " t.y",
                      group + "s.x " + overlap + " t.end and t.x " + overlap + " s.end",
                      "s.x == t.id and s.y " + first + " t.y"));
          check(generator, spoiled(generator), RuleParser.parse("not(" + rule + filter + ")"));
        });
    for (String kind :
        List.of(
            "DuplicateCount 0",
            "DependencyCount 1",
            "DependencyCount 2",
            "SweepCount ORDER",
            "SweepCount OVERLAP",
            "ProbeScreen 1")) {
      assertTrue(answered.getOrDefault(kind, 0) > 30, answered::toString);
    }
  }

  private void check(Generator generator, Sheet sheet, Constraint rule) {
    if (rule.isRowRule()) {
      return;
    }
    NullMode nulls = generator.nulls();
    Plan plan = new Verifier(sheet.table(), nulls, generator.execution()).plan(rule);
    List<Pair> violations = new Oracle(sheet, nulls).violations(rule);
    OptionalLong count =
        StreamingCount.run(
            plan,
            rows -> {
              Bitmap among = Bitmap.of(sheet.rows(), rows);
              return violations.stream().filter(p -> among.get(p.s()) && among.get(p.t())).count();
            });
    if (count.isPresent()) {
      long expected = violations.size();
      assertEquals(expected, count.getAsLong(), () -> rule + " " + nulls + sheet);
      StreamingCount chosen = StreamingCount.of(plan, false);
      Object shape =
          chosen instanceof SweepCount ? Sweep.shapeOf(plan).orElseThrow() : plan.links().size();
      answered.merge(
          chosen.getClass().getSimpleName() + " " + shape, Long.signum(expected), Integer::sum);
    }
  }

  /** In each group u or v is fixed, and y follows x. Some cells are wrong, and some are missing. */
  private static Sheet spoiled(Generator generator) {
    Random random = generator.random;
    int rows = 150;
    int span = generator.pick(List.of(10, 150, 3000));
    double wrong = generator.pick(List.of(0.02, 0.1));
    double missing = generator.pick(List.of(0.0, 0.0, 0.02));
    int shortest = generator.pick(List.of(0, 0, 0, -1));
    // With this offset a value of u looks like an unseen cell.
    long base = generator.pick(List.of(0L, 0x6a09e667f3bcc908L, Long.MIN_VALUE));
    List<String> names = List.of("g", "id", "wide", "u", "v", "w", "x", "y", "end");
    Object[][] columns = new Object[names.size()][rows];
    for (int row = 0; row < rows; row++) {
      int g = random.nextInt(4);
      long id = random.nextDouble() < wrong ? random.nextInt(rows) : row;
      long u = g == 0 || random.nextDouble() < wrong ? random.nextInt(12) : 0;
      long v = g == 1 || random.nextDouble() < wrong ? random.nextInt(12) : 0;
      long x = random.nextInt(span);
      long y = random.nextDouble() < wrong ? random.nextInt(span) / 3 : x / 3;
      long end = x + shortest + random.nextInt(5);
      long[] cells = {g, id, id << 40, base + u, v, random.nextInt(5), x, y, end};
      for (int c = 0; c < cells.length; c++) {
        columns[c][row] = random.nextDouble() < missing ? null : BigDecimal.valueOf(cells[c]);
      }
    }
    Sheet sheet = new Sheet(rows);
    for (int c = 0; c < columns.length; c++) {
      sheet.add(names.get(c), Sheet.Storage.INTEGER, columns[c]);
    }
    // Up to eight bytes, a text is compared as a word.
    String prefix = generator.pick(List.of("", "6 long", "7 bytes"));
    Object[] text =
        Arrays.stream(columns[names.indexOf("u")])
            .map(u -> u == null ? null : prefix + (((BigDecimal) u).longValue() - base))
            .toArray();
    return sheet.add("text", Sheet.Storage.TEXT, text);
  }

  @Test
  void anOrderRuleStreamsWhereTheFirstRowsShareAGroup() {
    int rows = 4000;
    Random random = new Random(1);
    Object[][] columns = new Object[3][rows];
    for (int row = 0; row < rows; row++) {
      columns[0][row] = BigDecimal.valueOf(row < rows / 2 ? 0 : row % 400);
      columns[1][row] = BigDecimal.valueOf(row);
      columns[2][row] = BigDecimal.valueOf(row % 100 == 0 ? random.nextInt(rows) : row);
    }
    Sheet sheet =
        new Sheet(rows)
            .add("g", Sheet.Storage.INTEGER, columns[0])
            .add("x", Sheet.Storage.INTEGER, columns[1])
            .add("y", Sheet.Storage.INTEGER, columns[2]);
    Constraint rule = RuleParser.parse("not(s.g == t.g and s.x < t.x and s.y > t.y)");
    Plan plan = Plan.of(sheet.table(), rule, NullMode.SKIP, new Execution(2));
    assertEquals(
        OptionalLong.of(CountKernel.count(plan)),
        StreamingCount.run(
            plan,
            some ->
                CountKernel.count(plan.restrict(Bitmap.of(rows, some), Bitmap.of(rows, some)))));
  }

  @Test
  void inversionsAgreeWithAllPairs() {
    Seeds.forAll(
        500,
        generator -> {
          Random random = generator.random;
          long[] values = new long[random.nextInt(300)];
          int noise = generator.pick(List.of(1, 3, 20, 1000));
          long base = generator.pick(List.of(0L, Long.MIN_VALUE, Long.MAX_VALUE - 200));
          Arrays.setAll(
              values, i -> base + i / 3 + (random.nextBoolean() ? random.nextInt(noise) : 0));
          boolean countsTies = random.nextBoolean();
          int from = random.nextInt(values.length + 1) / 4;
          long expected = 0;
          for (int i = from; i < values.length; i++) {
            for (int j = i + 1; j < values.length; j++) {
              expected += values[i] > values[j] || (countsTies && values[i] == values[j]) ? 1 : 0;
            }
          }
          Execution execution = new Execution(3, new Thresholds(generator.pick(List.of(0, 10))));
          assertEquals(
              expected, new Inversions(execution, countsTies).count(values, from, values.length));
        });
  }
}
