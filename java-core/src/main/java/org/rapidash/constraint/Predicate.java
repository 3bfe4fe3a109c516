package org.rapidash.constraint;

/** One condition of a rule. At least one operand is a cell; a null test has no right operand. */
public record Predicate(Operand left, Operator operator, Operand right) {
  /** Whether the predicate reads the given row. */
  public boolean reads(Side side) {
    return (left instanceof Operand.Cell first && first.side() == side)
        || (right instanceof Operand.Cell second && second.side() == side);
  }

  /** The same condition with a cell on the left, and with s there if it reads both rows. */
  public Predicate oriented() {
    boolean inOrder =
        left instanceof Operand.Cell cell && (cell.side() == Side.S || !reads(Side.S));
    return inOrder
        ? this
        : new Predicate(/* left= */ right, operator.flipped(), /* right= */ left);
  }
}
