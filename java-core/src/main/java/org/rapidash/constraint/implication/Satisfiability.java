package org.rapidash.constraint.implication;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Outcomes;
import org.rapidash.constraint.Predicate;

/**
 * Tells whether any table could satisfy some predicates all at once.
 *
 * <p>Each predicate says that one operand is at most another, that two differ, or both. The
 * predicates contradict each other exactly when a cycle of "at most" joins two operands that must
 * differ. Domains count as dense, and {@code #row} as an ordinary column. Missing is the greatest
 * value, which allows all that skipping it allows, so a "no" holds in both modes. The cost is at
 * most cubic in the number of operands.
 */
public final class Satisfiability {
  /** The node of the missing value. */
  private static final int MISSING = 0;

  private final List<Operand> operands = new ArrayList<>();
  private final boolean[][] atMost;
  private final boolean[][] differ;

  private Satisfiability(int predicates) {
    operands.add(null);
    atMost = new boolean[2 * predicates + 1][];
    differ = new boolean[atMost.length][];
    atMost[MISSING] = new boolean[atMost.length];
    differ[MISSING] = new boolean[atMost.length];
  }

  /** False when a rule of these predicates holds on every table. */
  public static boolean canBeViolated(List<Predicate> predicates) {
    Satisfiability graph = new Satisfiability(predicates.size());
    for (Predicate predicate : predicates) {
      if (predicate instanceof Predicate.IsNull test) {
        int outcomes = test.isNegated() ? Outcomes.LESS : Outcomes.EQUAL;
        graph.restrict(graph.node(test.operand()), MISSING, outcomes);
      } else if (predicate instanceof Predicate.Compare comparison && comparison.isPlain()) {
        graph.restrict(
            graph.node(comparison.left()),
            graph.node(comparison.right()),
            Outcomes.of(comparison.operator()));
      }
    }
    return graph.isConsistent();
  }

  private int node(Operand operand) {
    int known = operands.indexOf(operand);
    if (known >= 0) {
      return known;
    }
    int node = operands.size();
    operands.add(operand);
    atMost[node] = new boolean[atMost.length];
    differ[node] = new boolean[atMost.length];
    atMost[node][MISSING] = true;
    if (operand.isLiteral()) {
      differ[node][MISSING] = true;
      for (int other = MISSING + 1; other < node; other++) {
        restrict(node, other, ConstantOrder.outcomes(operand, operands.get(other)));
      }
    }
    return node;
  }

  private void restrict(int left, int right, int outcomes) {
    atMost[left][right] |= (outcomes & Outcomes.GREATER) == 0;
    atMost[right][left] |= (outcomes & Outcomes.LESS) == 0;
    differ[left][right] |= Outcomes.isStrict(outcomes);
  }

  private boolean isConsistent() {
    int nodes = operands.size();
    for (int via = 0; via < nodes; via++) {
      atMost[via][via] = true;
      for (int from = 0; from < nodes; from++) {
        if (atMost[from][via]) {
          for (int to = 0; to < nodes; to++) {
            atMost[from][to] |= atMost[via][to];
          }
        }
      }
    }
    for (int left = 0; left < nodes; left++) {
      for (int right = 0; right < nodes; right++) {
        if (differ[left][right] && atMost[left][right] && atMost[right][left]) {
          return false;
        }
      }
    }
    return true;
  }
}
