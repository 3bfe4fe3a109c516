package org.rapidash.verify.external;

import java.util.Arrays;
import java.util.BitSet;
import java.util.List;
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
  /** The most pairs of a run and a new row to try one by one. It takes about a second. */
  private static final long MAX_TRIALS = 1L << 28;

  private RunStatistics() {}

  /** Adds the runs in which a row may violate the rule with a new one. */
  static void addRelevant(Inquiry inquiry, Relation bounds, Relation recent, BitSet relevant) {
    int runs = bounds.rows() / 2;
    boolean triesRows = (long) runs * recent.rows() <= MAX_TRIALS;
    for (int from = 0, to; from < recent.rows(); from = to) {
      to = Execution.end(from, inquiry.blockRows(), recent.rows());
      Relation batch = recent.slice(from, to - from);
      for (Side side : Side.values()) {
        List<BoundedJoin> joins =
            inquiry.joins().stream()
                .filter(join -> rises(join.operand(side)) && !readsPosition(join))
                .map(join -> new BoundedJoin(inquiry.serial(), join, side, bounds, batch))
                .toList();
        for (int run = relevant.nextClearBit(0); run < runs; run = relevant.nextClearBit(run + 1)) {
          inquiry.execution().check();
          relevant.set(run, mayMeet(joins, run, triesRows ? batch.rows() : 0));
        }
      }
    }
  }

  /** Whether each join admits some new row, and one of so many rows, if any, suits them all. */
  private static boolean mayMeet(List<BoundedJoin> joins, int run, int triedRows) {
    if (!joins.stream().allMatch(join -> join.admitsAny(run))) {
      return false;
    }
    for (int row = 0; row < triedRows && joins.size() > 1; row++) {
      int passed = 0;
      while (passed < joins.size() && joins.get(passed).admits(run, row)) {
        passed++;
      }
      if (passed == joins.size()) {
        return true;
      }
    }
    return triedRows == 0 || joins.size() < 2;
  }

  /** Row numbers depend on the length of the history, which the bounds do not have. */
  private static boolean readsPosition(Join join) {
    return join.written().cells().stream()
        .anyMatch(cell -> cell.column().equals(Operand.ROW_POSITION));
  }

  /** Whether bounds on a column give bounds on the operand. */
  private static boolean rises(Operand operand) {
    if (operand instanceof Operand.Arithmetic sum && sum.operation().isSum()) {
      return sum.right().isLiteral()
          ? rises(sum.left())
          : sum.operation() == Operation.ADD && sum.left().isLiteral() && rises(sum.right());
    }
    return operand instanceof Operand.Cell;
  }

  /** One join, with the runs' bounds on one side and the new rows on the other. */
  private static final class BoundedJoin {
    private final Operator operator;
    private final Encoding codes;
    private final boolean skipsMissing;

    /** The codes of the new rows that can satisfy the join. */
    private final long[] sorted;

    BoundedJoin(Inquiry inquiry, Join join, Side side, Relation bounds, Relation batch) {
      Execution execution = inquiry.execution();
      Column old = inquiry.evaluator(bounds).column(join.operand(side));
      Column recent = inquiry.evaluator(batch).column(join.operand(side.other()));
      operator = side == Side.S ? join.operator() : join.operator().flipped();
      codes = Encoder.encode(Operands.of(old, recent, execution), true, execution);
      skipsMissing = inquiry.nulls() == NullMode.SKIP;
      sorted =
          IntStream.range(0, batch.rows())
              .mapToLong(codes.t()::key)
              .filter(this::counts)
              .sorted()
              .toArray();
    }

    private boolean counts(long code) {
      return !skipsMissing || code != codes.t().missingCode();
    }

    private long low(int run) {
      long code = codes.s().key(2 * run);
      return code == codes.s().missingCode() ? Long.MIN_VALUE : code;
    }

    private long high(int run) {
      return codes.s().key(2 * run + 1);
    }

    boolean admits(int run, int row) {
      long code = codes.t().key(row);
      return counts(code) && admitsBetween(run, code, code);
    }

    boolean admitsAny(int run) {
      if (operator != Operator.EQ) {
        return sorted.length > 0 && admitsBetween(run, sorted[0], sorted[sorted.length - 1]);
      }
      int found = Arrays.binarySearch(sorted, low(run));
      int next = found >= 0 ? found : -found - 1;
      return next < sorted.length && sorted[next] <= high(run);
    }

    private boolean admitsBetween(int run, long least, long greatest) {
      int lowest = Long.compare(low(run), greatest);
      int highest = Long.compare(high(run), least);
      return operator.accepts(lowest) || operator.accepts(highest) || (lowest < 0 && highest > 0);
    }
  }
}
