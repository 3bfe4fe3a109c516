package org.rapidash.constraint.words;

import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.Compare;

/** Two comparisons that bound one value from both sides. Each has the lesser side on its left. */
record Range(Compare lower, Compare upper) {
  /** The range that the parts at this index and the next make, if they do. */
  static Optional<Range> at(List<Predicate> parts, int index) {
    if (index + 1 < parts.size()
        && parts.get(index) instanceof Compare first
        && parts.get(index + 1) instanceof Compare second
        && isBound(first)
        && isBound(second)) {
      Range given = new Range(ascending(first), ascending(second));
      Range reversed = new Range(/* lower= */ given.upper, /* upper= */ given.lower);
      return given.meets()
          ? Optional.of(given)
          : reversed.meets() ? Optional.of(reversed) : Optional.empty();
    }
    return Optional.empty();
  }

  private static boolean isBound(Compare comparison) {
    return comparison.operator().isInequality() && comparison.within() == null;
  }

  /** The same comparison, not written with {@code >} or {@code >=}. */
  static Compare ascending(Compare comparison) {
    Operator operator = comparison.operator();
    return operator == Operator.GT || operator == Operator.GE ? comparison.flipped() : comparison;
  }

  private boolean meets() {
    return lower.right().equals(upper.left()) && !value().isConstant();
  }

  Operand value() {
    return upper.left();
  }
}
