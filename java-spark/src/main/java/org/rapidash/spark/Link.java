package org.rapidash.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.RuleErrors;

/** A predicate between a column of row s, on the left, and a column of row t, by their names. */
record Link(String s, Operator operator, String t) implements Serializable {
  static List<Link> of(Constraint rule) {
    List<Link> links = new ArrayList<>();
    for (Join join : rule.analysis().joins()) {
      if (!(join.s() instanceof Operand.Cell s && join.t() instanceof Operand.Cell t)) {
        throw RuleErrors.at(
            rule,
            join.written(),
            "Spark cannot compute across two rows. Add the expression as a column.");
      }
      links.add(new Link(s.column(), join.operator(), t.column()));
    }
    return links;
  }

  /** The rule's equalities, in an order that does not depend on how it was written. */
  static List<Link> equalities(Constraint rule) {
    return of(rule).stream()
        .filter(link -> link.operator == Operator.EQ)
        .distinct()
        .sorted(Comparator.comparing(Link::s).thenComparing(Link::t))
        .toList();
  }

  /** The column whose ranges best tell the rule's rows apart, or null if there is none. */
  static String ranged(Constraint rule) {
    return of(rule).stream()
        .filter(link -> link.operator != Operator.EQ)
        .min(Comparator.comparing(link -> !link.operator.isInequality()))
        .map(Link::s)
        .orElse(null);
  }
}
