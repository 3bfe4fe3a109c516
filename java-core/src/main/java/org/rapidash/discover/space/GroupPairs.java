package org.rapidash.discover.space;

import org.rapidash.support.IntList;
import org.rapidash.table.Hashing;
import org.rapidash.table.Partition;

/**
 * The ordered pairs of different rows within the groups of a partition: all of them, or a uniform
 * sample. Each group's draws follow from its first row, so the order of the groups does not matter.
 */
public final class GroupPairs {
  private final IntList s = new IntList();
  private final IntList t = new IntList();

  /** Draws one pair in {@code weight}. */
  public GroupPairs(Partition partition, double weight) {
    int[] entries = partition.entries();
    for (int group = 0; group < partition.groups(); group++) {
      int from = partition.start(group);
      int to = partition.start(group + 1);
      int tFrom = partition.firstT(group);
      int sTo = partition.isTwoSided() ? tFrom : to;
      if (weight == 1) {
        addAll(entries, from, sTo, tFrom, to);
      } else {
        draw(entries, from, sTo - from, tFrom, to - tFrom, weight);
      }
    }
  }

  private void addAll(int[] entries, int sFrom, int sTo, int tFrom, int tTo) {
    for (int i = sFrom; i < sTo; i++) {
      for (int j = tFrom; j < tTo; j++) {
        add(entries[i], entries[j]);
      }
    }
  }

  private void draw(int[] entries, int sFrom, int sSize, int tFrom, int tSize, double weight) {
    long seed = Hashing.combine(1, entries[sFrom]);
    double rounding = (Hashing.finish(seed) >>> 11) * 0x1p-53;
    long draws = (long) ((double) sSize * tSize / weight + rounding);
    for (long i = 0; i < draws; i++) {
      long bits = Hashing.finish(Hashing.combine(seed, i));
      add(
          entries[sFrom + (int) (((bits >>> 32) * sSize) >>> 32)],
          entries[tFrom + (int) (((bits & 0xffffffffL) * tSize) >>> 32)]);
    }
  }

  private void add(int sRow, int tEntry) {
    if (sRow != Partition.row(tEntry)) {
      s.add(sRow);
      t.add(Partition.row(tEntry));
    }
  }

  public int[] s() {
    return s.toArray();
  }

  public int[] t() {
    return t.toArray();
  }
}
