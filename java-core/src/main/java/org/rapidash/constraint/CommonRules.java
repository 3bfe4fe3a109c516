package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import org.rapidash.support.Failure;

/** The rules that people ask for most, without writing a negation. */
public final class CommonRules {
  private CommonRules() {}

  /** No two rows agree on all the columns. */
  public static Constraint unique(List<String> columns) {
    if (columns.isEmpty()) {
      throw Failure.constraint("a key needs at least one column.");
    }
    return within(columns);
  }

  /** Rows that agree on {@code columns} agree on {@code column}. With none, it is constant. */
  public static Constraint determines(List<String> columns, String column) {
    return within(columns, across(column, Operator.NE, column));
  }

  /** Within each group, y never falls as x rises, or never rises. Ties in x are free. */
  public static Constraint monotone(String x, String y, List<String> within, boolean decreasing) {
    return within(
        within, across(x, Operator.LT, x), across(y, decreasing ? Operator.LT : Operator.GT, y));
  }

  /** Within each group, the half-open intervals from start to end do not overlap. */
  public static Constraint noOverlap(String start, String end, List<String> within) {
    Predicate startsBeforeEnd = across(start, Operator.LT, end);
    return within(within, startsBeforeEnd, startsBeforeEnd.swapped());
  }

  private static Constraint within(List<String> groups, Predicate... rest) {
    List<Predicate> predicates = new ArrayList<>();
    for (String column : new LinkedHashSet<>(groups)) {
      predicates.add(across(column, Operator.EQ, column));
    }
    predicates.addAll(List.of(rest));
    Constraint.requireFewPredicates(predicates.size());
    return new Constraint(predicates);
  }

  private static Predicate across(String inS, Operator operator, String inT) {
    return new Predicate.Compare(
        new Operand.Cell(Side.S, inS), operator, new Operand.Cell(Side.T, inT));
  }
}
