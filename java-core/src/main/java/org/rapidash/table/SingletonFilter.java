package org.rapidash.table;

import java.util.Arrays;
import org.rapidash.sort.Entries;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * Drops most entries whose key is alone in their group, before the groups are sorted. Near a key
 * that is almost all of them, and two passes without a branch cost far less than many small sorts.
 *
 * <p>Each entry is hashed with its group to a cell, and stays if another came there too. Where most
 * entries turn out to have company, the passes are left out. One thread uses each instance.
 */
final class SingletonFilter {
  private static final int CELL_BITS = 18;

  /** With more entries, too many share a cell by chance. */
  private static final int MAX_ENTRIES = 1 << (CELL_BITS - 2);

  /** Fewer entries do not pay for the cells. */
  private static final int MIN_ENTRIES = 1 << 12;

  private final int minEntries;

  /** Zero, one, or three for several. All are zero between calls. */
  private byte[] cells;

  private int[] cellOf = new int[0];
  private int[] groupOf = new int[0];
  private boolean areMany = true;

  SingletonFilter(Execution execution) {
    minEntries = execution.threshold(MIN_ENTRIES);
  }

  /** Notes how many of the last entries had company. */
  void note(int entries, int kept) {
    areMany = kept < entries / 2;
  }

  /** Thins the entries of some consecutive groups, and returns where each remaining group ends. */
  int[] drop(Entries entries, Partition base, int firstGroup, int endGroup) {
    int offset = base.start(firstGroup);
    int size = entries.size;
    if (!areMany || size < minEntries || size > MAX_ENTRIES) {
      int[] ends = new int[endGroup - firstGroup];
      for (int i = 0; i < ends.length; i++) {
        ends[i] = base.start(firstGroup + i + 1) - offset;
      }
      return ends;
    }
    if (cellOf.length < size) {
      cells = new byte[1 << CELL_BITS];
      cellOf = new int[2 * size];
      groupOf = new int[2 * size];
    }
    Arrays.fill(groupOf, 0, size, 0);
    for (int group = firstGroup + 1; group < endGroup; group++) {
      groupOf[base.start(group) - offset] = 1;
    }
    mark(entries.keys, size);
    entries.size = keep(entries.keys, entries.values, size);
    Arrays.fill(cells, (byte) 0);
    IntList ends = new IntList();
    for (int i = 1; i <= entries.size; i++) {
      if (i == entries.size || groupOf[i] != groupOf[i - 1]) {
        ends.add(i);
      }
    }
    return ends.toArray();
  }

  /** Also turns the marks at the groups' starts into their numbers. */
  private void mark(long[] keys, int size) {
    int group = 0;
    for (int i = 0; i < size; i++) {
      group += groupOf[i];
      groupOf[i] = group;
      int cell = (int) (Hashing.combine(group, keys[i]) >>> -CELL_BITS);
      cellOf[i] = cell;
      cells[cell] = (byte) ((cells[cell] << 1 | 1) & 3);
    }
  }

  private int keep(long[] keys, int[] values, int size) {
    int kept = 0;
    for (int i = 0; i < size; i++) {
      keys[kept] = keys[i];
      values[kept] = values[i];
      groupOf[kept] = groupOf[i];
      kept += cells[cellOf[i]] >> 1;
    }
    return kept;
  }
}
