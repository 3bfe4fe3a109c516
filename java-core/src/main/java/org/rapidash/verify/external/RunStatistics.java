package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.BitSet;
import java.util.stream.IntStream;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.Column;
import org.rapidash.table.Encoder;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/**
 * Rules out runs of old rows, such as Parquet's row groups, from bounds on their columns.
 *
 * <p>The bounds come as a history of two rows for each run: no value is less than the first, and
 * none greater than the second. A missing bound says nothing. Where missing values count as the
 * greatest, a run that may have one must lack its upper bound.
 */
final class RunStatistics {
  private final Inquiry inquiry;
  private final Relation bounds;

  private RunStatistics(Inquiry inquiry, Relation bounds) {
    this.inquiry = inquiry;
    this.bounds = bounds;
  }

  /** Adds the runs in which a row may violate the rule with a new one. */
  static void addRelevant(Inquiry inquiry, Relation bounds, Relation recent, BitSet relevant) {
    RunStatistics statistics = new RunStatistics(inquiry.serial(), bounds);
    for (int from = 0, to; from < recent.rows(); from = to) {
      to = Execution.end(from, inquiry.blockRows(), recent.rows());
      Relation batch = recent.slice(from, to - from);
      for (Side side : Side.values()) {
        BitSet possible = new BitSet();
        possible.set(0, bounds.rows() / 2);
        for (Join join : inquiry.joins()) {
          if (rises(join.operand(side))) {
            statistics.narrow(join, side, batch, possible);
          }
        }
        relevant.or(possible);
      }
    }
  }

  /** Whether bounds on a column give bounds on the operand. */
  private static boolean rises(Operand operand) {
    if (operand instanceof Operand.Arithmetic sum && sum.operation().isSum()) {
      return sum.right().isLiteral()
          ? rises(sum.left())
          : sum.operation() == Operation.ADD && sum.left().isLiteral() && rises(sum.right());
    }
    return operand instanceof Operand.Cell cell && !cell.column().equals(Operand.ROW_POSITION);
  }

  private void narrow(Join join, Side side, Relation batch, BitSet possible) {
    Operand opposite = join.operand(side.other());
    if (opposite.cells().stream().anyMatch(cell -> cell.column().equals(Operand.ROW_POSITION))) {
      return; // The new rows' numbers depend on the length of the history.
    }
    Execution execution = inquiry.execution();
    Column old = inquiry.evaluator(bounds).column(join.operand(side));
    Column recent = inquiry.evaluator(batch).column(opposite);
    Encoding codes = Encoder.encode(Operands.of(old, recent, execution), true, execution);
    long missing = codes.s().missingCode();
    long[] values =
        IntStream.range(0, batch.rows())
            .mapToLong(codes.t()::key)
            .filter(code -> code != missing || inquiry.nulls() == NullMode.VALUE)
            .sorted()
            .toArray();
    Operator operator = side == Side.S ? join.operator() : join.operator().flipped();
    for (int run = possible.nextSetBit(0); run >= 0; run = possible.nextSetBit(run + 1)) {
      long low = codes.s().key(2 * run);
      long high = codes.s().key(2 * run + 1);
      possible.set(run, admits(low == missing ? Long.MIN_VALUE : low, high, operator, values));
    }
  }

  /** Whether some code from low to high compares so with one of the sorted values. */
  private static boolean admits(long low, long high, Operator operator, long[] values) {
    if (values.length == 0) {
      return false;
    }
    if (operator == Operator.EQ) {
      int found = Arrays.binarySearch(values, low);
      int next = found >= 0 ? found : -found - 1;
      return next < values.length && values[next] <= high;
    }
    return operator.accepts(Long.compare(low, values[values.length - 1]))
        || operator.accepts(Long.compare(high, values[0]));
  }
}
