package org.rapidash.constraint.sql;

import java.util.List;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;

/**
 * What the text of an operand tells of its type. A query is written without the table at hand, and
 * SQL computes on numbers and on times in different ways. Of two, the later one here prevails.
 */
enum TypeClue {
  /** Cells, and their sums and differences. */
  NONE,
  /** Text or truth values, on which nothing is computed. A quoted time looks the same. */
  TEXT,
  NUMBER,
  /** A time or a duration. */
  TIME;

  static TypeClue of(Operand operand) {
    if (operand instanceof Operand.Arithmetic arithmetic) {
      TypeClue inputs = of(arithmetic.inputs());
      if (arithmetic.operation().isSum()) {
        return inputs == TEXT ? TIME : inputs;
      }
      boolean isRatio =
          arithmetic.operation() == Operation.DIVIDE && of(arithmetic.right()) == TIME;
      return inputs == TIME && !isRatio ? TIME : NUMBER;
    }
    if (operand instanceof Operand.Call call) {
      return switch (call.function()) {
        case NEGATE, ABS, COALESCE -> of(call.arguments());
        case LOWER, UPPER, TRIM -> TEXT;
        default -> NUMBER;
      };
    }
    if (operand instanceof Operand.Cell) {
      return NONE;
    }
    return operand instanceof Operand.Numeral
        ? NUMBER
        : operand instanceof Operand.Interval ? TIME : TEXT;
  }

  /** For operands that have one type, or are added to each other. */
  static TypeClue of(List<Operand> operands) {
    TypeClue clue = NONE;
    boolean hasArithmetic = false;
    for (Operand operand : operands) {
      TypeClue next = of(operand);
      clue = next.compareTo(clue) > 0 ? next : clue;
      hasArithmetic |= operand instanceof Operand.Arithmetic;
    }
    return clue == TEXT && hasArithmetic ? TIME : clue;
  }
}
