package org.rapidash.constraint;

/** Sets of the outcomes that comparing two values can have, as bits. */
final class Outcomes {
  static final int LESS = 1;
  static final int EQUAL = 2;
  static final int GREATER = 4;
  static final int UNEQUAL = LESS | GREATER;
  static final int ANY = LESS | EQUAL | GREATER;

  /** The outcome when a missing value is skipped. It satisfies no operator. */
  static final int MISSING = 8;

  private Outcomes() {}

  /** The outcomes that satisfy a comparing operator. */
  static int of(Operator operator) {
    return (operator.accepts(-1) ? LESS : 0)
        | (operator.accepts(0) ? EQUAL : 0)
        | (operator.accepts(1) ? GREATER : 0);
  }

  /** The same outcomes, seen with the operands exchanged. */
  static int flipped(int outcomes) {
    return (outcomes & ~UNEQUAL) | ((outcomes & LESS) << 2) | ((outcomes & GREATER) >> 2);
  }

  /** Whether it matters which operand comes first. */
  static boolean isDirected(int outcomes) {
    return outcomes != flipped(outcomes);
  }

  static boolean isStrict(int outcomes) {
    return (outcomes & EQUAL) == 0;
  }
}
