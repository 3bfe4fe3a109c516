package org.rapidash.learn;

import static java.util.stream.Collectors.toSet;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.OptionalDouble;
import java.util.Random;
import java.util.Set;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.DynamicTest;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Tolerance;
import org.rapidash.discover.sample.Sample;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.testing.Sheet.Storage;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;

class LearnerTest {
  private static final OptionalDouble OWN_EVIDENCE = OptionalDouble.empty();
  private static final int ROWS = 600;

  /** Enough to tell slips from a tendency. */
  private static final int DIRTY_ROWS = 4000;

  /** With shrunk thresholds, the sample is less than half of so many rows. */
  private static final int MANY_ROWS = 1200;

  private static List<Learnt> learn(
      Sheet sheet, NullMode nulls, OptionalDouble tolerance, Execution execution) {
    Learner learner = new Learner(sheet.table(), sheet.names(), nulls, 3, tolerance, execution);
    learner.run(share -> {});
    return learner.rules();
  }

  private static List<String> said(List<Learnt> rules) {
    return rules.stream()
        .map(each -> each.proposal().rule() + " " + each.tolerance() + " " + each.evidence())
        .toList();
  }

  /** The second row of each violation, which for a row rule is the row itself. */
  private static Set<Integer> broken(Sheet sheet, Stream<Constraint> rules) {
    Oracle oracle = new Oracle(sheet, NullMode.SKIP);
    return rules.flatMap(rule -> oracle.violations(rule).stream()).map(Pair::t).collect(toSet());
  }

  /**
   * However it is spelled, a law is found if the rules on its columns catch the further rows that
   * break it, and let clean ones pass.
   */
  private static void assertFound(Planted planted, List<Learnt> learnt) {
    Set<String> columns = Set.copyOf(planted.rule.columns());
    List<Learnt> rules =
        learnt.stream()
            .filter(each -> Set.copyOf(each.proposal().rule().columns()).equals(columns))
            .toList();
    Sheet spoiled = planted.sheet(200, 0.5);
    Set<Integer> missed = new HashSet<>(broken(spoiled, Stream.of(planted.rule)));
    int wrong = missed.size();
    missed.removeAll(broken(spoiled, rules.stream().map(each -> each.proposal().rule())));
    String message = planted.rule + " among " + String.join("\n", said(learnt));
    assertTrue(wrong > 0 && missed.size() <= wrong / 10, message);
    Verifier clean = new Verifier(planted.sheet(ROWS, 0).table(), NullMode.SKIP, new Execution(1));
    for (Learnt each : rules) {
      long allowed = Tolerance.allowedRows(each.tolerance(), ROWS);
      assertTrue(clean.suspects(each.proposal().rule(), allowed).isPresent(), message);
    }
  }

  /** Without its exceptions each rule holds, and its tolerance lets them pass. */
  private static void assertTrueToExceptions(Sheet sheet, NullMode nulls, List<Learnt> rules) {
    Verifier verifier = new Verifier(sheet.table(), nulls, new Execution(1));
    for (Learnt learnt : rules) {
      Constraint rule = learnt.proposal().rule();
      List<Pair> violations = new Oracle(sheet, nulls).violations(rule);
      Set<Integer> suspects =
          Arrays.stream(verifier.suspects(rule, sheet.rows()).orElseThrow().toArray())
              .boxed()
              .collect(toSet());
      String message = said(List.of(learnt)).toString();
      assertEquals(suspects.size(), learnt.exceptions(), message);
      assertTrue(suspects.size() <= violations.size(), message);
      assertTrue(
          violations.stream().allMatch(p -> suspects.contains(p.s()) || suspects.contains(p.t())),
          message);
      assertTrue(
          learnt.exceptions() <= Tolerance.allowedRows(learnt.tolerance(), sheet.rows()), message);
    }
  }

  private interface Property {
    void check(Generator generator, Planted planted);
  }

  private static Stream<DynamicTest> forEachLaw(int cases, Property property) {
    return Arrays.stream(Law.values())
        .map(
            law ->
                DynamicTest.dynamicTest(
                    law.name(),
                    () ->
                        Seeds.forAll(
                            cases,
                            generator -> {
                              generator.random.setSeed(
                                  generator.random.nextLong() + law.name().hashCode());
                              property.check(generator, new Planted(law, generator.random));
                            })));
  }

  @TestFactory
  Stream<DynamicTest> findsTheLawOfACleanTable() {
    return forEachLaw(
        2,
        (generator, planted) ->
            assertFound(
                planted,
                learn(planted.sheet(ROWS, 0), NullMode.SKIP, OWN_EVIDENCE, new Execution(1))));
  }

  @TestFactory
  Stream<DynamicTest> findsTheLawOfADirtyTable() {
    return forEachLaw(
        2,
        (generator, planted) -> {
          Sheet sheet = planted.dirtySheet(DIRTY_ROWS);
          assertFound(planted, learn(sheet, NullMode.SKIP, OWN_EVIDENCE, new Execution(1)));
        });
  }

  @TestFactory
  Stream<DynamicTest> aSparseSampleGivesTrueRulesOnAnyThreads() {
    return forEachLaw(
        1,
        (generator, planted) -> {
          Sheet sheet = planted.dirtySheet(MANY_ROWS);
          NullMode nulls = generator.nulls();
          Thresholds shrunk = new Thresholds(8);
          List<Learnt> rules = learn(sheet, nulls, OWN_EVIDENCE, new Execution(4, shrunk));
          assertEquals(
              said(learn(sheet, nulls, OWN_EVIDENCE, new Execution(1, shrunk))), said(rules));
          assertTrueToExceptions(sheet, nulls, rules);
        });
  }

  @TestFactory
  Stream<DynamicTest> findsTheLawInASparseSample() {
    return forEachLaw(
        1,
        (generator, planted) -> {
          Execution shrunk = new Execution(4, new Thresholds(2));
          Sheet sheet = planted.dirtySheet(3 * DIRTY_ROWS);
          assertFound(planted, learn(sheet, NullMode.SKIP, OWN_EVIDENCE, shrunk));
        });
  }

  @TestFactory
  Stream<DynamicTest> noRuleNeedsMoreThanTheGivenTolerance() {
    return forEachLaw(
        2,
        (generator, planted) -> {
          Sheet sheet = planted.sheet(300, 0.015);
          NullMode nulls = generator.nulls();
          double most = generator.pick(List.of(0.0, 0.004, 0.01, 0.05));
          List<Learnt> rules = learn(sheet, nulls, OptionalDouble.of(most), generator.execution());
          assertFalse(rules.isEmpty());
          assertTrue(rules.stream().allMatch(each -> each.tolerance() <= most));
          assertTrueToExceptions(sheet, nulls, rules);
        });
  }

  @TestFactory
  Stream<DynamicTest> aToleranceThatCoversTheDirtKeepsTheLaw() {
    return forEachLaw(
        1,
        (generator, planted) -> {
          Sheet sheet = planted.sheet(DIRTY_ROWS, 0.04);
          assertFound(
              planted, learn(sheet, NullMode.SKIP, OptionalDouble.of(0.06), new Execution(1)));
        });
  }

  @Test
  void aFormulaIsKeptAlthoughTheSampleMissesAllItsExceptions() {
    int rows = 1000;
    Random random = new Random(0);
    Object[][] cells = new Object[3][rows];
    for (int row = 0; row < rows; row++) {
      int a = random.nextInt(5000);
      int b = random.nextInt(5000);
      cells[0][row] = BigDecimal.valueOf(a);
      cells[1][row] = BigDecimal.valueOf(b);
      cells[2][row] = BigDecimal.valueOf(a + b);
    }
    Supplier<Sheet> sheet =
        () -> {
          Sheet sums = new Sheet(rows);
          IntStream.range(0, 3).forEach(i -> sums.add("c" + i, Storage.INTEGER, cells[i]));
          return sums;
        };
    Sample sample = Learner.sample(sheet.get().table(), List.of("c0"), new Execution(1));
    for (int row : Arrays.copyOf(sample.positions().complement().toArray(), 6)) {
      cells[2][row] = BigDecimal.valueOf(random.nextInt(10_000));
    }
    Learnt first = learn(sheet.get(), NullMode.SKIP, OWN_EVIDENCE, new Execution(1)).get(0);
    assertEquals("not(s.c2 != s.c0 + s.c1)", first.proposal().rule().toString());
    assertEquals(6, first.exceptions());
  }

  @Test
  void everyRuleOfARandomTableIsTrueToItsExceptions() {
    Seeds.forAll(
        150,
        generator -> {
          int rows = generator.pick(List.of(0, 1, 2, 7, 9, 49, 50, 120));
          Sheet sheet = generator.sheet(rows, 1 + generator.random.nextInt(6));
          NullMode nulls = generator.nulls();
          assertTrueToExceptions(
              sheet, nulls, learn(sheet, nulls, OWN_EVIDENCE, generator.execution()));
        });
  }

  @Test
  void extremeValuesGiveTrueRules() {
    Seeds.forAll(
        150,
        generator -> {
          Sheet sheet = new Sheet(generator.pick(List.of(10, 60, 150)));
          for (int column = 0; column < 4; column++) {
            Storage storage = generator.pick(List.of(Storage.values()));
            sheet.add("c" + column, storage, extremes(generator, storage, sheet.rows()));
          }
          NullMode nulls = generator.nulls();
          assertTrueToExceptions(
              sheet, nulls, learn(sheet, nulls, OWN_EVIDENCE, generator.execution()));
        });
  }

  /** Values near the ends of the type's range, alone or among plain ones, and maybe gaps. */
  private static Object[] extremes(Generator generator, Storage storage, int rows) {
    String ends =
        switch (storage) {
          case INTEGER, NANOSECONDS -> "9223372036854775807 -9223372036854775807 0";
          case UNSIGNED -> "18446744073709551615 9223372036854775808 0";
          case HUNDREDTHS -> "92233720368547758.07 -92233720368547758.07 0.01";
          case WIDE -> "1e60 -123456789012345678901234567890.123456789 1e-38";
          case DOUBLE -> "1e400 -1e400 1.7e308 -1.7e308 4.9e-324 1e-300";
          case SINGLE -> "1e400 -1e400 1267650600228229401496703205376 0.0009765625";
          case DATE, MICROSECONDS -> "-864e17 2592e17 0";
          case TEXT, CATEGORY -> "'\\ (?i)[ \uD83D\uDE00 " + "long".repeat(500);
        };
    List<String> pool = List.of(ends.split(" "));
    double extreme = generator.pick(List.of(0.02, 0.5, 1.0));
    double missing = generator.pick(List.of(0.0, 0.0, 0.3, 1.0));
    int distinct = generator.pick(List.of(1, 3, 1000));
    return IntStream.range(0, rows)
        .mapToObj(
            row -> {
              long unit = storage.isTime() ? 86_400_000_000_000L : 1;
              String text =
                  generator.random.nextDouble() < extreme
                      ? pool.get(generator.random.nextInt(Math.min(distinct, pool.size())))
                      : Long.toString(unit * generator.random.nextInt(distinct));
              return generator.random.nextDouble() < missing
                  ? null
                  : storage.isText() ? text : new BigDecimal(text);
            })
        .toArray();
  }
}
