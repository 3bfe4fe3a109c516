package org.rapidash.verify.plan;

import org.rapidash.constraint.Operator;
import org.rapidash.table.Operands;

/** A predicate between a column of row s, on the left, and a column of row t. */
public record Link(Operands operands, Operator operator) {
  public boolean isOneColumn() {
    return operands.isOneColumn();
  }

  /** Whether it says of s and t what the other says of t and s. */
  boolean isMirrorOf(Link other) {
    return operands.isReverseOf(other.operands)
        && operator.accepts(-1) == other.operator.accepts(1)
        && operator.accepts(1) == other.operator.accepts(-1)
        && acceptsTies() == other.acceptsTies();
  }

  public boolean isInequality() {
    return operator.isInequality();
  }

  /** Whether equal values satisfy it. */
  public boolean acceptsTies() {
    return operator.accepts(0);
  }

  /** Whether it becomes {@code <} or {@code <=} only once both sides are inverted. */
  public boolean descends() {
    return operator == Operator.GT || operator == Operator.GE;
  }
}
