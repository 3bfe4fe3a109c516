package org.rapidash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.IntFunction;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.rapidash.audit.Auditor;
import org.rapidash.audit.WrongCell;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.RandomRules;
import org.rapidash.testing.RandomValues;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.testing.Sheet.Storage;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;

/** Sets audits against brute force, and against slips that were put in. */
@Timeout(300)
class AuditTest {
  private record Case(Sheet sheet, List<Constraint> rules, NullMode nulls) {
    AuditOptions.Builder options() {
      List<Rule> parsed = rules.stream().map(rule -> Rule.parse(rule.toString())).toList();
      return AuditOptions.builder().rules(RuleSet.of(parsed, Nulls.valueOf(nulls.name()), 0.5));
    }

    @Override
    public String toString() {
      return rules + " " + nulls + sheet;
    }
  }

  /** Up to four rules of any kind, on plain or on extreme values. */
  private static Case anyCase(Generator generator) {
    int rows = generator.random.nextInt(70);
    boolean isPlain = generator.random.nextBoolean();
    Sheet sheet = isPlain ? generator.sheet(rows, 4) : RandomValues.sheet(generator, rows, 6);
    NullMode nulls = generator.nulls();
    Verifier verifier = new Verifier(sheet.table(), nulls, new Execution(1));
    List<Constraint> rules = new ArrayList<>();
    for (int left = 1 + generator.random.nextInt(4); left > 0; left--) {
      Constraint rule = isPlain ? generator.rule(sheet) : computedRule(generator, sheet);
      Failure.unlessRuleMisfits(() -> verifier.plan(rule)).ifPresent(plan -> rules.add(rule));
    }
    boolean mends = !rules.isEmpty() && generator.random.nextInt(3) == 0;
    return new Case(
        mends ? generator.nearlyMended(sheet, rules.get(0), nulls) : sheet, rules, nulls);
  }

  private static Constraint computedRule(Generator generator, Sheet sheet) {
    RandomRules rules = RandomValues.rules(generator, sheet);
    return RuleParser.parse(
        generator.random.nextInt(4) == 0 ? rules.keyOrDependency() : rules.anyRule());
  }

  private static Table rows(Sheet sheet, int from, int to) {
    return Internals.table(sheet.take(IntStream.range(from, to).toArray()).table(), () -> {});
  }

  /** With the first {@code old} rows as the history, unless that is negative. */
  private static Audit audit(Sheet sheet, int old, AuditOptions.Builder options) {
    try (Table history = rows(sheet, 0, Math.max(0, old));
        Table table = rows(sheet, Math.max(0, old), sheet.rows())) {
      return table.audit((old < 0 ? options : options.against(history)).build());
    }
  }

  private static void assertLaws(Case given, int old, List<WrongCell> cells) {
    Set<Integer> listed = cells.stream().map(WrongCell::row).collect(Collectors.toSet());
    List<Pair> violations =
        given.rules().stream()
            .flatMap(rule -> new Oracle(given.sheet(), given.nulls()).violations(rule).stream())
            .map(pair -> new Pair(pair.s() - old, pair.t() - old))
            .filter(pair -> pair.s() >= 0 || pair.t() >= 0)
            .toList();
    Supplier<String> about = () -> old + " old rows, " + cells + " " + given;
    for (Pair pair : violations) {
      assertTrue(listed.contains(pair.s()) || listed.contains(pair.t()), () -> pair + about.get());
    }
    for (int row : listed) {
      assertTrue(
          row >= 0 && violations.stream().anyMatch(pair -> pair.s() == row || pair.t() == row),
          () -> "row " + row + " is innocent, " + about.get());
    }
    assertEquals(
        cells.size(),
        cells.stream().map(cell -> List.of(cell.row(), cell.column())).distinct().count(),
        about);
    double previous = 1;
    for (WrongCell cell : cells) {
      assertTrue(cell.confidence() > 0 && cell.confidence() <= previous + 1e-6, about);
      previous = cell.confidence();
    }
  }

  @Test
  void givenRulesHoldOnTheRowsThatStayAndNoInnocentRowGoes() {
    Seeds.forAll(
        200,
        generator -> {
          Case given = anyCase(generator);
          AuditOptions.Builder options = given.options();
          switch (generator.random.nextInt(6)) {
            case 0 -> options.timeLimit(Duration.ZERO);
            case 1 -> options.columns(generator.pick(given.sheet().names()));
            default -> {}
          }
          assertLaws(given, 0, found(audit(given.sheet(), -1, options)));
        });
  }

  @Test
  void theyHoldAgainstOldRowsWhichAreNeverListed() {
    Seeds.forAll(
        100,
        generator -> {
          Case given = anyCase(generator);
          int old = generator.random.nextInt(given.sheet().rows() + 1);
          assertLaws(given, old, found(audit(given.sheet(), old, given.options())));
        });
  }

  @Test
  void threadsChangeNothingOnThePathsForLargeTables() {
    Seeds.forAll(
        80,
        generator -> {
          Case given = anyCase(generator);
          Thresholds thresholds = generator.execution().thresholds();
          List<WrongCell> cells = cells(given, new Execution(1, thresholds));
          assertLaws(given, 0, cells);
          assertEquals(cells, cells(given, new Execution(4, thresholds)), given::toString);
        });
  }

  private static List<WrongCell> cells(Case given, Execution execution) {
    Sheet sheet = given.sheet();
    return Auditor.given(given.rules(), given.nulls())
        .audit(
            Auditor.Subject.of(sheet.table(), sheet.names()),
            sheet.names(),
            execution,
            Runnable::run,
            execution);
  }

  /** Orders with a few wrong states, each as a cell of an audit prints. */
  private record Orders(Sheet sheet, List<String> slips) {
    static final int ROWS = 600;

    /** The slips lie from row {@code old} on, which counts as row 0. */
    static Orders of(Generator generator, int old) {
      int[] zips = generator.random.ints(ROWS, 0, 20).toArray();
      Object[] states = column(row -> "state " + (char) ('A' + zips[row] % 7));
      List<String> slips = new ArrayList<>();
      for (int row : generator.random.ints(old, ROWS).distinct().limit(3).sorted().toArray()) {
        slips.add("state in row " + (row - old) + " should be " + states[row]);
        states[row] = states[row] + "#" + slips.size();
      }
      return new Orders(
          new Sheet(ROWS)
              .add("zip", Storage.TEXT, column(row -> "z" + zips[row]))
              .add("state", Storage.TEXT, states)
              .add("net", Storage.INTEGER, column(row -> new BigDecimal(row * 7919 % 1009))),
          slips);
    }

    private static Object[] column(IntFunction<Object> value) {
      return IntStream.range(0, ROWS).mapToObj(value).toArray();
    }
  }

  @Test
  void slipsAreNamedAndMendedWithRulesOrWithout() {
    Seeds.forAll(
        12,
        generator -> {
          int old = generator.pick(List.of(-1, Orders.ROWS - 10));
          Orders orders = Orders.of(generator, Math.max(0, old));
          RuleSet given = RuleSet.of(List.of(Rule.parse("zip -> state")));
          for (AuditOptions.Builder options :
              List.of(AuditOptions.builder(), AuditOptions.builder().rules(given))) {
            Audit audit = audit(orders.sheet(), old, options.threads(1));
            assertEquals(
                orders.slips(),
                audit.cells().stream()
                    .sorted(Comparator.comparingInt(Audit.Cell::row))
                    .map(Audit.Cell::toString)
                    .toList());
            assertEquals(found(audit), found(audit(orders.sheet(), old, options.threads(4))));
          }
        });
  }

  @Test
  void learningGivesTheSameOnAnyThreadsWhateverTheValues() {
    Seeds.forAll(
        40,
        generator -> {
          Sheet sheet = anyCase(generator).sheet();
          int old = generator.pick(List.of(-1, sheet.rows() / 2));
          Audit audit = audit(sheet, old, AuditOptions.builder().threads(1));
          Audit threaded = audit(sheet, old, AuditOptions.builder().threads(3));
          assertEquals(audit.rules().rules(), threaded.rules().rules(), sheet::toString);
          assertEquals(found(audit), found(threaded), sheet::toString);
        });
  }

  private static List<WrongCell> found(Audit audit) {
    return audit.cells().stream().map(Internals::wrongCell).toList();
  }

  @Test
  void evenEvidenceSuggestsNothing() {
    try (Table table =
        Table.builder()
            .column("zip", new int[] {1, 1})
            .column("state", new String[] {"Ohio", "Utah"})
            .build()) {
      List<Audit.Cell> cells = table.audit(RuleSet.of(List.of(Rule.parse("zip -> state")))).cells();
      assertEquals(2, cells.stream().map(Audit.Cell::row).distinct().count());
      for (Audit.Cell cell : cells) {
        assertEquals(Optional.empty(), cell.suggestion());
        assertEquals(0.5, cell.confidence(), 0.2);
      }
    }
  }

  @Test
  void onlyARowThatRepeatsEveryColumnIsSurelyTooMany() {
    try (Table table =
        Table.builder()
            .column("id", new int[] {1, 1, 2, 2})
            .column("name", new String[] {"Ann", "Ann", "Bo", "Cy"})
            .build()) {
      RuleSet key = RuleSet.of(List.of(Rule.unique("id")));
      List<Audit.Cell> cells =
          table.audit(AuditOptions.builder().rules(key).columns("id").build()).cells();
      assertEquals(List.of(1, 3, 2), cells.stream().map(Audit.Cell::row).toList());
      assertEquals(0.5, cells.get(1).confidence(), 0.1);
    }
  }
}
