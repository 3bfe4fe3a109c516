package org.rapidash.discover;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Side;
import org.rapidash.discover.score.RowRuleScorer;
import org.rapidash.discover.score.Score;
import org.rapidash.discover.space.ColumnPair;
import org.rapidash.discover.space.Comparison;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;

/** Finds the most general comparisons of two columns within a row that hold and are meaningful. */
final class RowRules {
  /** The first rows rule out most operators of most pairs, with no plan and no estimate. */
  private static final int GLANCED_ROWS = 64;

  /** Verifying on so many rows costs less than telling whether a rule would mean anything. */
  private static final int HEAD_ROWS = 1 << 14;

  /** With k rows allowed, the first k times this many refute what many rows break. */
  private static final int ROWS_PER_EXCEPTION = 8;

  /** The masks of forbidden outcomes, with the more general operators first. */
  private static final int[] OPERATORS = {0b001, 0b010, 0b100, 0b011, 0b101, 0b110};

  private final Relation table;
  private final NullMode nulls;
  private final long allowed;
  private final RowRuleScorer scorer;
  private final Execution execution;

  RowRules(
      Relation table, NullMode nulls, long allowed, RowRuleScorer scorer, Execution execution) {
    this.table = table;
    this.nulls = nulls;
    this.allowed = allowed;
    this.scorer = scorer;
    this.execution = execution;
  }

  List<Found> between(ColumnPair pair) {
    Comparison comparison =
        new Comparison(
            new Operand.Cell(Side.S, pair.first()),
            new Operand.Cell(Side.S, pair.second()),
            pair.ordered(),
            -1);
    int[] seen = glance(comparison);
    List<Found> found = new ArrayList<>();
    RowRuleScorer.Chance chance = null;
    int holding = 0;
    for (int forbidden : OPERATORS) {
      int satisfying = comparison.outcomes() & ~forbidden;
      if (satisfying == 0
          || (forbidden & ~comparison.outcomes()) != 0
          || (forbidden & holding) != 0
          || seen[satisfying] > allowed) {
        continue;
      }
      chance = chance == null ? scorer.chance(comparison) : chance;
      long exceptions = exceptions(comparison, forbidden, chance);
      if (exceptions <= allowed) {
        holding |= Integer.bitCount(forbidden) == 1 ? forbidden : 0;
        Score score = chance.score(forbidden, exceptions);
        if (score.meaningful()) {
          found.add(new Found(rule(comparison, forbidden), score, exceptions));
        }
      }
    }
    return found;
  }

  /** For each mask of outcomes, how many of the first rows have one of them. */
  private int[] glance(Comparison comparison) {
    Relation head = table.head(Math.min(table.rows(), execution.threshold(GLANCED_ROWS)));
    Operands operands =
        Operands.of(
            head.column(comparison.left().column()),
            head.column(comparison.right().column()),
            execution);
    int[] seen = new int[1 << Comparison.MISSING];
    for (int row = 0; row < head.rows(); row++) {
      int outcome = comparison.outcome(operands, nulls, row, row);
      for (int mask = 0; mask < seen.length; mask++) {
        seen[mask] += mask >> outcome & 1;
      }
    }
    return seen;
  }

  private static Constraint rule(Comparison comparison, int forbidden) {
    return new Constraint(List.of(comparison.predicate(forbidden)));
  }

  /**
   * The violating rows. Any number above the allowed one, if there are more or it means nothing.
   */
  private long exceptions(Comparison comparison, int forbidden, RowRuleScorer.Chance chance) {
    if (!chance.rangesOverlap(forbidden)) {
      return allowed + 1;
    }
    Constraint rule = rule(comparison, forbidden);
    long head = Math.max(execution.threshold(HEAD_ROWS), ROWS_PER_EXCEPTION * allowed);
    Relation first = head < table.rows() / 2 ? table.head((int) head) : table;
    long exceptions = exceptions(rule, first);
    if (exceptions > allowed || !chance.mayBeMeaningful(forbidden)) {
      return allowed + 1;
    }
    return first == table ? exceptions : exceptions(rule, table);
  }

  private long exceptions(Constraint rule, Relation part) {
    Verifier verifier = new Verifier(part, nulls, execution);
    if (allowed == 0) {
      return verifier.holds(rule) ? 0 : 1;
    }
    return verifier.count(rule);
  }
}
