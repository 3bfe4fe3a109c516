package org.rapidash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.function.Executable;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.rapidash.RapidashException.Kind;
import org.rapidash.testing.ArrowFiles;

@Timeout(120)
class ApiTest {
  @TempDir Path folder;

  private static Table people() {
    return Table.builder()
        .column("id", new int[] {1, 2, 3, 4})
        .column("big", new long[] {Long.MAX_VALUE, Long.MIN_VALUE, 0, Long.MAX_VALUE - 1})
        .column("age", new Long[] {30L, null, null, 0L})
        .column("pay", new double[] {0.0, -0.0, Double.NaN, 4.0})
        .column("member", new boolean[] {true, false, true, true})
        .column("name", new String[] {"Zoë", null, "", "Zoë"})
        .build();
  }

  @ParameterizedTest
  @EnumSource(Method.class)
  void verifiesAndCountsEveryKindOfArray(Method method) {
    record Case(String rule, long skipped, long asValues) {}
    try (Table table = people()) {
      for (Case known :
          List.of(
              new Case("not(s.big == t.big)", 0, 0),
              new Case("not(s.age == t.age)", 0, 2),
              new Case("not(s.pay == t.pay)", 2, 2),
              new Case("not(s.pay > t.id)", 3, 6),
              new Case("not(s.member == true)", 3, 3),
              new Case("not(s.name > t.name)", 2, 5))) {
        Rule rule = Rule.parse(known.rule());
        assertEquals(
            known.skipped(), table.countViolations(rule, Nulls.SKIP, method), known.rule());
        assertEquals(
            known.asValues(), table.countViolations(rule, Nulls.VALUE, method), known.rule());
        assertEquals(known.skipped() == 0, table.verify(rule, Nulls.SKIP, method).holds());
      }
      Rule younger = Rule.parse("not(s.name == t.name and s.age < t.age)");
      assertEquals(
          Optional.of(new Violation(3, 0)), table.verify(younger, Nulls.SKIP, method).witness());
    }
  }

  @Test
  void copiesItsArrays() {
    long[] values = {1, 2};
    try (Table table = Table.builder().column("a", values).build()) {
      values[1] = 1;
      assertTrue(table.verify(Rule.parse("not(s.a == t.a)")).holds());
    }
  }

  /** The file, from pyarrow, has the columns id, tags (a list), twice, twice and city. */
  @Test
  void leavesOutColumnsThatRulesCannotName() throws IOException {
    Path path = folder.resolve("odd-columns.arrow");
    try (var bytes = ApiTest.class.getResourceAsStream("/odd-columns.arrow")) {
      Files.copy(bytes, path);
    }
    try (Table table = Table.open(path)) {
      assertEquals(3, table.rows());
      assertEquals(List.of("id", "city"), table.columns());
      assertEquals(2, table.countViolations(Rule.parse("not(s.city == t.city)")));
      assertEquals(List.of(Rule.parse("not(s.id == t.id)")), rules(table, o -> o.maxPredicates(1)));
      assertFails(
          Kind.CONSTRAINT,
          "cannot be compared",
          () -> table.verify(Rule.parse("not(s.tags == t.tags)")));
      assertFails(
          Kind.CONSTRAINT,
          "several columns",
          () -> table.verify(Rule.parse("not(s.twice == t.twice)")));
    }
  }

  @Test
  void everyOptionReachesTheSearch() {
    int[] rising = new int[40];
    int[] above = new int[40];
    int[] nearlyUnique = new int[40];
    Long[] twoMissing = new Long[40];
    for (int row = 0; row < 40; row++) {
      rising[row] = row;
      above[row] = row + 1 + row % 3;
      nearlyUnique[row] = row * 7 % 39;
      twoMissing[row] = row < 2 ? null : Long.valueOf(row * 11 % 40);
    }
    try (Table table =
        Table.builder()
            .column("a", rising)
            .column("b", above)
            .column("c", nearlyUnique)
            .column("d", twoMissing)
            .build()) {
      assertEquals(List.of(Rule.parse("not(s.a == t.a)")), rules(table, o -> o.columns("a")));
      assertAdds(table, "not(s.a >= s.b)", o -> o.rowRules(false), o -> o);
      assertAdds(table, "not(s.d == t.d)", o -> o.nulls(Nulls.VALUE), o -> o);
      assertAdds(table, "not(s.c == t.c)", o -> o, o -> o.tolerance(0.05));
      assertAdds(
          table,
          "not(s.a >= s.b)",
          o -> o.rowRules(false),
          o -> o.rowRules(false).crossColumn(true));
      String sorted = "not(s.`#row` <= t.`#row` and s.a >= t.a)";
      assertAdds(table, sorted, o -> o, o -> o.rowOrder(true));
      assertAdds(table, sorted, o -> o.rowOrder(true).unordered("a"), o -> o.rowOrder(true));
      assertAdds(table, sorted, o -> o.rowOrder(true).maxPredicates(1), o -> o.rowOrder(true));
      assertEquals(rules(table, o -> o.threads(1)), rules(table, o -> o.threads(4)));
    }
  }

  private static void assertAdds(
      Table table,
      String rule,
      UnaryOperator<DiscoveryOptions.Builder> without,
      UnaryOperator<DiscoveryOptions.Builder> with) {
    assertFalse(rules(table, without).contains(Rule.parse(rule)), rule);
    List<Rule> found = rules(table, with);
    assertTrue(found.contains(Rule.parse(rule)), () -> rule + " among " + found);
  }

  private static List<Rule> rules(Table table, UnaryOperator<DiscoveryOptions.Builder> options) {
    List<Rule> rules = new ArrayList<>();
    try (Discovery discovery =
        table.discover(options.apply(DiscoveryOptions.builder().maxPredicates(2)).build())) {
      discovery.forEachRemaining(rules::add);
      assertTrue(discovery.complete());
      assertThrows(NoSuchElementException.class, discovery::next);
    }
    return rules;
  }

  /** A key, and then so many random columns that no search of all their rules could end. */
  private static Discovery endless(DiscoveryOptions.Builder options) {
    Random random = new Random(1);
    Table.Builder builder = Table.builder().column("key", random.longs(300).toArray());
    for (int c = 0; c < 60; c++) {
      builder.column("c" + c, random.ints(300, 0, 4).toArray());
    }
    try (Table table = builder.build()) {
      return table.discover(options.maxPredicates(Integer.MAX_VALUE).threads(1).build());
    }
  }

  @Test
  void givesTheFirstRuleWhileSearchingAndEndsWhenClosed() {
    Discovery discovery = endless(DiscoveryOptions.builder());
    assertEquals(Rule.parse("not(s.key == t.key)"), discovery.next());
    discovery.close();
    assertFalse(discovery.hasNext());
    assertFalse(discovery.complete());
  }

  @Test
  void endsAtTheTimeLimit() {
    try (Discovery discovery =
        endless(DiscoveryOptions.builder().timeLimit(Duration.ofMillis(50)))) {
      discovery.forEachRemaining(rule -> {});
      assertFalse(discovery.complete());
    }
  }

  @Test
  void endsWhenTheReaderIsInterrupted() {
    try (Discovery discovery = endless(DiscoveryOptions.builder())) {
      Thread.currentThread().interrupt();
      discovery.forEachRemaining(rule -> {});
      assertTrue(Thread.interrupted());
      assertFalse(discovery.complete());
    }
  }

  /** A read from an unmapped file would end the JVM. */
  @Test
  void closingATableLetsRunningCallsFinish() throws Exception {
    int rows = 200_000;
    Path path = ArrowFiles.write(folder, rows, row -> row * 0x9e3779b97f4a7c15L, row -> row / 2);
    Table table = Table.open(path);
    try (Discovery discovery =
        table.discover(DiscoveryOptions.builder().maxPredicates(1).build())) {
      table.close();
      table.close();
      assertFails(Kind.DATA, "closed", table::discover);
      assertEquals(Rule.parse("not(s.`0` == t.`0`)"), discovery.next());
      assertFalse(discovery.hasNext());
      assertTrue(discovery.complete());
      assertEquals(1, discovery.level());
    }

    Table raced = Table.open(path);
    Rule key = Rule.parse("not(s.`0` == t.`0`)");
    CountDownLatch calling = new CountDownLatch(1);
    Executable callUntilRefused =
        () -> {
          while (raced.verify(key).holds()) {
            calling.countDown();
          }
        };
    CompletableFuture<Void> caller =
        CompletableFuture.runAsync(() -> assertFails(Kind.DATA, "closed", callUntilRefused));
    calling.await();
    raced.close();
    caller.get();
  }

  @Test
  void ruleFilesKeepSettingsAndMeasures() {
    Rule found;
    try (Table table = people()) {
      found = rules(table, o -> o.columns("id")).get(0);
    }
    Rule written = Rule.parse("not(t.zip = s.zip and s.state <> t.state)");
    Path path = folder.resolve("rules.json");
    RuleSet.of(List.of(found, written), Nulls.VALUE, 0.25).save(path);

    RuleSet loaded = RuleSet.load(path);
    assertEquals(List.of(found, written), loaded.rules());
    assertEquals(Nulls.VALUE, loaded.nulls());
    assertEquals(0.25, loaded.tolerance());
    assertEquals(Optional.of(0L), loaded.rules().get(0).exceptions());
    assertEquals(Optional.of(false), loaded.rules().get(0).meaningful());
    assertEquals(Optional.empty(), loaded.rules().get(1).expectedViolations());
    assertEquals(List.of("zip", "state"), written.columns());
    assertEquals("Rows with the same zip have the same state.", written.explain());
  }

  @Test
  void badInputGetsThePublicException() throws IOException {
    Path text = Files.writeString(folder.resolve("text.arrow"), "id,name\n1,a\n2,b\n3,c\n");
    assertFails(Kind.DATA, "no file", () -> Table.open(folder.resolve("absent")));
    assertFails(Kind.DATA, "Cannot read", () -> Table.open(text));
    assertFails(Kind.CONSTRAINT, "line 1", () -> RuleSet.load(text));
    assertFails(Kind.DATA, "cannot write", () -> RuleSet.of(List.of()).save(folder.resolve("a/b")));
    assertFails(Kind.CONSTRAINT, "^", () -> Rule.parse("not(s.a =="));
    assertFails(
        Kind.LIMIT, "64", () -> Rule.parse("not(" + "s.a == t.a and ".repeat(70) + "s.a < 1)"));
    assertFails(Kind.OPTION, "tolerance", () -> RuleSet.of(List.of(), Nulls.SKIP, 1));

    DiscoveryOptions.Builder options = DiscoveryOptions.builder();
    assertFails(Kind.OPTION, "threads", () -> options.threads(0));
    assertFails(Kind.OPTION, "maxPredicates", () -> options.maxPredicates(0));
    assertFails(Kind.OPTION, "tolerance", () -> options.tolerance(Double.NaN));
    assertFails(Kind.OPTION, "timeLimit", () -> options.timeLimit(Duration.ofSeconds(-1)));

    Table.Builder builder = Table.builder().column("a", new int[1]);
    assertFails(Kind.DATA, "taken", () -> builder.column("a", new int[1]));
    assertFails(Kind.DATA, "taken", () -> builder.column("#row", new int[1]));
    assertFails(Kind.DATA, "has 2 values", () -> builder.column("b", new int[2]));
    assertFails(Kind.DATA, "surrogate", () -> builder.column("b", new String[] {"\ud83d"}));

    try (Table table = people()) {
      assertFails(Kind.CONSTRAINT, "'name'", () -> table.verify(Rule.parse("not(s.nam == t.nam)")));
      assertFails(
          Kind.CONSTRAINT, "cannot compare", () -> table.verify(Rule.parse("not(s.id == t.name)")));
      assertFails(Kind.CONSTRAINT, "'name'", () -> table.discover(options.columns("nam").build()));
    }
  }

  private static void assertFails(Kind kind, String part, Executable call) {
    RapidashException exception = assertThrows(RapidashException.class, call);
    assertEquals(kind, exception.kind(), exception.getMessage());
    assertTrue(exception.getMessage().contains(part), exception.getMessage());
  }
}
