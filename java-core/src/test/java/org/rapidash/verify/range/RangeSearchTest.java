package org.rapidash.verify.range;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.IntToLongFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Relation;
import org.rapidash.table.Scale;
import org.rapidash.table.Validity;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Algorithm;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.range.RangeSearch.Structure;

class RangeSearchTest {
  private static final List<Algorithm> METHODS = List.of(Algorithm.RANGE_TREE, Algorithm.KD_TREE);

  @Test
  void agreesWithTheOracle() {
    Seeds.forAll(
        800,
        generator -> {
          Sheet sheet = generator.sheet(generator.pick(List.of(0, 1, 2, 7, 40, 40, 90, 150)), 5);
          assertAgreement(generator, sheet, generator.rule(sheet), generator.execution());
        });
  }

  /** Tiny buckets make deep trees, and the smaller allowances turn range trees into k-d trees. */
  @Test
  void agreesWithTheOracleInManyDimensions() {
    Seeds.forAll(
        200,
        generator -> {
          Sheet sheet = generator.sheet(140, 7);
          List<String> operators =
              generator.pick(List.of(List.of("!="), List.of("!=", "<", "<=", ">", ">=")));
          List<String> predicates = new ArrayList<>();
          for (int count = 2 + generator.random.nextInt(6); count > 0; count--) {
            String left = generator.pick(sheet.names());
            String right = generator.pick(sheet.names());
            boolean crosses =
                sheet.isText(left) == sheet.isText(right) && generator.random.nextInt(4) == 0;
            predicates.add(
                "s." + left + generator.pick(operators) + "t." + (crosses ? right : left));
          }
          Constraint rule = RuleParser.parse("not(" + String.join(" and ", predicates) + ")");
          Execution execution =
              new Execution(2, new Thresholds(generator.pick(List.of(2, 3, 4, 6))));
          assertAgreement(generator, sheet, rule, execution);
        });
  }

  private static void assertAgreement(
      Generator generator, Sheet full, Constraint rule, Execution execution) {
    NullMode nulls = generator.nulls();
    Sheet sheet = generator.random.nextBoolean() ? full : generator.nearlyMended(full, rule, nulls);
    List<Pair> expected = new Oracle(sheet, nulls).violations(rule);
    Verifier verifier = new Verifier(sheet.table(), nulls, execution);
    for (Algorithm method : METHODS) {
      Pair witness = method.witness(verifier, rule).orElse(null);
      assertEquals(expected.isEmpty(), witness == null, () -> method + " " + rule + nulls + sheet);
      assertTrue(witness == null || expected.contains(witness), () -> method + " " + rule);
      assertEquals(expected.size(), method.count(verifier, rule), () -> method + " " + rule);
    }
  }

  @ParameterizedTest
  @EnumSource(Structure.class)
  void staysBalancedOnSortedInput(Structure structure) {
    int rows = 1 << 14;
    List<Integer> shuffled = new ArrayList<>(IntStream.range(0, rows).boxed().toList());
    Collections.shuffle(shuffled, new Random(1));
    long onShuffled = steps(structure, rows, shuffled::get);
    assertTrue(onShuffled < (long) rows * rows / 16, onShuffled + " steps");
    for (IntToLongFunction order : List.<IntToLongFunction>of(row -> row, row -> rows - row)) {
      long onSorted = steps(structure, rows, order);
      assertTrue(onSorted <= 2 * onShuffled, onSorted + " steps against " + onShuffled);
    }
  }

  /** Column b rises with a but for some noise, so that bounding boxes do not answer everything. */
  private static long steps(Structure structure, int rows, IntToLongFunction a) {
    IntToLongFunction b = row -> a.applyAsLong(row) + a.applyAsLong(row) * 7919 % 1000;
    Plan plan = plan(table(rows, List.of(a, b)), "not(s.a < t.a and s.b > t.b)");
    Pass pass = new RangeSearch(plan, structure).countingPasses().get(0);
    assertEquals(
        new Verifier(plan.table(), NullMode.SKIP, new Execution(1))
            .count(RuleParser.parse("not(s.a < t.a and s.b > t.b)")),
        pass.violations);
    return pass.steps();
  }

  /** Twenty != stand for half a million boxes, and seven dimensions for thousands of layers. */
  @ParameterizedTest
  @EnumSource(Structure.class)
  void longRulesCostNoMoreThanAFewScans(Structure structure) {
    int rows = 1500;
    Random random = new Random(2);
    List<IntToLongFunction> columns = new ArrayList<>();
    for (int c = 0; c < 20; c++) {
      long[] values = random.longs(rows, 0, 50).toArray();
      columns.add(row -> values[row]);
    }
    Relation table = table(rows, columns);
    for (String text : List.of(chain(table, 7, "<="), chain(table, 20, "!="))) {
      RangeSearch search = new RangeSearch(plan(table, text), structure);
      long expected =
          new Verifier(table, NullMode.SKIP, new Execution(1)).count(RuleParser.parse(text));
      assertEquals(expected, search.count());
      long steps = search.countingPasses().get(0).steps();
      assertTrue(steps < 3L * rows * rows, steps + " steps for " + text);
    }
  }

  private static String chain(Relation table, int length, String operator) {
    return table.names().stream()
        .limit(length)
        .map(name -> "s." + name + operator + "t." + name)
        .collect(Collectors.joining(" and ", "not(", ")"));
  }

  @Test
  void halvesOnlySymmetricRulesAndStoresEachSideInItsOwnDimensions() {
    Relation table = table(10, List.of(row -> row, row -> row % 3, row -> row % 4));
    assertTrue(new Geometry(plan(table, "not(s.a != t.a and s.b != t.b)")).halved);
    assertFalse(new Geometry(plan(table, "not(s.a != t.a and s.b < t.b)")).halved);
    assertFalse(new Geometry(plan(table, "not(s.a != t.a and s.b == 1)")).halved);
    assertFalse(new Geometry(plan(table, "not(s.a != t.b)")).halved);

    Geometry homogeneous = new Geometry(plan(table, "not(s.a < t.a and s.b > t.b)"));
    assertTrue(homogeneous.sharesIndex);
    Geometry heterogeneous = new Geometry(plan(table, "not(s.a < t.b and s.c > t.c)"));
    assertFalse(heterogeneous.sharesIndex);
    assertEquals(2, heterogeneous.sDimensions.size());
    assertEquals(2, heterogeneous.tDimensions.size());
  }

  @Test
  void countsBeyondAnInt() {
    int rows = 100_000;
    Verifier verifier =
        new Verifier(table(rows, List.of(row -> 7, row -> row)), NullMode.SKIP, new Execution(2));
    for (Algorithm method : METHODS) {
      for (String text : List.of("not(s.a == t.a)", "not(s.a <= t.a and s.b != t.b)")) {
        assertEquals((long) rows * (rows - 1), method.count(verifier, RuleParser.parse(text)));
      }
    }
  }

  @Test
  void readsOnlyTheHeadOfATableThatFailsThere() {
    AtomicLong furthest = new AtomicLong();
    IntToLongFunction values =
        row -> {
          furthest.accumulateAndGet(row, Math::max);
          return row == 900 ? 898 : row;
        };
    Constraint rule = RuleParser.parse("not(s.`#row` < t.`#row` and s.a > t.a and s.a >= 0)");
    for (Algorithm method : METHODS) {
      Relation table = table(100_000_000, List.of(values));
      assertEquals(
          new Pair(899, 900),
          method.witness(new Verifier(table, NullMode.SKIP, new Execution(2)), rule).orElseThrow());
    }
    assertTrue(furthest.get() < 10_000, "read up to row " + furthest);
  }

  @Test
  void stopsInTheMiddleOfAGroupWhenCancelled() {
    Plan plan = plan(table(1000, List.of(row -> row)), "not(s.a < t.a)");
    Geometry geometry = new Geometry(plan);
    Pass pass = new Pass(plan, plan.partition(), geometry, dimensions -> new Tally(), false);
    AtomicLong walked = new AtomicLong();
    assertThrows(
        CancellationException.class,
        () ->
            pass.walk(
                0,
                () -> {
                  if (walked.incrementAndGet() == 500) {
                    plan.execution().cancel();
                  }
                  return false;
                }));
    assertEquals(500, walked.get());
  }

  private static Plan plan(Relation table, String rule) {
    return Plan.of(table, RuleParser.parse(rule), NullMode.SKIP, new Execution(1));
  }

  /** The columns are named a, b and so on. */
  private static Relation table(int rows, List<IntToLongFunction> columns) {
    List<String> names =
        IntStream.range(0, columns.size()).mapToObj(c -> Character.toString('a' + c)).toList();
    ColumnType type = new ColumnType(Family.NUMBER, "int64");
    return Relation.of(
        rows,
        names,
        name -> {
          IntToLongFunction values = columns.get(names.indexOf(name));
          KeyReader reader =
              (from, count, out) -> {
                for (int i = 0; i < count; i++) {
                  out[i] = values.applyAsLong(from + i);
                }
              };
          return KeyColumn.of(type, Scale.INTEGER, rows, reader, Validity.COMPLETE);
        });
  }
}
