package org.rapidash.constraint;

import java.util.Optional;

/**
 * A comparison of an operand of row s, on the left, with one of row t. Both are spelled on s, so
 * they are equal where an expression is compared with itself.
 *
 * @param written the predicate as the rule has it
 */
public record Join(Operand s, Operator operator, Operand t, Predicate written) {
  static Join of(Predicate.Compare written) {
    Predicate.Compare oriented = written.oriented();
    return new Join(oriented.left(), oriented.operator(), oriented.right().on(Side.S), written);
  }

  public Operand operand(Side side) {
    return side == Side.S ? s : t;
  }

  public boolean isEquality() {
    return operator == Operator.EQ;
  }

  /** The column that it compares with itself, if that is what it does. */
  public Optional<String> ownColumn() {
    return s instanceof Operand.Cell cell && s.equals(t)
        ? Optional.of(cell.column())
        : Optional.empty();
  }
}
