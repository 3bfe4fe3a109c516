package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rapidash.constraint.parse.RuleParser;

class RuleErrorsTest {
  private static final List<String> KNOWN = List.of("id", "zip_code", "State", "unit price");

  @Test
  void marksAnUnknownColumn() {
    Constraint rule = RuleParser.parse("not(s.id == t.id and s.zip_code != t.zipcode)");
    assertEquals(
        """
        no column 'zipcode'. Did you mean 'zip_code'?
          not(s.id == t.id and s.zip_code != t.zipcode)
                                               ^^^^^^^\
        """,
        RuleErrors.unknownColumn(rule, "zipcode", KNOWN).getMessage());
  }

  @ParameterizedTest
  @CsvSource({"ID,id", "sttae,State", "unit_price,unit price", "zip,zip_code"})
  void suggestsTheNearestName(String name, String nearest) {
    assertEquals(
        "no column '" + name + "'. Did you mean '" + nearest + "'?",
        RuleErrors.unknownColumn(null, name, KNOWN).getMessage());
  }

  @ParameterizedTest
  @CsvSource({"id == open, open, in single quotes", "unit_price > 0, unit_price, `unit price`"})
  void saysWhatNeedsQuotes(String text, String name, String remedy) {
    String message = RuleErrors.unknownColumn(RuleParser.parse(text), name, KNOWN).getMessage();
    assertTrue(message.contains(remedy), message);
  }

  @Test
  void listsSomeColumnsWhenNoneIsNear() {
    List<String> known = IntStream.range(0, 2000).mapToObj(i -> "c" + i).toList();
    String message = RuleErrors.unknownColumn(null, "salary", known).getMessage();
    assertTrue(message.startsWith("no column 'salary'. The table has 'c0', 'c1',"), message);
    assertTrue(message.endsWith("'c19' and 1980 more."), message);
  }

  @Test
  void marksAPredicateThatWasOriented() {
    Constraint rule = RuleParser.parse("not(s.a == t.a and t.b < s.c)");
    assertEquals(
        """
        why
          not(s.a == t.a and t.b < s.c)
                             ^^^^^^^^^\
        """,
        RuleErrors.at(rule, rule.predicates().get(1).oriented(), "why").getMessage());
  }

  @Test
  void showsOnlyTheSurroundingsInALongRule() {
    String filler = "s.id != '" + "x".repeat(5000) + "'";
    Constraint rule = RuleParser.parse("not(" + filler + " and s.q < 1 and " + filler + ")");
    List<String> lines = RuleErrors.unknownColumn(rule, "q", KNOWN).getMessage().lines().toList();
    assertTrue(lines.get(1).length() < 200);
    assertEquals(lines.get(1).indexOf('q'), lines.get(2).indexOf('^'));
  }
}
