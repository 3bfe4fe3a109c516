package org.rapidash.table;

import java.util.Arrays;
import org.rapidash.support.Cache;
import org.rapidash.support.IntList;

/**
 * Rows in groups that agree on some equalities. Groups that hold no pair are left out.
 *
 * <p>In a one-sided partition each entry is a row that may stand for s and for t. An equality
 * between two different columns makes it two-sided: a row then has an entry as s, and an inverted
 * one as t, which may lie in different groups. Within a group the s entries come first, and the
 * rows of each side ascend.
 */
public final class Partition implements Cache.Sized {
  private final int[] entries;
  private final int[] starts;
  private final boolean twoSided;
  private volatile long pairs;

  /** {@code starts} has one more element than there are groups. */
  Partition(int[] entries, int[] starts, boolean twoSided) {
    this.entries = entries;
    this.starts = starts;
    this.twoSided = twoSided;
    assert isWellFormed();
  }

  /** Each group holds a pair, and has its s entries first and each side's rows ascending. */
  private boolean isWellFormed() {
    for (int group = 0; group < groups(); group++) {
      int firstT = twoSided ? firstT(group) : starts[group + 1];
      for (int i = starts[group] + 1; i < starts[group + 1]; i++) {
        if ((entries[i] < 0) != (i >= firstT)
            || (i != firstT && row(entries[i - 1]) >= row(entries[i]))) {
          return false;
        }
      }
      if (starts[group + 1] - starts[group] < 2) {
        return false;
      }
    }
    return starts[0] == 0;
  }

  static Partition whole(int rows) {
    return new Partition(IntList.range(rows), rows < 2 ? new int[1] : new int[] {0, rows}, false);
  }

  /** The row of an entry of either side. */
  public static int row(int entry) {
    return entry ^ (entry >> 31);
  }

  public int[] entries() {
    return entries;
  }

  public boolean isTwoSided() {
    return twoSided;
  }

  public int groups() {
    return starts.length - 1;
  }

  /** Where a group starts among the entries, or for {@link #groups} where the last one ends. */
  public int start(int group) {
    return starts[group];
  }

  /** Where the entries that may stand for t start in a group. */
  public int firstT(int group) {
    int first = starts[group];
    while (twoSided && first < starts[group + 1] && entries[first] >= 0) {
      first++;
    }
    return first;
  }

  /** The ordered pairs within the groups, those of a row with itself included. */
  public long pairs() {
    long sum = pairs;
    if (sum == 0) {
      for (int group = 0; group < groups(); group++) {
        int tSize = starts[group + 1] - firstT(group);
        sum += (long) tSize * (twoSided ? starts[group + 1] - starts[group] - tSize : tSize);
      }
      pairs = sum;
    }
    return sum;
  }

  /** The number of entries in all groups. */
  public int size() {
    return starts[groups()];
  }

  /**
   * Cuts the groups into runs of about {@code entriesPerRun} entries, a larger group being a run of
   * its own. Returns the first group of each run, and then the number of groups.
   */
  public int[] runs(int entriesPerRun) {
    IntList firsts = new IntList();
    for (int group = 0; group < groups(); ) {
      firsts.add(group);
      int limit = (int) Math.min(size(), (long) starts[group] + entriesPerRun);
      int found = Arrays.binarySearch(starts, group + 1, starts.length, limit);
      group = Math.max(group + 1, found >= 0 ? found : -found - 2);
    }
    firsts.add(groups());
    return firsts.toArray();
  }

  /** The same groups, with each row once as s and once as t. */
  Partition withBothSides() {
    int[] doubled = new int[2 * Concatenation.requireRoom(size())];
    int[] doubledStarts = new int[starts.length];
    for (int group = 0; group < groups(); group++) {
      int from = starts[group];
      int to = starts[group + 1];
      for (int i = from; i < to; i++) {
        doubled[from + i] = entries[i];
        doubled[to + i] = ~entries[i];
      }
      doubledStarts[group + 1] = 2 * to;
    }
    return new Partition(doubled, doubledStarts, true);
  }

  @Override
  public long bytes() {
    return (long) Integer.BYTES * (entries.length + (long) starts.length);
  }
}
