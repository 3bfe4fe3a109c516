package org.rapidash.verify.eval;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Bitmap;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.RandomRules;
import org.rapidash.testing.RandomValues;
import org.rapidash.testing.RowOracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Algorithm;
import org.rapidash.verify.Assessment;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.solve.Listing;

/** Sets random statements, and rules on two rows with expressions, against the oracle. */
class EvaluatorTest {
  @Test
  void statementsAgreeWithTheOracle() {
    Seeds.forAll(
        700,
        generator -> {
          NullMode nulls = generator.nulls();
          Sheet sheet =
              RandomValues.sheet(generator, generator.pick(List.of(0, 1, 5, 64, 70, 70, 300)), 5);
          RandomRules texts = RandomValues.rules(generator, sheet);
          List<Constraint> rules =
              Stream.generate(texts::statement).limit(4).map(RuleParser::parse).toList();
          Verifier verifier = new Verifier(sheet.table(), nulls, generator.execution());
          int limit = generator.pick(List.of(0, 1, 70, 1000));
          Function<Constraint, Assessment> together = Assessment.of(verifier, rules, limit);
          for (Constraint rule : rules) {
            Supplier<String> context = () -> rule + " " + nulls + sheet;
            List<Pair> expected = new Oracle(sheet, nulls).violations(rule);
            int[] rows = expected.stream().mapToInt(Pair::s).toArray();
            assertArrayEquals(rows, verifier.list(rule, rows.length + 1).s, context);
            assertArrayEquals(rows, verifier.suspects(rule), context);
            assertEquals(expected.stream().findFirst(), verifier.witness(rule), context);
            Assessment found = together.apply(rule);
            assertEquals(rows.length, found.exceptions(), context);
            assertArrayEquals(IntStream.of(rows).limit(limit).toArray(), found.sample().s, context);
          }
        });
  }

  @Test
  void expressionsAcrossRowsAgreeWithTheOracle() {
    Seeds.forAll(
        700,
        generator -> {
          NullMode nulls = generator.nulls();
          Sheet full =
              RandomValues.sheet(generator, generator.pick(List.of(0, 2, 9, 25, 25, 70)), 4);
          RandomRules texts = RandomValues.rules(generator, full);
          Constraint rule =
              RuleParser.parse(
                  generator.random.nextInt(4) == 0 ? texts.keyOrDependency() : texts.pairRule());
          Sheet sheet =
              generator.random.nextBoolean() ? full : generator.nearlyMended(full, rule, nulls);
          Supplier<String> context = () -> rule + " " + nulls + sheet;
          List<Pair> expected = new Oracle(sheet, nulls).violations(rule);
          Verifier verifier = new Verifier(sheet.table(), nulls, generator.execution());
          for (Algorithm algorithm : Algorithm.values()) {
            assertEquals(expected.size(), algorithm.count(verifier, rule), context);
            assertTrue(
                algorithm
                    .witness(verifier, rule)
                    .map(expected::contains)
                    .orElse(expected.isEmpty()),
                context);
          }
          Listing listing = verifier.list(rule, Long.MAX_VALUE);
          assertArrayEquals(expected.stream().mapToInt(Pair::s).toArray(), listing.s, context);
          assertArrayEquals(expected.stream().mapToInt(Pair::t).toArray(), listing.t, context);
          assertEquals(2L * expected.size(), Arrays.stream(verifier.blame(rule)).sum(), context);
          Bitmap removed = Bitmap.of(sheet.rows(), verifier.suspects(rule));
          assertTrue(
              expected.stream().allMatch(pair -> removed.get(pair.s()) || removed.get(pair.t())),
              context);
        });
  }

  /** Comparisons may hide a value that is a little wrong, so the values themselves are compared. */
  @Test
  void operandsHaveTheOraclesValues() {
    Seeds.forAll(
        700,
        generator -> {
          Sheet sheet = RandomValues.sheet(generator, 70, 5);
          Constraint rule = RuleParser.parse(RandomValues.rules(generator, sheet).statement());
          Evaluator evaluator = new Evaluator(sheet.table(), NullMode.SKIP, generator.execution());
          int[] rows = generator.random.ints(80, 0, sheet.rows()).toArray();
          for (Operand operand : rule.predicates().get(0).operands()) {
            List<Object> values = evaluator.values(operand, rows).values();
            for (int i = 0; i < rows.length; i++) {
              Object expected =
                  new RowOracle(sheet, NullMode.SKIP, rows[i], rows[i]).value(operand);
              assertEquals(
                  comparable(expected),
                  comparable(values.get(i)),
                  () -> RuleText.of(operand) + sheet);
            }
          }
        });
  }

  private static Object comparable(Object value) {
    if (value == null || value instanceof String) {
      return value;
    }
    return value instanceof Double number
        ? (Object) (number + 0.0)
        : RowOracle.exact(value).stripTrailingZeros();
  }
}
