package org.rapidash;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Execution;
import org.rapidash.table.Column;
import org.rapidash.table.Relation;
import org.rapidash.testing.ArrowFiles;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;

/** The public calls on given rules. */
@Timeout(120)
class CallsTest {
  private static final Rule ZIP = Rule.determines(List.of("zip"), "state");

  private static Table addresses() {
    return Table.builder()
        .column("zip", new Long[] {1L, 1L, 1L, null, null})
        .column("state", new String[] {"NY", "NJ", "NY", "CA", "WI"})
        .build();
  }

  @Test
  void everyCallAgreesWithTheOracle() {
    Seeds.forAll(
        200,
        generator -> {
          Sheet sheet = generator.sheet(generator.random.nextInt(40), 3);
          Constraint constraint = generator.rule(sheet);
          NullMode nulls = generator.nulls();
          List<Violation> all =
              new Oracle(sheet, nulls)
                  .violations(constraint).stream()
                      .map(pair -> new Violation(pair.s(), pair.t()))
                      .toList();
          int limit = generator.random.nextInt(20);
          CheckOptions options =
              CheckOptions.builder()
                  .nulls(Nulls.valueOf(nulls.name()))
                  .method(generator.pick(List.of(Method.values())))
                  .threads(1 + generator.random.nextInt(3))
                  .limit(limit)
                  .build();
          try (Table table = Internals.table(sheet.table(), () -> {})) {
            assertAgrees(table, Rule.parse(constraint.toString()), options, all, limit);
          }
        });
  }

  private static void assertAgrees(
      Table table, Rule rule, CheckOptions options, List<Violation> all, int limit) {
    Verdict verdict = table.verify(rule, options);
    assertTrue(verdict.holds() ? all.isEmpty() : all.contains(verdict.witness().orElseThrow()));
    assertEquals(all.size(), table.countViolations(rule, options));

    Violations listed = table.violations(rule, options);
    assertEquals(all.stream().limit(limit).toList(), listed);
    assertEquals(all.size(), listed.total());
    assertEquals(all.size() > limit, listed.truncated());

    long[] blame = new long[table.rows()];
    all.forEach(pair -> IntStream.of(pair.s(), pair.t()).distinct().forEach(row -> blame[row]++));
    assertArrayEquals(blame, table.blame(rule, options));

    List<Integer> suspects = Arrays.stream(table.suspects(rule, options)).boxed().toList();
    assertTrue(all.stream().allMatch(v -> suspects.contains(v.s()) || suspects.contains(v.t())));

    Finding finding = table.check(RuleSet.of(List.of(rule)), options).findings().get(0);
    assertEquals(all.isEmpty(), finding.passed());
    assertEquals(listed, finding.violations());
    assertEquals(Arrays.stream(blame).filter(count -> count > 0).count(), finding.rows());
    assertEquals(suspects.size(), finding.exceptions());
    assertEquals(suspects.stream().limit(limit).toList(), finding.suspects());
  }

  @Test
  void listingsAreBoundedByDefault() {
    try (Table table = Table.builder().column("a", new int[50]).build()) {
      Rule key = Rule.unique("a");
      assertEquals(1000, table.violations(key).size());
      assertEquals(5, table.check(RuleSet.of(List.of(key))).findings().get(0).violations().size());
      CheckOptions all = CheckOptions.builder().limit(Long.MAX_VALUE).build();
      assertEquals(50 * 49, table.violations(key, all).size());
    }
  }

  @Test
  void checkUsesTheSettingsOfTheSetUnlessToldOtherwise() {
    try (Table table = addresses()) {
      RuleSet tolerant = RuleSet.of(List.of(ZIP), Nulls.SKIP, 0.2);
      assertTrue(table.check(tolerant).passed());
      assertFalse(table.check(tolerant, CheckOptions.builder().tolerance(0).build()).passed());
      Report report = table.check(tolerant, CheckOptions.builder().nulls(Nulls.VALUE).build());
      assertFalse(report.passed());
      assertEquals(RuleSet.of(List.of(ZIP), Nulls.VALUE, 0.2), report.rules());
      assertEquals(report.toString(), table.check(report.rules()).toString());
      assertEquals("failed " + ZIP + ": violations 6, exceptions 2", report.toString());
    }
  }

  @Test
  void aMisfitHidesNoOtherRule() {
    try (Table table = addresses()) {
      Rule holding = Rule.parse("not(s.zip < 0)");
      Report report = table.check(RuleSet.of(List.of(Rule.unique("zap"), holding)));
      assertEquals(List.of(false, true), report.findings().stream().map(Finding::passed).toList());
      assertTrue(report.findings().get(0).error().orElseThrow().contains("'zip'"));
      assertEquals(Optional.empty(), report.findings().get(1).error());
      assertEquals(holding, report.findings().get(1).rule());
      assertEquals(5, report.rows());
    }
  }

  @Test
  void commonRulesAreTheirTexts() {
    assertEquals(Rule.parse("not(s.a == t.a and s.b == t.b)"), Rule.unique("a", "b"));
    assertEquals(List.of("s.zip == t.zip", "s.state != t.state"), ZIP.predicates());
    assertEquals(Rule.Kind.DEPENDENCY, ZIP.kind());
    assertEquals(
        Rule.parse("not(s.g == t.g and s.x < t.x and s.y < t.y)"),
        Rule.monotone("x", "y", true, "g"));
    assertEquals(Rule.parse("not(s.a < t.b and t.a < s.b)"), Rule.noOverlap("a", "b"));
    assertTrue(ZIP.toSql("my \"table\"").contains("\"my \"\"table\"\"\""));
    assertEquals(
        RapidashException.Kind.CONSTRAINT,
        assertThrows(RapidashException.class, Rule::unique).kind());
    assertEquals(
        Arrays.toString(org.rapidash.constraint.RuleKind.values()),
        Arrays.toString(Rule.Kind.values()));
  }

  @Test
  void reducedSetsKeepSettingsAndScores() {
    Rule key = scored(Rule.unique("zip"), true);
    Rule lucky = scored(Rule.unique("pay"), false);
    RuleSet rules = RuleSet.of(List.of(ZIP, key, lucky, Rule.unique("zip")), Nulls.VALUE, 0.1);
    assertEquals(RuleSet.of(List.of(key, lucky), Nulls.VALUE, 0.1), rules.cover());
    assertEquals(Optional.of(true), rules.cover().rules().get(0).meaningful());
    assertEquals(List.of(ZIP, key, key), rules.meaningful().rules());
    assertNotEquals(RuleSet.of(rules.rules()), rules);
  }

  private static Rule scored(Rule rule, boolean meaningful) {
    return new Rule(new RuleFile.Entry(rule.constraint(), meaningful, 1.0, 0L));
  }

  @Test
  void optionsOutOfRangeAreRefused() {
    CheckOptions.Builder options = CheckOptions.builder();
    for (Executable call :
        List.<Executable>of(
            () -> options.threads(0), () -> options.limit(-1), () -> options.tolerance(1))) {
      assertEquals(
          RapidashException.Kind.OPTION, assertThrows(RapidashException.class, call).kind());
    }
  }

  @Test
  void everyCallHeedsAnInterrupt(@TempDir Path folder) throws Exception {
    Path file = ArrowFiles.write(folder, 3, row -> row);
    RuleSet rules = RuleSet.of(List.of(ZIP));
    try (Table table = addresses()) {
      for (Executable call :
          List.<Executable>of(
              () -> table.verify(ZIP),
              () -> table.countViolations(ZIP),
              () -> table.violations(ZIP),
              () -> table.blame(ZIP),
              () -> table.suspects(ZIP),
              () -> table.check(rules),
              rules::cover,
              () -> rules.save(folder.resolve("rules.json")),
              () -> Table.open(file))) {
        Thread.currentThread().interrupt();
        assertThrows(CancellationException.class, call);
        assertTrue(Thread.interrupted());
      }
      assertArrayEquals(new int[] {1}, table.suspects(ZIP));
    }
  }

  /** The interrupt comes as the second column is loaded, when the call is under way. */
  @ParameterizedTest
  @ValueSource(ints = {1, 3})
  void anInterruptedCallLeavesTheTableUsable(int threads) {
    int rows = 300_000;
    long[] values = new Random(1).longs(rows, 0, 1000).toArray();
    Column column = ArrayColumns.integers(rows, row -> values[row]);
    Thread caller = Thread.currentThread();
    AtomicInteger loads = new AtomicInteger();
    Relation data =
        Relation.of(
            rows,
            List.of("a", "b"),
            name -> {
              if (loads.incrementAndGet() == 2) {
                caller.interrupt();
              }
              return column;
            });
    Rule rule = Rule.parse("not(s.a == t.a and s.b <= t.b)");
    CheckOptions options = CheckOptions.builder().threads(threads).build();
    long[] sizes = new long[1000];
    Arrays.stream(values).forEach(value -> sizes[(int) value]++);
    try (Table table = Internals.table(data, () -> {})) {
      assertThrows(CancellationException.class, () -> table.countViolations(rule, options));
      assertTrue(Thread.interrupted());
      assertEquals(
          Arrays.stream(sizes).map(n -> n * (n - 1)).sum(), table.countViolations(rule, options));
    }
  }

  @Test
  void anInterruptStopsTheHelpersThatTheCallerWaitsFor() {
    Thread caller = Thread.currentThread();
    Execution execution = Execution.interruptible(2);
    CountDownLatch helping = new CountDownLatch(1);
    Runnable task =
        () -> {
          if (Thread.currentThread().equals(caller)) {
            while (helping.getCount() > 0) {
              Thread.onSpinWait();
            }
            return;
          }
          helping.countDown();
          while (LockSupport.getBlocker(caller) == null) {
            Thread.onSpinWait();
          }
          caller.interrupt();
          while (caller.isInterrupted()) {
            Thread.onSpinWait();
          }
          while (true) {
            execution.check();
          }
        };
    assertThrows(CancellationException.class, () -> execution.both(task, task));
    assertTrue(Thread.interrupted());
  }
}
