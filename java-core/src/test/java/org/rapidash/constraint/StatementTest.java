package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.words.Explanation;
import org.rapidash.constraint.words.Statement;
import org.rapidash.testing.RandomRules;
import org.rapidash.testing.RandomRules.Sort;
import org.rapidash.testing.Seeds;

class StatementTest {
  private static final Map<Sort, List<String>> AWKWARD_NAMES =
      Map.of(
          Sort.NUMBER, List.of("a", "if", "in", "unit price", "a.b", "t1", "within", "#row", "s"),
          Sort.TEXT, List.of("matches", "NOT", "`", "check", "unique", "it's", "T.x"),
          Sort.TIME, List.of("date", "interval", "year", "then", "2020"));

  @ParameterizedTest
  @CsvFileSource(resources = "/statements.txt", delimiterString = ";;", quoteCharacter = '~')
  void readsAndPrintsBothSpellings(String text, String denial, String statement) {
    Constraint rule = RuleParser.parse(text);
    assertEquals(denial, rule.toString());
    assertEquals(Optional.ofNullable(statement), Statement.of(rule));
    assertRoundTrips(rule);
  }

  @Test
  void randomRulesParseBack() {
    Seeds.forAll(
        3000,
        generator ->
            assertRoundTrips(
                RuleParser.parse(new RandomRules(generator, AWKWARD_NAMES).anyRule())));
  }

  @Test
  void ignoresTheOrderOfPartsAndValues() {
    assertEquals(
        RuleParser.parse("a in (1, 2, 2.0) and b + 1 > 0"),
        RuleParser.parse("0 < b + 1.0 and a in [2, 1]"));
  }

  static void assertRoundTrips(Constraint rule) {
    Constraint again = RuleParser.parse(rule.toString());
    assertEquals(rule.predicates(), again.predicates());
    assertEquals(rule.toString(), again.toString());
    assertEquals(rule, again.swapped());
    assertEquals(RuleKind.of(rule), RuleKind.of(rule.swapped()));
    assertTrue(Explanation.of(rule).endsWith("."));
    Optional<String> statement = Statement.of(rule);
    statement.ifPresent(text -> assertEquals(rule, RuleParser.parse(text), text));
    assertTrue(statement.isPresent() || !rule.isRowRule());
    for (Predicate predicate : rule.predicates()) {
      assertTrue(!predicate.crossesRows() || predicate instanceof Predicate.Compare);
      predicate.operands().forEach(o -> assertTrue(!o.reads(Side.S) || !o.reads(Side.T)));
    }
  }
}
