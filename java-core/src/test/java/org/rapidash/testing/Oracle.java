package org.rapidash.testing;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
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
      for (int t = 0; t < sheet.rows() && pairs.size() < limit; t++) {
        if ((s == t) == rowRule && satisfies(rule, s, t)) {
          pairs.add(new Pair(s, t));
        }
      }
    }
    return pairs;
  }

  /** Whether two rows, which may be the same, satisfy all predicates. */
  public boolean satisfies(Constraint rule, int s, int t) {
    for (Predicate predicate : rule.predicates()) {
      if (!satisfies(predicate, s, t)) {
        return false;
      }
    }
    return true;
  }

  private boolean satisfies(Predicate given, int s, int t) {
    if (given instanceof Predicate.IsNull test) {
      return (value(test.operand(), s, t) == null) != test.isNegated();
    }
    Predicate.Compare predicate = (Predicate.Compare) given;
    Operator operator = predicate.operator();
    Object left = value(predicate.left(), s, t);
    Object right = value(predicate.right(), s, t);
    if (left == null || right == null) {
      return nulls == NullMode.VALUE
          && operator.accepts(Boolean.compare(left == null, right == null));
    }
    return operator.accepts(compare(left, right));
  }

  public static int compare(Object left, Object right) {
    if (left instanceof BigDecimal number) {
      return number.compareTo((BigDecimal) right);
    }
    return Arrays.compare(
        ((String) left).codePoints().toArray(), ((String) right).codePoints().toArray());
  }

  private Object value(Operand operand, int s, int t) {
    if (operand instanceof Operand.Cell cell) {
      return sheet.value(cell.column(), cell.side() == Side.S ? s : t);
    }
    return operand instanceof Operand.Text text
        ? text.value()
        : ((Operand.Numeral) operand).value();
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
