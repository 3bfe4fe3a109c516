package org.rapidash.audit;

import java.util.Optional;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operand.Arithmetic;
import org.rapidash.constraint.Operand.Call;
import org.rapidash.constraint.Operation;

/** Solves an equation for a column that stands in it once. */
final class Inversion {
  private Inversion() {}

  static Optional<Operand> solve(Operand left, Operand right, String column) {
    if (uses(left, column) + uses(right, column) != 1) {
      return Optional.empty();
    }
    return uses(left, column) == 1 ? isolate(left, right, column) : isolate(right, left, column);
  }

  private static long uses(Operand operand, String column) {
    return operand.cells().stream().filter(cell -> cell.column().equals(column)).count();
  }

  private static Optional<Operand> isolate(Operand side, Operand value, String column) {
    if (side instanceof Arithmetic sum) {
      return uses(sum.left(), column) == 1
          ? forLeft(sum, value).flatMap(inner -> isolate(sum.left(), inner, column))
          : forRight(sum, value).flatMap(inner -> isolate(sum.right(), inner, column));
    }
    if (side instanceof Call call) {
      return undo(call.function(), value)
          .flatMap(inner -> isolate(call.arguments().get(0), inner, column));
    }
    return Optional.of(value);
  }

  private static Optional<Operand> forLeft(Arithmetic side, Operand value) {
    Operand other = side.right();
    return switch (side.operation()) {
      case ADD -> of(value, Operation.SUBTRACT, other);
      case SUBTRACT -> of(value, Operation.ADD, other);
      case MULTIPLY -> of(value, Operation.DIVIDE, other);
      case DIVIDE -> of(value, Operation.MULTIPLY, other);
      case POWER ->
          of(
              value,
              Operation.POWER,
              new Arithmetic(Operand.Numeral.of(1), Operation.DIVIDE, other));
      case REMAINDER -> Optional.empty();
    };
  }

  private static Optional<Operand> forRight(Arithmetic side, Operand value) {
    Operand other = side.left();
    return switch (side.operation()) {
      case ADD -> of(value, Operation.SUBTRACT, other);
      case SUBTRACT -> of(other, Operation.SUBTRACT, value);
      case MULTIPLY -> of(value, Operation.DIVIDE, other);
      case DIVIDE -> of(other, Operation.DIVIDE, value);
      case POWER -> of(Call.of(Function.LN, value), Operation.DIVIDE, Call.of(Function.LN, other));
      case REMAINDER -> Optional.empty();
    };
  }

  /** Rounding is undone by nothing: the value itself is one of those that it could have been. */
  private static Optional<Operand> undo(Function function, Operand value) {
    return switch (function) {
      case NEGATE -> Optional.of(Call.of(Function.NEGATE, value));
      case ROUND -> Optional.of(value);
      case SQRT -> of(value, Operation.MULTIPLY, value);
      case LN -> Optional.of(Call.of(Function.EXP, value));
      case LOG10 -> of(Operand.Numeral.of(10), Operation.POWER, value);
      case EXP -> Optional.of(Call.of(Function.LN, value));
      default -> Optional.empty();
    };
  }

  private static Optional<Operand> of(Operand left, Operation operation, Operand right) {
    return Optional.of(new Arithmetic(left, operation, right));
  }
}
