package org.rapidash.discover.space;

import java.util.function.IntUnaryOperator;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.Codes;
import org.rapidash.table.Encoder;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;

/** How often each outcome arises between any value of one column and any value of another. */
public final class CrossOutcomes {
  private final long[] counts = new long[Comparison.MISSING];

  private CrossOutcomes() {}

  /** Two sorts and a merge, over the given rows. Missing counts as a value. */
  public static CrossOutcomes of(
      Operands operands, boolean ordered, RowSet rows, Execution execution) {
    return of(operands, ordered, rows, row -> 1, row -> 1, execution);
  }

  /** The same over all that was counted, at the cost of the distinct values alone. */
  public static CrossOutcomes of(
      ValueCounts left, ValueCounts right, boolean ordered, Execution execution) {
    Operands operands = Operands.of(left.values, right.values, execution);
    return of(operands, ordered, RowSet.ALL, i -> left.counts[i], i -> right.counts[i], execution);
  }

  private static CrossOutcomes of(
      Operands operands,
      boolean ordered,
      RowSet rows,
      IntUnaryOperator leftWeights,
      IntUnaryOperator rightWeights,
      Execution execution) {
    Encoding encoding = Encoder.encode(operands, ordered, execution);
    Sorter sorter = new Sorter(execution);
    Entries left = sorted(encoding.s(), leftWeights, rows, sorter);
    Entries right = sorted(encoding.t(), rightWeights, rows, sorter);
    CrossOutcomes outcomes = new CrossOutcomes();
    long all = weight(right, 0, right.size);
    long below = 0;
    for (int from = 0, to, at = 0; from < left.size; from = to) {
      to = left.runEnd(from);
      while (at < right.size && right.keys[at] < left.keys[from]) {
        below += right.values[at++];
      }
      boolean isTied = at < right.size && right.keys[at] == left.keys[from];
      long tied = isTied ? weight(right, at, right.runEnd(at)) : 0;
      long run = weight(left, from, to);
      outcomes.counts[Comparison.GREATER] += run * below;
      outcomes.counts[Comparison.EQUAL] += run * tied;
      outcomes.counts[ordered ? Comparison.LESS : Comparison.GREATER] += run * (all - below - tied);
    }
    return outcomes;
  }

  private static Entries sorted(Codes codes, IntUnaryOperator weights, RowSet rows, Sorter sorter) {
    Entries entries = new Entries(Entries.Layout.VALUES).resize(codes.rows());
    codes.read(0, codes.rows(), entries.keys);
    for (int row = 0; row < entries.size; row++) {
      entries.values[row] = weights.applyAsInt(row);
    }
    entries.retain(rows, 0);
    sorter.sort(entries);
    return entries;
  }

  private static long weight(Entries entries, int from, int to) {
    long sum = 0;
    for (int i = from; i < to; i++) {
      sum += entries.values[i];
    }
    return sum;
  }

  /** The pairs with any outcome in the mask. */
  public long count(int outcomes) {
    long count = 0;
    for (int outcome = 0; outcome < counts.length; outcome++) {
      count += (outcomes >> outcome & 1) * counts[outcome];
    }
    return count;
  }
}
