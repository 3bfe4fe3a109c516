package org.rapidash.constraint;

/** A comparison of two operands, or a test of one for a missing value. */
public enum Operator {
  EQ("=="),
  NE("!="),
  LT("<"),
  LE("<="),
  GT(">"),
  GE(">="),
  IS_NULL("is null"),
  NOT_NULL("is not null");

  private final String symbol;

  Operator(String symbol) {
    this.symbol = symbol;
  }

  public String symbol() {
    return symbol;
  }

  public boolean isNullTest() {
    return this == IS_NULL || this == NOT_NULL;
  }

  /** Whether the operator needs its operands' order, beyond their equality. */
  public boolean isInequality() {
    return this == LT || this == LE || this == GT || this == GE;
  }

  /** The operator that says the same with its operands exchanged. */
  public Operator flipped() {
    return switch (this) {
      case LT -> GT;
      case LE -> GE;
      case GT -> LT;
      case GE -> LE;
      default -> this;
    };
  }

  /** Whether operands that compare as {@code order} (negative, zero, positive) satisfy this. */
  public boolean accepts(int order) {
    return switch (this) {
      case EQ -> order == 0;
      case NE -> order != 0;
      case LT -> order < 0;
      case LE -> order <= 0;
      case GT -> order > 0;
      case GE -> order >= 0;
      case IS_NULL, NOT_NULL -> throw new IllegalStateException(this + " compares nothing");
    };
  }
}
