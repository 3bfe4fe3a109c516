package org.rapidash.verify.eval;

import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Outcomes;

/** Settles the rows in which an operand is missing, and leaves the others to a test of values. */
final class MissingGuard implements Condition {
  private final Expression<?> left;
  private final Expression<?> right;
  private final Condition values;

  /** All ones if the condition is true where just those operands are missing. */
  private final long ifLeft;

  private final long ifBoth;
  private final long ifRight;

  private MissingGuard(Expression<?> left, Expression<?> right, int accepted, Condition values) {
    this.left = left;
    this.right = right;
    this.values = values;
    ifLeft = (accepted & Outcomes.GREATER) != 0 ? -1 : 0;
    ifBoth = (accepted & Outcomes.EQUAL) != 0 ? -1 : 0;
    ifRight = (accepted & Outcomes.LESS) != 0 ? -1 : 0;
  }

  /** For a test of one operand. */
  static Condition of(Expression<?> operand, boolean ifMissing, Condition values) {
    return new MissingGuard(operand, operand, ifMissing ? Outcomes.ANY : 0, values);
  }

  /** For a comparison. Unless it is skipped, missing equals itself and exceeds all else. */
  static Condition of(
      Expression<?> left,
      Operator operator,
      Expression<?> right,
      NullMode nulls,
      Condition values) {
    return new MissingGuard(
        left, right, nulls == NullMode.SKIP ? 0 : Outcomes.of(operator), values);
  }

  @Override
  public void keep(Frame frame, long[] rows) {
    Vector first = frame.get(left);
    Vector second = frame.get(right);
    if (!first.hasMissing && !second.hasMissing) {
      values.keep(frame, rows);
      return;
    }
    long[] settled = frame.mask(this);
    for (int word = 0; word < rows.length; word++) {
      long l = first.missing.words()[word];
      long r = second.missing.words()[word];
      settled[word] = rows[word] & ((l & ~r & ifLeft) | (l & r & ifBoth) | (r & ~l & ifRight));
      rows[word] &= ~(l | r);
    }
    values.keep(frame, rows);
    for (int word = 0; word < rows.length; word++) {
      rows[word] |= settled[word];
    }
  }
}
