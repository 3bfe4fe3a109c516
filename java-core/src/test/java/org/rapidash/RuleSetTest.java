package org.rapidash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.List;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class RuleSetTest {
  private static final Rule KEY = Rule.parse("unique(id)");
  private static final Rule PRICE = Rule.parse("price > 0");

  private final RuleSet keys = RuleSet.of(List.of(KEY), Nulls.VALUE, 0.1).withMinRows(2);

  @Test
  void editsKeepTheSettings() {
    RuleSet both = keys.plus(List.of(PRICE, KEY.withName("key"), PRICE));
    assertEquals(RuleSet.of(List.of(KEY, PRICE), Nulls.VALUE, 0.1).withMinRows(2), both);
    assertEquals(Optional.of(KEY), both.named("key"));
    assertEquals(Optional.empty(), both.named("price"));
    assertEquals(keys, both.minus(List.of(PRICE.withTolerance(0.5))));
    assertEquals(keys, both.filter(rule -> rule.columns().contains("id")));
  }

  @Test
  void aRuleFromAnotherSetKeepsItsTolerance() {
    RuleSet both = keys.plus(RuleSet.of(List.of(PRICE), Nulls.VALUE, 0));
    assertEquals(List.of(0.1, 0.0), both.rules().stream().map(both::toleranceOf).toList());
  }

  @Test
  void setsThatDifferInNullsAreNotMixed() {
    RuleSet other = RuleSet.of(List.of(PRICE));
    assertThrows(RapidashException.class, () -> keys.plus(other));
    assertThrows(RapidashException.class, () -> keys.minus(other));
  }

  @Test
  void aFindingCountsTheRowsThatHadTheValuesNeeded() {
    try (Table table =
        Table.builder()
            .column("id", new Long[] {1L, null, 2L})
            .column("price", new double[] {Double.NaN, Double.NaN, Double.NaN})
            .column("n", new int[] {1, 2, 3})
            .build()) {
      Report report = table.check(RuleSet.of(List.of(KEY, PRICE, Rule.parse("n > 0"))));
      assertTrue(report.passed());
      assertEquals(List.of(2L, 0L, 3L), report.findings().stream().map(Finding::checked).toList());
    }
  }
}
