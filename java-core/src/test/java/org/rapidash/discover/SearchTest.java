package org.rapidash.discover;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.Tolerance;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Verifier;

class SearchTest {
  private static SearchOptions options(
      Generator generator, Sheet sheet, int maxPredicates, boolean cross, double tolerance) {
    return new SearchOptions(
        sheet.names(),
        maxPredicates,
        sheet.names().stream().filter(name -> generator.random.nextInt(5) == 0).toList(),
        cross,
        false,
        generator.random.nextInt(4) == 0,
        generator.nulls(),
        tolerance,
        Set.of());
  }

  /** The rules, which are the same with one thread and a large cache as with several and none. */
  private static List<Found> search(Generator generator, Sheet sheet, SearchOptions options) {
    int shrink = generator.pick(List.of(0, 8, 12, 16));
    List<Found> found =
        Searches.run(sheet.table(), options, new Execution(1, new Thresholds(shrink)));
    List<Found> again =
        Searches.run(sheet.table(0), options, new Execution(4, new Thresholds(shrink)));
    assertEquals(found.toString(), again.toString());
    return found;
  }

  private static void assertExact(Generator generator, Sheet sheet, SearchOptions options) {
    List<Constraint> rules = search(generator, sheet, options).stream().map(Found::rule).toList();
    Set<Constraint> distinct = new HashSet<>(rules);
    assertEquals(rules.size(), distinct.size(), rules::toString);
    assertEquals(
        new SearchOracle(sheet, options).mostGeneral(), distinct, () -> options + "" + sheet);
  }

  @Test
  void yieldsExactlyTheMostGeneralRules() {
    Seeds.forAll(
        300,
        generator -> {
          Sheet sheet = generator.sheet(generator.pick(List.of(2, 3, 6, 12, 30, 70)), 4);
          int bound = generator.pick(List.of(1, 2, 3, SearchOptions.UNBOUNDED));
          assertExact(generator, sheet, options(generator, sheet, bound, false, 0));
        });
  }

  @Test
  void yieldsExactlyTheMostGeneralRulesAcrossColumns() {
    Seeds.forAll(
        150,
        generator -> {
          int columns = generator.pick(List.of(2, 2, 3));
          Sheet sheet = generator.sheet(generator.pick(List.of(3, 8, 20, 40)), columns);
          SearchOptions options = options(generator, sheet, 2, true, 0);
          boolean small = columns == 2 && !options.rowOrder();
          assertExact(generator, sheet, small ? withBound(options, 4) : options);
        });
  }

  @Test
  void searchesMoreComparisonsThanFitAWord() {
    Seeds.forAll(
        6,
        generator -> {
          Sheet sheet = generator.sheet(25, 20);
          assertExact(generator, sheet, options(generator, sheet, 2, false, 0));
        });
  }

  private static SearchOptions withBound(SearchOptions o, int bound) {
    return new SearchOptions(
        o.columns(),
        bound,
        o.unordered(),
        o.crossColumn(),
        false,
        o.rowOrder(),
        o.nulls(),
        0,
        Set.of());
  }

  @Test
  void aToleranceGivesTheSameRulesWithAndWithoutQuickMatching() {
    Seeds.forAll(
        20,
        generator -> {
          Sheet sheet = generator.sheet(generator.pick(List.of(20, 70, 200)), 5);
          SearchOptions options = options(generator, sheet, 3, false, 0.06);
          List<String> results = new ArrayList<>();
          for (int shrink : new int[] {0, 5, 16}) {
            Execution execution = new Execution(2, new Thresholds(shrink));
            results.add(
                Searches.run(sheet.table(), options, execution).stream()
                    .map(Found::rule)
                    .toList()
                    .toString());
          }
          assertEquals(1, Set.copyOf(results).size(), results::toString);
        });
  }

  @Test
  void keepsThePromisesOfATolerance() {
    Seeds.forAll(
        200,
        generator -> {
          boolean cross = generator.random.nextInt(4) == 0;
          Sheet sheet = generator.sheet(generator.pick(List.of(10, 16, 24)), cross ? 2 : 3);
          double tolerance = generator.pick(List.of(0.1, 0.2));
          SearchOptions options = options(generator, sheet, cross ? 2 : 3, cross, tolerance);
          int allowed = (int) Tolerance.allowedRows(tolerance, sheet.rows());
          List<Found> found = Searches.run(sheet.table(), options, new Execution(1));
          assertEquals(
              found.toString(), Searches.run(sheet.table(0), options, new Execution(4)).toString());
          List<Constraint> rules = found.stream().map(Found::rule).toList();

          Verifier verifier = new Verifier(sheet.table(), options.nulls(), new Execution(2));
          for (Found one : found) {
            assertEquals(verifier.suspects(one.rule()).length, one.exceptions());
            assertTrue(one.exceptions() <= allowed);
            assertFalse(
                rules.stream()
                    .anyMatch(x -> !x.equals(one.rule()) && SearchOracle.covers(x, one.rule())));
          }
          Oracle oracle = new Oracle(sheet, options.nulls());
          for (Constraint rule : new SearchOracle(sheet, options).candidates()) {
            if (rules.stream().noneMatch(x -> SearchOracle.covers(x, rule))) {
              int promised = RuleKind.of(rule) == RuleKind.GENERAL ? allowed / 2 : allowed;
              int fewest = Oracle.fewestRemovals(oracle.violations(rule), promised + 1);
              assertTrue(fewest > promised, () -> "missed " + rule + " " + options + sheet);
            }
          }
        });
  }
}
