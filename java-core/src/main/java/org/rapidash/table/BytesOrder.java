package org.rapidash.table;

import java.util.ArrayDeque;
import java.util.Deque;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/** Sorts different byte strings seven bytes at a time, going deeper only among those that tie. */
final class BytesOrder {
  private record Tie(int from, int to, int depth) {}

  /** Ties up to this size are copied once and compared whole, however long their common start. */
  private static final int FEW = 16;

  private BytesOrder() {}

  /** For each row, how many rows are smaller. No two rows may be equal. */
  static int[] ranks(BytesColumn column, Execution execution) {
    int[] order = IntList.range(column.rows());
    Sorter sorter = new Sorter(execution);
    Entries entries = new Entries(Entries.Layout.VALUES);
    Slices few = new Slices();
    Deque<Tie> ties = new ArrayDeque<>();
    ties.push(new Tie(0, order.length, 0));
    while (!ties.isEmpty()) {
      execution.check();
      Tie tie = ties.pop();
      entries.resize(tie.to() - tie.from());
      System.arraycopy(order, tie.from(), entries.values, 0, entries.size);
      if (entries.size <= execution.threshold(FEW)) {
        keyByComparison(column, entries, few.clear());
      } else {
        keyByPrefix(column, entries, tie.depth(), execution);
      }
      sorter.sort(entries);
      System.arraycopy(entries.values, 0, order, tie.from(), entries.size);
      for (int from = 0, to; from < entries.size; from = to) {
        to = entries.runEnd(from);
        if (to - from > 1) {
          ties.push(new Tie(tie.from() + from, tie.from() + to, tie.depth() + Slices.PREFIX_BYTES));
        }
      }
    }
    int[] ranks = new int[order.length];
    for (int rank = 0; rank < order.length; rank++) {
      ranks[order[rank]] = rank;
    }
    return ranks;
  }

  private static void keyByPrefix(
      BytesColumn column, Entries entries, int depth, Execution execution) {
    execution.forRanges(
        entries.size,
        Slices::new,
        (value, from, to) -> {
          for (int i = from; i < to; i++) {
            entries.keys[i] = column.read(entries.values[i], 1, value).prefix(0, depth);
          }
        });
  }

  private static void keyByComparison(BytesColumn column, Entries entries, Slices values) {
    for (int i = 0; i < entries.size; i++) {
      column.append(entries.values[i], 1, values);
      entries.keys[i] = 0;
      for (int other = 0; other < i; other++) {
        entries.keys[values.compare(i, values, other) > 0 ? i : other]++;
      }
    }
  }
}
