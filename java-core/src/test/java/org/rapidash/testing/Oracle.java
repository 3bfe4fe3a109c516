package org.rapidash.testing;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Predicate;
import org.rapidash.verify.plan.Pair;

/** Judges rules by looking at every pair of rows. */
public record Oracle(Sheet sheet, NullMode nulls) {
  /** All violations, in the order of s and then t. */
  public List<Pair> violations(Constraint rule) {
    return violations(rule, Integer.MAX_VALUE);
  }

  public boolean holds(Constraint rule) {
    return violations(rule, 1).isEmpty();
  }

  private List<Pair> violations(Constraint rule, int limit) {
    List<Pair> pairs = new ArrayList<>();
    boolean rowRule = rule.isRowRule();
    for (int s = 0; s < sheet.rows(); s++) {
      int end = rowRule ? s + 1 : sheet.rows();
      for (int t = rowRule ? s : 0; t < end && pairs.size() < limit; t++) {
        if ((s == t) == rowRule && satisfies(rule, s, t)) {
          pairs.add(new Pair(s, t));
        }
      }
    }
    return pairs;
  }

  /** Whether two rows, which may be the same, satisfy all predicates. */
  public boolean satisfies(Constraint rule, int s, int t) {
    RowOracle rows = new RowOracle(sheet, nulls, s, t);
    for (Predicate predicate : rule.predicates()) {
      if (!rows.satisfies(predicate)) {
        return false;
      }
    }
    return true;
  }

  public static int compare(Object left, Object right) {
    if (left instanceof BigDecimal number) {
      return number.compareTo((BigDecimal) right);
    }
    return Arrays.compare(
        ((String) left).codePoints().toArray(), ((String) right).codePoints().toArray());
  }

  /**
   * The size of a smallest set of rows that meets every violation, or {@code cap} if it is more.
   */
  public static int fewestRemovals(List<Pair> violations, int cap) {
    if (violations.isEmpty() || cap == 0) {
      return 0;
    }
    int best = cap;
    for (int row : new int[] {violations.get(0).s(), violations.get(0).t()}) {
      List<Pair> rest = violations.stream().filter(p -> p.s() != row && p.t() != row).toList();
      best = Math.min(best, 1 + fewestRemovals(rest, best - 1));
    }
    return best;
  }
}
