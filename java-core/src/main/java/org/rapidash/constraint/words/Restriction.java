package org.rapidash.constraint.words;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Analysis;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.Predicate;

/**
 * A rule on pairs, seen as a simpler one that holds among some of the rows.
 *
 * @param condition what both rows must meet, said of s; empty unless the rule asks the same of both
 * @param rest the other predicates
 */
record Restriction(List<Predicate> condition, List<Predicate> rest) {
  static Restriction of(Constraint rule) {
    Analysis analysis = rule.analysis();
    List<Predicate> onS = analysis.sFilters();
    if (onS.isEmpty()
        || analysis.joins().isEmpty()
        || !new Constraint(onS).equals(new Constraint(analysis.tFilters()))) {
      return new Restriction(List.of(), rule.predicates());
    }
    List<Predicate> across = new ArrayList<>();
    for (Join join : analysis.joins()) {
      across.add(join.written());
    }
    return new Restriction(onS, across);
  }

  /** Whether a predicate sets an expression of one row against the same of the other. */
  static boolean isMirrored(Predicate predicate) {
    return predicate instanceof Predicate.Compare comparison
        && comparison.left().swapped().equals(comparison.right());
  }
}
