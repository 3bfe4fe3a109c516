package org.rapidash.discover.space;

import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Outcomes;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/**
 * Two cells that a predicate may compare. A pair of rows gives it one outcome, and an operator is
 * known by the outcomes that it forbids, as a set of {@link Outcomes}.
 *
 * @param twin the number of the comparison that this becomes when s and t are exchanged
 */
public record Comparison(Operand.Cell left, Operand.Cell right, boolean ordered, int twin) {
  /** Without an order, this stands for any two different values. */
  public static final int GREATER = Outcomes.GREATER_INDEX;

  public static final int EQUAL = Outcomes.EQUAL_INDEX;
  public static final int LESS = Outcomes.LESS_INDEX;

  /** A skipped missing value, which satisfies no operator. */
  public static final int MISSING = Outcomes.MISSING_INDEX;

  /** The mask of all outcomes that values can have. */
  public int outcomes() {
    return ordered ? Outcomes.ANY : Outcomes.GREATER | Outcomes.EQUAL;
  }

  /** Whether it reads both rows. */
  public boolean isLink() {
    return left.side() != right.side();
  }

  public Operator operator(int forbidden) {
    boolean forbidsUnequal = !ordered && forbidden == Outcomes.GREATER;
    return forbidsUnequal ? Operator.EQ : Outcomes.operator(Outcomes.ANY & ~forbidden);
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

  /** The outcome for rows s and t, from their codes. */
  public int outcome(Encoding codes, NullMode nulls, int s, int t) {
    long first = codes.s().key(left.side() == Side.S ? s : t);
    long second = codes.t().key(right.side() == Side.S ? s : t);
    return nulls == NullMode.SKIP && Math.max(first, second) == codes.s().missingCode()
        ? MISSING
        : outcomeOf(Long.compare(first, second));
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
