package org.rapidash.verify;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CancellationException;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Relation;
import org.rapidash.table.Scale;
import org.rapidash.table.Validity;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.screen.Screen;
import org.rapidash.verify.screen.Screening;
import org.rapidash.verify.solve.Listing;

class VerifierTest {
  @Test
  void agreesWithTheOracle() {
    Seeds.forAll(
        2500,
        generator -> {
          NullMode nulls = generator.nulls();
          Sheet full = generator.sheet(generator.pick(List.of(0, 1, 2, 7, 40, 40, 90, 150)), 5);
          Constraint rule = generator.rule(full);
          Sheet sheet =
              generator.random.nextBoolean() ? full : generator.nearlyMended(full, rule, nulls);
          List<Pair> expected = new Oracle(sheet, nulls).violations(rule);
          Verifier verifier = new Verifier(sheet.table(), nulls, generator.execution());

          Pair witness = verifier.witness(rule).orElse(null);
          assertEquals(expected.isEmpty(), witness == null, () -> rule + " " + nulls + sheet);
          assertTrue(witness == null || expected.contains(witness), rule::toString);
          assertEquals(expected.size(), verifier.count(rule), rule::toString);
          assertArrayEquals(blame(expected, sheet.rows()), verifier.blame(rule), rule::toString);
          int limit = generator.pick(List.of(0, 1, 10, Integer.MAX_VALUE));
          Listing listing = verifier.list(rule, limit);
          assertEquals(expected.size(), listing.total);
          assertEquals(
              expected.subList(0, Math.min(limit, expected.size())),
              IntStream.range(0, listing.s.length)
                  .mapToObj(i -> new Pair(listing.s[i], listing.t[i]))
                  .toList(),
              rule::toString);
        });
  }

  @Test
  void anAssessmentAgreesWithTheOracleAndWithSuspects() {
    Seeds.forAll(
        800,
        generator -> {
          NullMode nulls = generator.nulls();
          Sheet full = generator.sheet(generator.pick(List.of(7, 60, 120)), 4);
          Constraint rule = generator.rule(full);
          Sheet sheet =
              generator.random.nextBoolean() ? full : generator.nearlyMended(full, rule, nulls);
          List<Pair> expected = new Oracle(sheet, nulls).violations(rule);
          Verifier verifier = new Verifier(sheet.table(), nulls, generator.execution());
          Assessment found = Assessment.of(verifier, List.of(rule), 200).apply(rule);
          Listing sample = found.sample();
          assertEquals(expected.size(), sample.total, rule::toString);
          assertEquals(
              expected.subList(0, Math.min(200, expected.size())),
              IntStream.range(0, sample.s.length)
                  .mapToObj(i -> new Pair(sample.s[i], sample.t[i]))
                  .toList());
          assertEquals(
              Arrays.stream(blame(expected, sheet.rows())).filter(count -> count > 0).count(),
              found.rows());
          assertEquals(
              IntStream.of(verifier.suspects(rule)).boxed().toList(), found.firstSuspects());
          assertTrue(expected.containsAll(found.examples()));
        });
  }

  private static long[] blame(List<Pair> violations, int rows) {
    long[] blame = new long[rows];
    for (Pair pair : violations) {
      blame[pair.s()]++;
      blame[pair.t()] += pair.s() == pair.t() ? 0 : 1;
    }
    return blame;
  }

  /** A screen that always gave up would pass the test above, so its successes are counted. */
  @Test
  void screensClearOnlyRulesThatHoldAndPointAtViolations() {
    Map<String, Integer> seen = new HashMap<>();
    Seeds.forAll(
        2500,
        generator -> {
          NullMode nulls = generator.nulls();
          Sheet full = generator.sheet(120, 4);
          Constraint rule = generator.rule(full);
          Sheet sheet = generator.nearlyMended(full, rule, nulls);
          Execution execution =
              new Execution(
                  generator.pick(List.of(1, 2)),
                  new Thresholds(generator.pick(List.of(4, 12, 16))));
          Plan plan = new Verifier(sheet.table(), nulls, execution).plan(rule);
          Screen screen =
              rule.isRowRule() || sheet.rows() == 0 ? null : Screen.of(plan, true, true);
          if (screen != null) {
            Screening screening = Screen.run(plan, false);
            boolean cleared = screening == Screening.Plain.CLEARED;
            boolean holds = new Oracle(sheet, nulls).holds(rule);
            assertTrue(holds || !cleared, () -> rule + " " + nulls + sheet);
            boolean found =
                screening instanceof Screening.Doubt doubt
                    && !new Oracle(sheet.take(doubt.rows()), nulls).holds(rule);
            String outcome = cleared ? "cleared" : found ? "found" : "unsure";
            seen.merge(screen.getClass().getSimpleName() + " " + outcome, 1, Integer::sum);
          }
        });
    for (String screen : List.of("Duplicate", "Dependency", "Grid", "Probe", "Sweep")) {
      assertTrue(seen.getOrDefault(screen + "Screen cleared", 0) > 30, seen::toString);
      assertTrue(seen.getOrDefault(screen + "Screen found", 0) > 5, seen::toString);
    }
  }

  @Test
  void suspectsMendTheRuleAndAreFew() {
    Seeds.forAll(
        2500,
        generator -> {
          NullMode nulls = generator.nulls();
          Sheet sheet = generator.sheet(generator.pick(List.of(5, 9, 12, 60)), 4);
          Constraint rule = generator.rule(sheet);
          List<Pair> violations = new Oracle(sheet, nulls).violations(rule);
          int shrink = generator.pick(List.of(0, 10, 20));
          Verifier verifier =
              new Verifier(sheet.table(), nulls, new Execution(3, new Thresholds(shrink)));

          int[] suspects = verifier.suspects(rule);
          Bitmap removed = Bitmap.of(sheet.rows(), suspects);
          assertArrayEquals(removed.toArray(), suspects);
          assertTrue(violations.stream().allMatch(p -> removed.get(p.s()) || removed.get(p.t())));
          assertArrayEquals(
              suspects,
              new Verifier(sheet.table(), nulls, new Execution(1, new Thresholds(shrink)))
                  .suspects(rule));
          assertTrue(verifier.suspects(rule, suspects.length).isPresent());
          if (suspects.length > 0) {
            assertTrue(verifier.suspects(rule, suspects.length - 1).isEmpty());
          }
          if (sheet.rows() <= 12) {
            int fewest = Oracle.fewestRemovals(violations, suspects.length);
            int factor = RuleKind.of(rule) == RuleKind.GENERAL ? 2 : 1;
            assertTrue(suspects.length <= factor * fewest, () -> rule + " " + nulls + sheet);
          }
        });
  }

  @Test
  void countsBeyondAnInt() {
    int rows = 200_000;
    Verifier verifier = verifier(rows, (from, count, out) -> Arrays.fill(out, 0, count, 7));
    assertEquals((long) rows * (rows - 1), verifier.count(RuleParser.parse("not(s.a == t.a)")));
    assertEquals(
        (long) rows * (rows - 1) / 2,
        verifier.count(RuleParser.parse("not(s.a <= t.a and s.`#row` < t.`#row`)")));
  }

  @Test
  void readsOnlyTheHeadOfATableThatFailsThere() {
    AtomicLong furthest = new AtomicLong();
    KeyReader reader =
        (from, count, out) -> {
          furthest.accumulateAndGet(from + count, Math::max);
          Arrays.setAll(out, i -> from + i == 900 ? 0 : from + i);
        };
    assertEquals(
        Optional.of(new Pair(900, 0)),
        verifier(100_000_000, reader)
            .witness(RuleParser.parse("not(s.a == t.a and s.`#row` > t.`#row`)")));
    assertTrue(furthest.get() < 10_000, "read up to row " + furthest);
  }

  @Test
  void stopsInTheMiddleOfAColumnWhenCancelled() {
    Execution execution = new Execution(2);
    AtomicLong read = new AtomicLong();
    KeyReader reader =
        (from, count, out) -> {
          Arrays.setAll(out, i -> from + i);
          if (read.addAndGet(count) > 100_000) {
            execution.cancel();
          }
        };
    Verifier verifier = new Verifier(table(1_000_000_000, reader), NullMode.SKIP, execution);
    assertThrows(
        CancellationException.class, () -> verifier.witness(RuleParser.parse("not(s.a == t.a)")));
    assertTrue(read.get() < 1_000_000, "read " + read + " rows");
  }

  private static Verifier verifier(int rows, KeyReader reader) {
    return new Verifier(table(rows, reader), NullMode.SKIP, new Execution(2));
  }

  private static Relation table(int rows, KeyReader reader) {
    ColumnType type = new ColumnType(Family.NUMBER, "int64");
    return Relation.of(
        rows,
        List.of("a"),
        name -> KeyColumn.of(type, Scale.INTEGER, rows, reader, Validity.COMPLETE));
  }
}
