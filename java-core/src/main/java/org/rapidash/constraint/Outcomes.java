package org.rapidash.constraint;

/** Sets of the outcomes that comparing two values can have, as bits. */
public final class Outcomes {
  public static final int LESS = 1;
  public static final int EQUAL = 2;
  public static final int GREATER = 4;
  public static final int UNEQUAL = LESS | GREATER;
  public static final int ANY = LESS | EQUAL | GREATER;

  /** The outcome when a missing value is skipped. It satisfies no operator. */
  public static final int MISSING = 8;

  private Outcomes() {}

  /** The outcomes that satisfy a comparing operator. */
  public static int of(Operator operator) {
    return (operator.accepts(-1) ? LESS : 0)
        | (operator.accepts(0) ? EQUAL : 0)
        | (operator.accepts(1) ? GREATER : 0);
  }

  /** The same outcomes, seen with the operands exchanged. */
  public static int flipped(int outcomes) {
    return (outcomes & ~UNEQUAL) | ((outcomes & LESS) << 2) | ((outcomes & GREATER) >> 2);
  }

  /** Whether it matters which operand comes first. */
  public static boolean isDirected(int outcomes) {
    return outcomes != flipped(outcomes);
  }

  public static boolean isStrict(int outcomes) {
    return (outcomes & EQUAL) == 0;
  }
}
