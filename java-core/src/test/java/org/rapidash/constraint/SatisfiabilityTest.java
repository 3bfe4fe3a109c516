package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rapidash.constraint.implication.Satisfiability;
import org.rapidash.constraint.parse.RuleParser;

class SatisfiabilityTest {
  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          not(s.a < t.b and t.b <= t.a and t.a <= s.a)           | false
          not(s.a <= t.b and t.b <= t.a and t.a <= s.a)          | true
          not(s.a > 1 and s.a < 2)                               | true
          not(s.a > 2 and s.a < t.a and t.a <= 2.0)              | false
          not(s.a < 1 and s.a > 2)                               | false
          not(s.a == true and s.a == false)                      | false
          not(s.a == 'x' and s.a == 'y')                         | false
          not(s.a > 'low' and s.a < 'high')                      | true
          not(s.a == '2020-01-01' and s.a == '2020-01-01T00:00') | true
          not(s.a is null and s.a > 1)                           | true
          not(s.a is null and s.a == 1)                          | false
          """)
  void reasonsAboutOrderAndConstants(String text, boolean expected) {
    assertEquals(expected, Satisfiability.canBeViolated(RuleParser.parse(text).predicates()));
  }

  @Test
  void agreesWithTryingEveryTable() {
    List<int[][]> tables = PlainScan.allTables(2, 2, 0, 1, 2, 3, PlainScan.MISSING);
    String[] cells = {"s.a", "s.b", "t.a", "t.b"};
    Random random = new Random(1);
    for (int run = 0; run < 2000; run++) {
      List<String> predicates = new ArrayList<>();
      for (int left = 1 + random.nextInt(5); left > 0; left--) {
        String test =
            random.nextInt(6) == 0
                ? PlainScan.pick(random, " is null", " is not null")
                : PlainScan.anyOperator(random) + PlainScan.pick(random, cells);
        predicates.add(PlainScan.pick(random, cells) + test);
      }
      Constraint rule = PlainScan.rule(predicates);
      boolean violated =
          tables.stream().anyMatch(rows -> !PlainScan.holds(rule, rows, NullMode.VALUE));
      assertEquals(violated, Satisfiability.canBeViolated(rule.predicates()), rule.toString());
    }
  }
}
