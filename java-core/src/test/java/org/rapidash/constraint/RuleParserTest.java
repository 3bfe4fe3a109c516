package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Collections;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Failure;

class RuleParserTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          not(s.`unit price`<0)                     | not(s.`unit price` < 0)
          not(s.`a``b` = t.`plain`)                 | not(s.`a``b` == t.plain)
          not(s.`` == t.`#row`)                     | not(s.`` == t.`#row`)
          Not(S.a IS NOT NULL And T.b Is Null)      | not(s.a is not null and t.b is null)
          not(s.a == "it's" and s.b != 'a\\')       | not(s.a == 'it''s' and s.b != 'a\\')
          not(-1.50 <= s.a and s.a < +.5E3)         | not(-1.50 <= s.a and s.a < 5e+2)
          not(s.a > 0.0000001 and s.b == TRUE)      | not(s.a > 0.0000001 and s.b == true)
          not(s.and == t.not and s.größe ≤ t.名前)  | not(s.and == t.not and s.größe <= t.名前)
          not(t2.a < t1.b)                          | not(t.a < s.b)
          ¬(t0.a (m)(Double) < t1.is open(Integer)) | not(s.`a (m)` < t.`is open`)
          not(t1.a b is not null and t1.c-d > 1)    | not(s.`a b` is not null and s.`c-d` > 1)
          !(t.city == New York and t.code == 12b)   | not(t.city == 'New York' and t.code == '12b')
          t1&t2&EQ(t1.a,"x,y")&GT(t1.b,t2.b)        | not(s.a == 'x,y' and s.b > t.b)
          """)
  void printsOurForm(String text, String ourForm) {
    assertEquals(ourForm, RuleParser.parse(text).toString());
    assertEquals(RuleParser.parse(text).predicates(), RuleParser.parse(ourForm).predicates());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      quoteCharacter = '~',
      textBlock =
          """
          ~~                               | empty
          t1.a == t2.a                     | inside not(...)
          not(s.a == b)                    | write s.b or t.b
          not(s.a == null)                 | 'is null'
          not(s.unit price < 0)            | backticks
          not(s.2020 < 0)                  | backticks
          not(s.a > 2020-01-01)            | date in quotes
          not(s.a == 'open)                | never closed
          not(s.a == t1.a)                 | no row 't1'
          not(t0.a == t1.a and t2.a < 1)   | no row 't2'
          !(s.a == t.a or s.b == t.b)      | no 'or'
          not(s.a == t.a) not(s.b == t.b)  | end of the rule
          not(1 is null)                   | reads no column
          not(s.a < 1e999999999)           | out of range
          not(s.a < 0e-2147483647)         | out of range
          not(s.a < 1e99999999999)         | out of range
          t1&t2&SIM(t1.a,t2.a)             | expected EQ
          """)
  void refusesWithARemedy(String text, String remedy) {
    Failure failure = assertThrows(Failure.class, () -> RuleParser.parse(text));
    assertEquals(Failure.Kind.CONSTRAINT, failure.kind());
    assertTrue(failure.getMessage().contains(remedy), failure.getMessage());
  }

  @Test
  void pointsAtThePlaceAcrossLineBreaks() {
    assertEquals(
        """
        write s.b or t.b for a column, or 'b' for a string.
          not(s.a == t.a and b > 0)
                             ^\
        """,
        assertThrows(Failure.class, () -> RuleParser.parse("not(s.a == t.a\nand b > 0)"))
            .getMessage());
  }

  /** Users keep such texts, so the resource must never be changed to suit the code. */
  @ParameterizedTest
  @CsvFileSource(resources = "/texts-of-0.1.txt", delimiterString = ";;", quoteCharacter = '~')
  void readsWhatTheFirstReleaseRead(String text, String printed) {
    assertEquals(printed, RuleParser.parse(text).toString());
  }

  @Test
  void limitsPredicates() {
    assertEquals(64, RuleParser.parse(repeated(64)).predicates().size());
    assertBeyondLimit(repeated(65));
  }

  @Test
  void limitsBytesOfTheTextAndOfOurForm() {
    int room = 64 * 1024 - "not(s.a == '')".length();
    assertEquals(
        List.of("a"), RuleParser.parse("not(s.a == '" + "x".repeat(room) + "')").columns());
    assertBeyondLimit("not(s.a == '" + "x".repeat(room + 1) + "')");
    assertBeyondLimit("not(s.a == '" + "é".repeat(room) + "')");
    assertBeyondLimit("not(s.a == \"" + "'".repeat(room) + "\")");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "not(s.c <= 10 and s.a < t.b)",
        "not(t.b > s.a and 10.0 >= s.c)",
        "not(t.a < s.b and t.c <= 1e1)"
      })
  void equalsItsOtherSpellings(String text) {
    Constraint rule = RuleParser.parse("not(s.a < t.b and s.c <= 10)");
    assertEquals(rule, RuleParser.parse(text));
    assertEquals(rule.hashCode(), RuleParser.parse(text).hashCode());
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "not(s.a < t.b and t.c <= 10)",
        "not(s.a > t.b and s.c <= 10)",
        "not(s.a < t.b and s.c <= '10')",
        "not(s.a < t.b and s.C <= 10)",
        "not(s.a < t.`b and s.c <= 10`)"
      })
  void differsFromOtherRules(String text) {
    assertNotEquals(RuleParser.parse("not(s.a < t.b and s.c <= 10)"), RuleParser.parse(text));
  }

  private static String repeated(int predicates) {
    return "not(" + String.join(" and ", Collections.nCopies(predicates, "s.a == t.a")) + ")";
  }

  private static void assertBeyondLimit(String text) {
    assertEquals(
        Failure.Kind.LIMIT, assertThrows(Failure.class, () -> RuleParser.parse(text)).kind());
  }
}
