package org.rapidash.table;

import java.util.Arrays;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.support.RowSet;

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

  /**
   * Without the entries that may stand for neither s nor t, and the groups that then hold no pair.
   * Where that leaves over half, it is not worth a copy, and this partition is returned.
   */
  public Partition among(RowSet sRows, RowSet tRows, Execution execution) {
    int[] sizes = new int[groups()];
    int[] runs = runs(execution.taskRows());
    execution.forEach(
        runs.length - 1,
        run -> {
          for (int group = runs[run]; group < runs[run + 1]; group++) {
            sizes[group] = admitted(group, sRows, tRows);
          }
        });
    IntList kept = new IntList();
    IntList keptStarts = new IntList();
    int size = 0;
    for (int group = 0; group < sizes.length; group++) {
      if (sizes[group] > 0) {
        kept.add(group);
        keptStarts.add(size);
        size += sizes[group];
      }
      if (size > size() / 2) {
        return this;
      }
    }
    keptStarts.add(size);
    int[] keptEntries = new int[size];
    for (int k = 0, at = 0; k < kept.size(); k++) {
      for (int i = starts[kept.get(k)]; at < keptStarts.get(k + 1); i++) {
        if (sides(entries[i], sRows, tRows) != 0) {
          keptEntries[at++] = entries[i];
        }
      }
    }
    return new Partition(keptEntries, keptStarts.toArray(), twoSided);
  }

  /** How many of a group's entries may stand for a side, or zero if they hold no pair. */
  private int admitted(int group, RowSet sRows, RowSet tRows) {
    int count = 0;
    int seen = 0;
    for (int i = starts[group]; i < starts[group + 1]; i++) {
      int sides = sides(entries[i], sRows, tRows);
      count += (sides | sides >> 1) & 1;
      seen |= sides;
    }
    return seen == 3 && count >= 2 ? count : 0;
  }

  /** The lower bit says that an entry may stand for s, and the upper that it may for t. */
  private int sides(int entry, RowSet sRows, RowSet tRows) {
    int row = row(entry);
    int both = (sRows.get(row) ? 1 : 0) | (tRows.get(row) ? 2 : 0);
    return twoSided ? both & (1 + (entry >>> 31)) : both;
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
