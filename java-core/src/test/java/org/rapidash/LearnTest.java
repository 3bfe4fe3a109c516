package org.rapidash;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** The public call that learns rules. */
class LearnTest {
  private static final Rule SUM = Rule.parse("total == net + tax");

  private static Table orders(int rows, int wrongTotals) {
    Random random = new Random(rows);
    int[] net = random.ints(rows, 100, 5000).toArray();
    int[] tax = random.ints(rows, 0, 900).toArray();
    int[] total =
        IntStream.range(0, rows).map(i -> net[i] + tax[i] + (i < wrongTotals ? 70 : 0)).toArray();
    return Table.builder().column("net", net).column("tax", tax).column("total", total).build();
  }

  @Test
  void theRulesPassOnFurtherRowsAndFailOnWorseOnes() {
    try (Table today = orders(900, 2);
        Table tomorrow = orders(800, 3);
        Table broken = orders(800, 80);
        Table empty = orders(0, 0)) {
      RuleSet rules = today.learn();
      assertEquals(SUM, rules.rules().get(0));
      assertEquals(Optional.of(2L), rules.rules().get(0).exceptions());
      assertTrue(today.check(rules).passed());
      assertTrue(tomorrow.check(rules).passed());
      assertFalse(broken.check(rules).passed());
      assertFalse(empty.check(rules).passed());
    }
  }

  @Test
  void optionsReachTheLearner() {
    try (Table table = orders(900, 2)) {
      assertFalse(table.learn(LearnOptions.builder().tolerance(0).build()).rules().contains(SUM));
      RuleSet ofTax = table.learn(LearnOptions.builder().columns("tax").nulls(Nulls.VALUE).build());
      assertEquals(Nulls.VALUE, ofTax.nulls());
      assertEquals(
          List.of(List.of("tax")), ofTax.rules().stream().map(Rule::columns).distinct().toList());
      LearnOptions misspelt = LearnOptions.builder().columns("tex").build();
      assertEquals(
          RapidashException.Kind.CONSTRAINT,
          assertThrows(RapidashException.class, () -> table.learn(misspelt)).kind());
    }
  }

  @Test
  void progressRisesToOneUnlessTimeRunsOut() {
    try (Table table = orders(900, 0)) {
      List<Double> shares = new ArrayList<>();
      table.learn(LearnOptions.builder().progress(shares::add).build());
      assertEquals(shares.stream().sorted().toList(), shares);
      assertEquals(1, shares.get(shares.size() - 1));
      shares.clear();
      RuleSet cut =
          table.learn(
              LearnOptions.builder().progress(shares::add).timeLimit(Duration.ZERO).build());
      assertFalse(shares.contains(1.0));
      assertTrue(table.check(cut).passed());
    }
  }

  @Test
  void anInterruptEndsItAndLeavesTheTableUsable() {
    try (Table table = orders(900, 0)) {
      LearnOptions options =
          LearnOptions.builder().progress(share -> Thread.currentThread().interrupt()).build();
      try {
        assertThrows(CancellationException.class, () -> table.learn(options));
      } finally {
        assertTrue(Thread.interrupted());
      }
      assertEquals(SUM, table.learn().rules().get(0));
    }
  }
}
