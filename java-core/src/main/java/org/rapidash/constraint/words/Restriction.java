package org.rapidash.constraint.words;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;

/**
 * A rule on pairs, seen as a simpler one that holds among some of the rows.
 *
 * @param condition what both rows must meet, said of s; empty unless the rule asks the same of both
 * @param rest the other predicates
 */
record Restriction(List<Predicate> condition, List<Predicate> rest) {
  static Restriction of(Constraint rule) {
    List<Predicate> onS = new ArrayList<>();
    List<Predicate> onT = new ArrayList<>();
    List<Predicate> across = new ArrayList<>();
    for (Predicate predicate : rule.predicates()) {
      (predicate.crossesRows() ? across : predicate.reads(Side.S) ? onS : onT).add(predicate);
    }
    boolean alike =
        !across.isEmpty() && !onS.isEmpty() && new Constraint(onS).equals(new Constraint(onT));
    return alike ? new Restriction(onS, across) : new Restriction(List.of(), rule.predicates());
  }

  /** Whether a predicate sets an expression of one row against the same of the other. */
  static boolean isMirrored(Predicate predicate) {
    return predicate instanceof Predicate.Compare comparison
        && comparison.left().swapped().equals(comparison.right());
  }
}
