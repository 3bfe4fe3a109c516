package org.rapidash.verify.external;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CancellationException;
import java.util.function.DoubleConsumer;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.Thresholds;
import org.rapidash.table.Relation;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.RandomRules;
import org.rapidash.testing.RandomValues;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Algorithm;
import org.rapidash.verify.Assessment;
import org.rapidash.verify.Suspects;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.Listing;
import org.rapidash.verify.solve.RemovalKernel;

/** Budgets of a few rows send little tables through blocks, second spills and sorts on disk. */
class CheckerTest {
  private static final List<Integer> BUDGETS = List.of(1, 3_000, 10_000, 40_000, 1 << 30);

  @TempDir Path folder;

  private record Case(Sheet sheet, Constraint rule, NullMode nulls) {
    @Override
    public String toString() {
      return rule + " " + nulls + sheet;
    }
  }

  private static Case plainCase(Generator generator) {
    Sheet sheet = generator.sheet(generator.random.nextInt(130), 4);
    Constraint rule = generator.rule(sheet);
    NullMode nulls = generator.nulls();
    boolean mends = generator.random.nextInt(3) == 0;
    return new Case(mends ? generator.nearlyMended(sheet, rule, nulls) : sheet, rule, nulls);
  }

  private static Case computedCase(Generator generator) {
    Sheet sheet = RandomValues.sheet(generator, generator.random.nextInt(70), 6);
    RandomRules rules = RandomValues.rules(generator, sheet);
    String text = generator.random.nextInt(3) == 0 ? rules.anyRule() : rules.pairRule();
    return new Case(sheet, RuleParser.parse(text), generator.nulls());
  }

  /** Shapes with a least set of suspects, or several links, in one group or a few uneven ones. */
  private static Case skewedCase(Generator generator) {
    Sheet sheet = generator.sheet(60 + generator.random.nextInt(120), 3);
    Object[] groups = new Object[sheet.rows()];
    Arrays.setAll(
        groups, row -> BigDecimal.valueOf(Math.max(0, generator.random.nextInt(24) - 18)));
    List<String> predicates =
        new ArrayList<>(generator.pick(List.of(List.of(), List.of("s.g == t.g"))));
    for (String column :
        generator.pick(
            List.of(
                List.of("a"), List.of("a", "b"), List.of("`#row`", "b"), List.of("a", "b", "c")))) {
      String operator = generator.pick(List.of("<", "<=", ">", ">=", "<", ">", "!=", "=="));
      predicates.add("s." + column + " " + operator + " t." + column);
    }
    return new Case(
        sheet.add("g", Sheet.Storage.INTEGER, groups),
        RuleParser.parse("not(" + String.join(" and ", predicates) + ")"),
        generator.nulls());
  }

  private static Case anyCase(Generator generator) {
    return switch (generator.random.nextInt(3)) {
      case 0 -> plainCase(generator);
      case 1 -> computedCase(generator);
      default -> skewedCase(generator);
    };
  }

  /** With the first {@code old} rows as the history, unless that is negative. */
  private Checker checker(Generator generator, Case given, int old) {
    Execution execution = generator.execution();
    Sheet sheet = given.sheet();
    Relation data = rows(sheet, Math.max(0, old), sheet.rows()).table();
    Optional<History> history =
        old < 0
            ? Optional.empty()
            : Optional.of(new History(rows(sheet, 0, old).table(), List.of(), data, execution));
    Budget budget = new Budget(generator.pick(BUDGETS), folder);
    return new Checker(data, history, given.nulls(), execution, budget, share -> {});
  }

  private static Sheet rows(Sheet sheet, int from, int to) {
    return sheet.take(IntStream.range(from, to).toArray());
  }

  private static List<Pair> pairs(Listing listing) {
    return IntStream.range(0, listing.s.length)
        .mapToObj(i -> new Pair(listing.s[i], listing.t[i]))
        .toList();
  }

  private static List<Pair> withNewRow(Case given, int old) {
    return new Oracle(given.sheet(), given.nulls())
        .violations(given.rule()).stream()
            .map(pair -> new Pair(pair.s() - old, pair.t() - old))
            .filter(pair -> pair.s() >= 0 || pair.t() >= 0)
            .toList();
  }

  private static boolean fitsTable(Case given) {
    Verifier verifier = new Verifier(given.sheet().table(), given.nulls(), new Execution(1));
    return Failure.unlessRuleMisfits(() -> verifier.plan(given.rule())).isPresent();
  }

  private void agreeWithBruteForce(Generator generator, Case given, int old) {
    if (!fitsTable(given)) {
      return;
    }
    Constraint rule = given.rule();
    List<Pair> all = withNewRow(given, Math.max(0, old));
    Checker checker = checker(generator, given, old);
    Supplier<String> about = () -> old + " old rows, " + given;

    Optional<Pair> witness = checker.witness(rule, Algorithm.AUTO);
    assertEquals(all.isEmpty(), witness.isEmpty(), about);
    witness.ifPresent(pair -> assertTrue(all.contains(pair), about));
    assertEquals(all.size(), checker.count(rule, Algorithm.AUTO), about);
    int limit = generator.pick(List.of(1, 7, 100_000));
    List<Pair> first = all.subList(0, Math.min(limit, all.size()));
    assertEquals(first, pairs(checker.list(rule, limit)), about);

    Assessment report = checker.assess(List.of(rule), 100_000).apply(rule);
    assertEquals(all, pairs(report.sample()), about);
    assertEquals(
        all.stream().flatMap(p -> Stream.of(p.s(), p.t())).filter(r -> r >= 0).distinct().count(),
        report.rows(),
        about);
    Set<Integer> suspects = Set.copyOf(report.firstSuspects());
    assertEquals(report.exceptions(), suspects.size(), about);
    assertTrue(suspects.stream().allMatch(row -> row >= 0), about);
    assertTrue(
        all.stream().allMatch(p -> suspects.contains(p.s()) || suspects.contains(p.t())), about);
    requireFew(given, Math.max(0, old), all, suspects.size());
  }

  /**
   * Beside the partners of old rows, as few as in memory, or twice the fewest where that may err.
   */
  private static void requireFew(Case given, int old, List<Pair> all, int suspects) {
    Bitmap forced = new Bitmap(given.sheet().rows());
    IntStream.range(0, old).forEach(forced::set);
    all.stream()
        .filter(pair -> pair.s() < 0 || pair.t() < 0)
        .forEach(pair -> forced.set(old + Math.max(pair.s(), pair.t())));
    if (given.rule().isRowRule()) {
      assertEquals(all.size(), suspects);
      return;
    }
    Execution execution = new Execution(1);
    Bitmap free = forced.complement();
    Plan plan = Plan.of(given.sheet().table(), given.rule(), given.nulls(), execution);
    int inMemory = Suspects.of(plan.restrict(free, free), Long.MAX_VALUE).orElseThrow().count();
    int chosen = suspects - (forced.count() - old);
    Inquiry inquiry = new Inquiry(given.rule(), given.nulls(), execution, null, 1, 1);
    if (inquiry.isMirrored() && RemovalKernel.simplify(plan).isPresent()) {
      assertEquals(inMemory, chosen, given::toString);
    } else {
      assertTrue(chosen <= 2 * inMemory, given::toString);
    }
  }

  @Test
  void blocksAgreeWithBruteForce() throws IOException {
    Seeds.forAll(150, generator -> agreeWithBruteForce(generator, anyCase(generator), -1));
    try (Stream<Path> left = Files.list(folder)) {
      assertEquals(List.of(), left.toList());
    }
  }

  @Test
  void aKeyIsJudgedInPassesWithoutSpilling() {
    Constraint key = RuleParser.parse("unique(a)");
    Seeds.forAll(
        40,
        generator -> {
          int rows = 4000;
          Object[] values = new Object[rows];
          Arrays.setAll(values, row -> BigDecimal.valueOf(generator.random.nextLong()));
          int copies = generator.pick(List.of(0, 1, 1, rows / 2));
          int first = rows / 4 + generator.random.nextInt(rows / 4);
          Arrays.fill(values, rows - copies, rows, values[first]);
          Relation table = new Sheet(rows).add("a", Sheet.Storage.INTEGER, values).table();
          int shrink = generator.pick(List.of(11, 13, 16));
          Execution execution = new Execution(2, new Thresholds(shrink));
          Budget budget = new Budget(8000 + generator.random.nextInt(20_000), folder.resolve("no"));
          List<Double> shares = new ArrayList<>();
          Optional<Pair> witness =
              new Checker(table, Optional.empty(), NullMode.SKIP, execution, budget, shares::add)
                  .witness(key, Algorithm.AUTO);
          assertEquals(copies > 0, witness.isPresent());
          witness.ifPresent(
              pair -> assertTrue(pair.s() != pair.t() && values[pair.s()] == values[pair.t()]));
          assertTrue(copies > 0 || shares.size() > 1, "one pass");
        });
  }

  @Test
  void newRowsAgreeWithBruteForce() {
    Seeds.forAll(
        150,
        generator -> {
          Case given = anyCase(generator);
          agreeWithBruteForce(generator, given, generator.random.nextInt(given.sheet().rows() + 1));
        });
  }

  @Test
  void theCountAgainstOldRowsIsThatOfBothLessThatOfTheOld() {
    Seeds.forAll(
        60,
        generator -> {
          Sheet sheet = generator.sheet(1500, 4);
          Case given = new Case(sheet, generator.rule(sheet), generator.nulls());
          int old = generator.random.nextInt(sheet.rows());
          Execution execution = generator.execution();
          Relation data = rows(sheet, old, sheet.rows()).table();
          Relation past = rows(sheet, 0, old).table();
          Checker checker =
              new Checker(
                  data,
                  Optional.of(new History(past, List.of(), data, execution)),
                  given.nulls(),
                  execution,
                  new Budget(generator.pick(List.of(200_000, 1 << 30)), folder),
                  share -> {});
          assertEquals(
              new Verifier(sheet.table(), given.nulls(), execution).count(given.rule())
                  - new Verifier(past, given.nulls(), execution).count(given.rule()),
              checker.count(given.rule(), Algorithm.AUTO),
              given.rule()::toString);
        });
  }

  @Test
  void columnsMayBeStoredDifferentlyInTheTwoTables() {
    List<Sheet.Storage> numbers =
        List.of(
            Sheet.Storage.INTEGER,
            Sheet.Storage.UNSIGNED,
            Sheet.Storage.HUNDREDTHS,
            Sheet.Storage.WIDE,
            Sheet.Storage.DOUBLE,
            Sheet.Storage.SINGLE);
    List<Sheet.Storage> texts = List.of(Sheet.Storage.TEXT, Sheet.Storage.CATEGORY);
    Seeds.forAll(
        150,
        generator -> {
          int size = 25;
          Sheet both = new Sheet(2 * size);
          List<Sheet> halves = List.of(new Sheet(size), new Sheet(size));
          for (String name : List.of("a", "b", "c")) {
            boolean isText = generator.random.nextInt(3) == 0;
            List<Object> values = new ArrayList<>();
            for (Sheet half : halves) {
              Sheet.Storage storage = generator.pick(isText ? texts : numbers);
              boolean isWhole =
                  storage == Sheet.Storage.INTEGER || storage == Sheet.Storage.UNSIGNED;
              Object[] column = new Object[size];
              for (int row = 0; row < size; row++) {
                int value = generator.random.nextInt(9);
                BigDecimal number = BigDecimal.valueOf(isWhole ? value : value / 2.0);
                column[row] = value == 8 ? null : isText ? "v" + value : number;
              }
              half.add(name, storage, column);
              values.addAll(Arrays.asList(column));
            }
            both.add(name, isText ? Sheet.Storage.TEXT : Sheet.Storage.WIDE, values.toArray());
          }
          Case given = new Case(both, generator.rule(both), generator.nulls());
          Execution execution = generator.execution();
          Relation data = halves.get(1).table();
          History history = new History(halves.get(0).table(), List.of(), data, execution);
          Budget budget = new Budget(generator.pick(BUDGETS), folder);
          Checker checker =
              new Checker(data, Optional.of(history), given.nulls(), execution, budget, any -> {});
          assertEquals(
              withNewRow(given, size),
              pairs(checker.list(given.rule(), Long.MAX_VALUE)),
              () -> given.rule() + " " + given.nulls() + halves);
        });
  }

  @Test
  void precedentsAreBoundedAndHoldTheOldRowsThatMatter() {
    Seeds.forAll(
        60,
        generator -> {
          Case given = plainCase(generator);
          int old = given.sheet().rows() * 3 / 4;
          Checker checker = checker(generator, given, old);
          List<Pair> crossing =
              withNewRow(given, old).stream().filter(p -> p.s() < 0 || p.t() < 0).toList();
          assertArrayEquals(
              crossing.stream().mapToInt(p -> Math.max(p.s(), p.t())).distinct().sorted().toArray(),
              checker.conflicting(given.rule()).toArray());
          assertTrue(Precedents.of(checker, List.of(given.rule()), 9).positions().length <= 9);

          Precedents all = Precedents.of(checker, List.of(given.rule()), 1 << 20);
          int kept = all.positions().length;
          IntUnaryOperator position = row -> row < kept ? all.positions()[row] : row - kept;
          Listing found =
              new Verifier(all.table(), given.nulls(), new Execution(1))
                  .list(given.rule(), 1 << 20);
          assertEquals(
              withNewRow(given, old),
              pairs(found).stream()
                  .map(p -> new Pair(position.applyAsInt(p.s()), position.applyAsInt(p.t())))
                  .filter(p -> p.s() >= 0 || p.t() >= 0)
                  .toList(),
              given::toString);
        });
  }

  private Checker spilling(Path where, Execution execution, DoubleConsumer progress) {
    Object[] values = IntStream.range(0, 500).mapToObj(BigDecimal::valueOf).toArray();
    Relation table = new Sheet(500).add("a", Sheet.Storage.WIDE, values).table();
    return new Checker(
        table, Optional.empty(), NullMode.SKIP, execution, new Budget(4000, where), progress);
  }

  @Test
  void aFolderThatCannotBeWrittenIsAClearError() {
    Checker checker = spilling(folder.resolve("gone"), new Execution(2), share -> {});
    Constraint key = RuleParser.parse("unique(a)");
    String message =
        assertThrows(Failure.class, () -> checker.count(key, Algorithm.AUTO)).getMessage();
    assertTrue(message.contains("gone': there is no such folder"), message);
    message =
        SpillFile.cannotSpill(folder, new IOException("No space left on device")).getMessage();
    assertTrue(message.contains("No space left on device. Free some space"), message);
  }

  @Test
  void anInterruptAtAnyStepEndsTheCallAndLeavesNoFile() throws IOException {
    Constraint key = RuleParser.parse("unique(a)");
    List<Double> shares = new ArrayList<>();
    assertEquals(0, spilling(folder, new Execution(1), shares::add).count(key, Algorithm.AUTO));
    assertEquals(shares.stream().sorted().toList(), shares);
    assertEquals(1, shares.get(shares.size() - 1), 1e-9);
    for (double stop : shares.subList(0, shares.size() - 1)) {
      DoubleConsumer interrupt =
          share -> {
            if (share >= stop) {
              Thread.currentThread().interrupt();
            }
          };
      // This execution does not look at the flag, so the file's channel is the one to meet it.
      Checker checker = spilling(folder, new Execution(1), interrupt);
      assertThrows(CancellationException.class, () -> checker.count(key, Algorithm.AUTO));
      assertTrue(Thread.interrupted());
    }
    try (Stream<Path> left = Files.list(folder)) {
      assertEquals(List.of(), left.toList());
    }
  }

  @Test
  void aSearchThatCannotFitIsToldTheAmount() {
    Footprint.requireRoom("discover", 1_000_000, 10, 512 << 20);
    String message =
        assertThrows(
                Failure.class, () -> Footprint.requireRoom("learn", 200_000_000, 10, 512 << 20))
            .getMessage();
    assertTrue(
        message.matches("learn would .*200,000,000 rows.*512 MB.*memory=\"\\d+g\".*"), message);
  }
}
