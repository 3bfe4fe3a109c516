package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;

import org.junit.jupiter.api.Test;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.words.Outline;

class OutlineTest {
  private static void assertOutline(String expected, String text) {
    Constraint rule = RuleParser.parse(text);
    assertEquals(
        expected,
        Outline.of(rule, RuleShape.of(rule))
            .map(it -> (it.topic() + " " + it.inputs() + it.outputs() + " " + it.phrase()).trim())
            .orElse("none"));
  }

  @Test
  void tellsWhichColumnsBearOnWhich() {
    assertOutline("FORMULA [a, b][c]", "c == a * b within 0.5");
    assertOutline("FORMULA [a, b][c]", "a + b == c");
    assertOutline("FORMULA [a][b]", "a + b == 1");
    assertOutline("FORMULA [a][c]", "if a is not null and c is not null then c == 2 * a");
    assertOutline("COMPARISON [b][a]", "a <= b");
    assertOutline("CONDITION [a][b]", "if a == 'no' then b == 0");
    assertOutline("CONDITION [a][b]", "if a is not null then b is not null");
    assertOutline("CONDITION [c][a]", "if c == 1 then unique(a)");
    assertOutline("CONDITION [c, a][b]", "if c == 1 then a -> b");
    assertOutline("none", "a -> b");
    assertOutline("none", "not(s.a < t.b)");
  }

  @Test
  void saysWhatOneColumnKeepsTo() {
    assertOutline("FILLED [][a] never missing", "a is not null");
    assertOutline("EMPTY [][a] always missing", "a is null");
    assertOutline("CONSTANT [][a] constant", "not(s.a != t.a)");
    assertOutline("LIST [][is it] 'S' or 'M'", "`is it` in ('S', 'M')");
    assertOutline("RANGE [][a] between -1 and 5", "if a is not null then -1 <= a <= 5");
    assertOutline("RANGE [][a] at least 0", "0 <= a");
    assertOutline("PATTERN [][a] matches 'x+'", "a matches 'x+'");
    assertOutline("COLUMN [][a] length(a) == 5", "length(a) == 5");
    assertOutline("COLUMN [][a] a < 0 or a > 5", "a < 0 or a > 5");
  }
}
