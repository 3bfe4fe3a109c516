package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.words.Explanation;
import org.rapidash.support.Failure;

class ExplanationTest {
  @ParameterizedTest
  @CsvFileSource(resources = "/explanations.txt", delimiter = '|')
  void namesTheKindAndThePartsAndSaysIt(String text, String kind, String parts, String sentence) {
    Constraint rule = RuleParser.parse(text);
    RuleShape shape = RuleShape.of(rule);
    assertEquals(kind, RuleKind.of(rule).label());
    assertEquals(parts, shape.given() + " " + shape.subjects());
    assertEquals(sentence, Explanation.of(rule));
    assertEquals(shape, RuleShape.of(rule.swapped()));
  }

  @Test
  void buildsTheCommonRules() {
    assertEquals(
        "not(s.a == t.a and s.b == t.b)", CommonRules.unique(List.of("a", "b", "a")).toString());
    assertEquals(
        "not(s.a == t.a and s.b != t.b)", CommonRules.determines(List.of("a"), "b").toString());
    assertEquals(
        "not(s.g == t.g and s.x < t.x and s.y > t.y)",
        CommonRules.monotone("x", "y", List.of("g"), /* decreasing= */ false).toString());
    assertEquals(
        "not(s.x < t.x and s.y < t.y)",
        CommonRules.monotone("x", "y", List.of(), /* decreasing= */ true).toString());
    assertEquals(
        "not(s.room == t.room and s.start < t.end and t.start < s.end)",
        CommonRules.noOverlap("start", "end", List.of("room")).toString());
    assertThrows(Failure.class, () -> CommonRules.unique(List.of()));
  }
}
