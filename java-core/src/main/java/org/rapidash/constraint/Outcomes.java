package org.rapidash.constraint;

/** Sets of the outcomes that comparing two values can have, as bits. */
public final class Outcomes {
  /** Where each outcome's bit is, for those who count or pack single outcomes. */
  public static final int GREATER_INDEX = 0;

  public static final int EQUAL_INDEX = 1;
  public static final int LESS_INDEX = 2;
  public static final int MISSING_INDEX = 3;

  public static final int GREATER = 1 << GREATER_INDEX;
  public static final int EQUAL = 1 << EQUAL_INDEX;
  public static final int LESS = 1 << LESS_INDEX;
  public static final int UNEQUAL = LESS | GREATER;
  public static final int ANY = LESS | EQUAL | GREATER;

  /** The outcome when a missing value is skipped. It satisfies no operator. */
  public static final int MISSING = 1 << MISSING_INDEX;

  private Outcomes() {}

  /** The outcomes that satisfy a comparing operator. */
  public static int of(Operator operator) {
    return (operator.accepts(-1) ? LESS : 0)
        | (operator.accepts(0) ? EQUAL : 0)
        | (operator.accepts(1) ? GREATER : 0);
  }

  /** The operator that accepts just these outcomes, which are neither none nor all. */
  public static Operator operator(int outcomes) {
    return switch (outcomes) {
      case EQUAL -> Operator.EQ;
      case UNEQUAL -> Operator.NE;
      case LESS -> Operator.LT;
      case LESS | EQUAL -> Operator.LE;
      case GREATER -> Operator.GT;
      case GREATER | EQUAL -> Operator.GE;
      default -> throw new IllegalArgumentException("no operator accepts " + outcomes);
    };
  }

  /** The same outcomes, seen with the operands exchanged. */
  public static int flipped(int outcomes) {
    return (outcomes & ~UNEQUAL) | ((outcomes & LESS) >> 2) | ((outcomes & GREATER) << 2);
  }

  /** Whether it matters which operand comes first. */
  public static boolean isDirected(int outcomes) {
    return outcomes != flipped(outcomes);
  }

  public static boolean isStrict(int outcomes) {
    return (outcomes & EQUAL) == 0;
  }
}
