package org.rapidash.discover.space;

import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/**
 * Two cells that a predicate may compare. A pair of rows gives it one outcome, and an operator is
 * known by the outcomes that it forbids, as a mask with one bit for each.
 *
 * @param twin the number of the comparison that this becomes when s and t are exchanged
 */
public record Comparison(Operand.Cell left, Operand.Cell right, boolean ordered, int twin) {
  /** Without an order, this stands for any two different values. */
  public static final int GREATER = 0;

  public static final int EQUAL = 1;
  public static final int LESS = 2;

  /** A skipped missing value, which satisfies no operator. */
  public static final int MISSING = 3;

  /** The mask of all outcomes that values can have. */
  public int outcomes() {
    return ordered ? 0b111 : 0b011;
  }

  /** Whether it reads both rows. */
  public boolean isLink() {
    return left.side() != right.side();
  }

  public Operator operator(int forbidden) {
    return switch (forbidden) {
      case 1 << GREATER -> ordered ? Operator.LE : Operator.EQ;
      case 1 << EQUAL -> Operator.NE;
      case 1 << LESS -> Operator.GE;
      case 1 << GREATER | 1 << EQUAL -> Operator.LT;
      case 1 << GREATER | 1 << LESS -> Operator.EQ;
      case 1 << EQUAL | 1 << LESS -> Operator.GT;
      default -> throw new IllegalArgumentException("no operator forbids " + forbidden);
    };
  }

  public Predicate predicate(int forbidden) {
    return new Predicate.Compare(left, operator(forbidden), right);
  }

  /** What an outcome becomes, on the twin, when s and t are exchanged. */
  public int swapped(int outcome) {
    return ordered && isLink() ? LESS - outcome : outcome;
  }

  public Operands operands(Relation table, Execution execution) {
    return table.operands(left.column(), right.column(), execution);
  }

  public int outcomeOf(int order) {
    return order == 0 ? EQUAL : order < 0 && ordered ? LESS : GREATER;
  }

  /** The outcome for rows s and t, straight from the values. */
  public int outcome(Operands operands, NullMode nulls, int s, int t) {
    int leftRow = left.side() == Side.S ? s : t;
    int rightRow = right.side() == Side.S ? s : t;
    boolean leftMissing = operands.s().isMissing(leftRow);
    boolean rightMissing = operands.t().isMissing(rightRow);
    if (leftMissing || rightMissing) {
      return nulls == NullMode.SKIP
          ? MISSING
          : outcomeOf(Boolean.compare(leftMissing, rightMissing));
    }
    return outcomeOf(operands.compare(leftRow, rightRow));
  }
}
