package org.rapidash.constraint;

import java.util.Objects;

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
    return inOrder ? this : flipped();
  }

  /** The same condition on the other rows: s for t, and t for s. */
  public Predicate swapped() {
    return new Predicate(swap(left), operator, swap(right));
  }

  /** The same condition with its operands exchanged. */
  Predicate flipped() {
    return operator.isNullTest()
        ? this
        : new Predicate(/* left= */ right, operator.flipped(), /* right= */ left);
  }

  private static Operand swap(Operand operand) {
    return operand instanceof Operand.Cell cell
        ? new Operand.Cell(cell.side().other(), cell.column())
        : operand;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Predicate predicate
        && operator == predicate.operator
        && left.equals(predicate.left)
        && Objects.equals(right, predicate.right);
  }

  @Override
  public int hashCode() {
    return (31 * left.hashCode() + operator.symbol().hashCode()) * 31 + Objects.hashCode(right);
  }

  @Override
  public String toString() {
    String start = RuleText.of(left) + " " + operator.symbol();
    return operator.isNullTest() ? start : start + " " + RuleText.of(right);
  }
}
