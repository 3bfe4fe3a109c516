package org.rapidash.discover.space;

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

  /** Two sorts and a merge, over the given rows . Missing counts as a value. */
  public static CrossOutcomes of(
      Operands operands, boolean ordered, RowSet rows, Execution execution) {
    Encoding encoding = Encoder.encode(operands, ordered, execution);
    Sorter sorter = new Sorter(execution);
    Entries left = sorted(encoding.s(), rows, sorter);
    Entries right = sorted(encoding.t(), rows, sorter);
    CrossOutcomes outcomes = new CrossOutcomes();
    for (int from = 0, to, below = 0; from < left.size; from = to) {
      to = left.runEnd(from);
      while (below < right.size && right.keys[below] < left.keys[from]) {
        below++;
      }
      boolean tied = below < right.size && right.keys[below] == left.keys[from];
      int above = tied ? right.runEnd(below) : below;
      long run = (long) to - from;
      outcomes.counts[Comparison.GREATER] += run * below;
      outcomes.counts[Comparison.EQUAL] += run * (above - below);
      outcomes.counts[ordered ? Comparison.LESS : Comparison.GREATER] += run * (right.size - above);
    }
    return outcomes;
  }

  private static Entries sorted(Codes codes, RowSet rows, Sorter sorter) {
    Entries entries = new Entries(Entries.Layout.VALUES).resize(codes.rows());
    codes.read(0, codes.rows(), entries.keys);
    entries.retain(rows, 0);
    sorter.sort(entries);
    return entries;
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
