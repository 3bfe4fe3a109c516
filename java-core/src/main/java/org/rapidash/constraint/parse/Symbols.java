package org.rapidash.constraint.parse;

import java.util.Optional;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;

/** The spellings that our form shares with those of other tools. */
final class Symbols {
  private Symbols() {}

  static boolean takeConjunction(Cursor cursor) {
    return cursor.takeKeyword("and")
        || cursor.take("∧")
        || cursor.take("^")
        || cursor.take("&&")
        || cursor.take("&");
  }

  static Optional<Operator> takeOperator(Cursor cursor) {
    if (cursor.take("==") || cursor.take("=")) {
      return Optional.of(Operator.EQ);
    }
    if (cursor.take("!=") || cursor.take("<>") || cursor.take("≠")) {
      return Optional.of(Operator.NE);
    }
    if (cursor.take("<=") || cursor.take("≤")) {
      return Optional.of(Operator.LE);
    }
    if (cursor.take(">=") || cursor.take("≥")) {
      return Optional.of(Operator.GE);
    }
    if (cursor.take("<")) {
      return Optional.of(Operator.LT);
    }
    return cursor.take(">") ? Optional.of(Operator.GT) : Optional.empty();
  }

  static Optional<Predicate> takeNullTest(Cursor cursor, Operand operand) {
    if (!cursor.takeKeyword("is")) {
      return Optional.empty();
    }
    boolean negated = cursor.takeKeyword("not");
    if (!cursor.takeKeyword("null")) {
      throw cursor.error(
          cursor.word().equalsIgnoreCase("unique")
              ? "write a key as unique(id)."
              : negated
                  ? "write 'is not null' to ask for a value, or != to compare values."
                  : "write 'is null' for a missing value, or == to compare values.");
    }
    return Optional.of(new Predicate.IsNull(operand, negated));
  }
}
