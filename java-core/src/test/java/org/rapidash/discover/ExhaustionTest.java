package org.rapidash.discover;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNull;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.exhaust.Exhaustion;
import org.rapidash.discover.lattice.Counterexamples;
import org.rapidash.discover.lattice.ExactJudge;
import org.rapidash.discover.lattice.Lattice;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.discover.space.SearchColumns;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;

class ExhaustionTest {
  private static final long BUDGET = 1L << 28;

  private record Case(Sheet sheet, Relation table, SearchOptions options, Execution execution) {
    static Case of(Generator generator, int rows, int columns) {
      Sheet sheet = generator.sheet(rows, columns);
      sheet.add("id", Sheet.Storage.TEXT, IntStream.range(0, rows).mapToObj(r -> "" + r).toArray());
      Relation table = sheet.table();
      Execution execution = generator.execution();
      List<String> filled =
          sheet.names().stream().filter(name -> table.column(name).hasValues(execution)).toList();
      NullMode nulls = generator.nulls();
      return new Case(
          sheet,
          table,
          new SearchOptions(
              filled, SearchOptions.UNBOUNDED, List.of(), false, false, false, nulls, 0, Set.of()),
          execution);
    }

    PredicateSpace space() {
      return new PredicateSpace(new SearchColumns(table, options.columns(), List.of()), List.of());
    }

    Exhaustion exhaustion() {
      return new Exhaustion(space(), table, options.nulls(), execution);
    }
  }

  @Test
  void findsExactlyTheMostGeneralRules() {
    Seeds.forAll(
        150,
        generator -> {
          Case given = Case.of(generator, generator.pick(List.of(2, 5, 20, 70)), 3);
          List<Constraint> rules =
              given.exhaustion().candidates(BUDGET).stream().map(given.space()::rule).toList();
          Set<Constraint> expected = new SearchOracle(given.sheet(), given.options()).mostGeneral();
          assertEquals(expected, Set.copyOf(rules), given.sheet()::toString);
          assertEquals(expected.size(), rules.size());
        });
  }

  /** Beyond the oracle's reach. A search may change from one way to the other at any level. */
  @Test
  void givesTheRulesOfTheLevelsInTheirOrder() {
    Seeds.forAll(
        40,
        generator -> {
          Case given = Case.of(generator, generator.pick(List.of(20, 60, 200)), 8);
          PredicateSpace space = given.space();
          Execution execution = given.execution();
          Counterexamples store = new Counterexamples(space);
          ExactJudge judge =
              new ExactJudge(space, store, given.table(), given.options().nulls(), execution);
          Lattice<Candidate> lattice =
              new Lattice<>(space, store, judge, (found, rule, exceptions) -> found, 4, execution);
          List<Candidate> holding = given.exhaustion().candidates(BUDGET);
          List<Candidate> byLevels = new ArrayList<>();
          List<Candidate> atOnce = new ArrayList<>();
          for (int level = 1; level <= space.size(); level++) {
            lattice.search(level, byLevels::add, share -> {});
            lattice.report(holding, level, atOnce::add, share -> {});
          }
          assertEquals(byLevels, atOnce, given.sheet()::toString);
        });
  }

  @Test
  void countsThePairsThatSatisfyACandidate() {
    Seeds.forAll(
        200,
        generator -> {
          Case given = Case.of(generator, generator.pick(List.of(3, 40, 100)), 5);
          PredicateSpace space = given.space();
          int[] atoms =
              IntStream.range(0, space.size())
                  .filter(c -> c == space.size() - 1 || generator.random.nextInt(3) == 0)
                  .map(c -> Candidate.SLOTS * c + generator.random.nextInt(2))
                  .toArray();
          Candidate any = Candidate.of(atoms, atoms.length);
          // Only where missing values are skipped may a predicate just ask for values.
          int least = given.options().nulls() == NullMode.SKIP ? 0 : 1;
          int forbidden = generator.random.nextInt(least, space.get(any.comparison(0)).outcomes());
          Candidate candidate = any.withForbidden(0, forbidden);
          Exhaustion exhaustion = given.exhaustion();
          assertEquals(-1, exhaustion.count(candidate));
          exhaustion.candidates(BUDGET);
          Oracle oracle = new Oracle(given.sheet(), given.options().nulls());
          assertEquals(
              oracle.violations(space.rule(candidate)).size(), exhaustion.count(candidate));
        });
  }

  @Test
  void givesUpBeyondItsBudget() {
    Case given = Case.of(new Generator(1), 60, 3);
    assertNull(given.exhaustion().candidates(16));
  }
}
