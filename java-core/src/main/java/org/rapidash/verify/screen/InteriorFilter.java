package org.rapidash.verify.screen;

import org.rapidash.sort.Entries;
import org.rapidash.support.Execution;
import org.rapidash.table.Hashing;

/**
 * Drops rows that cannot matter to an order rule, before they are sorted. Among the rows of a group
 * that share a y, any violation is also one of the row with the least or the greatest x.
 *
 * <p>A small cache remembers the span of x that has been let through for each group and y. Where y
 * is a step function, almost nothing gets through; where it is not, the filter turns itself off.
 * One thread uses each instance.
 */
final class InteriorFilter {
  /** With four longs each, the slots in use stay in a core's own cache. */
  private static final int SLOTS = 1 << 15;

  /** After this many rows, the filter must have dropped half of them to go on. */
  private static final int TRIAL_ROWS = 1 << 16;

  private static final int Y = 1;
  private static final int LEAST = 2;
  private static final int GREATEST = 3;

  /** A slot starts with its inverted group, which is never zero. */
  private final long[] slots;

  private final int slotBits;
  private final int trialRows;

  private long seen;
  private long kept;

  InteriorFilter(Execution execution) {
    slotBits = Integer.numberOfTrailingZeros(execution.threshold(SLOTS));
    slots = new long[4 << slotBits];
    trialRows = execution.threshold(TRIAL_ROWS);
  }

  boolean isOn() {
    return seen < trialRows || kept <= seen / 2;
  }

  /** Appends the rows that get through: x as the key, y as the payload, the group as the value. */
  void filter(long[] groups, long[] xs, long[] ys, int count, int leftOut, Entries out) {
    int before = out.size;
    for (int i = 0; (i = nextUncovered(groups, xs, ys, i, count)) < count; i++) {
      int slot = claim(~groups[i], ys[i]);
      if (xs[i] < slots[slot + LEAST] || xs[i] > slots[slot + GREATEST]) {
        slots[slot + LEAST] = Math.min(xs[i], slots[slot + LEAST]);
        slots[slot + GREATEST] = Math.max(xs[i], slots[slot + GREATEST]);
        out.keys[out.size] = xs[i];
        out.payloads[out.size] = ys[i];
        out.values[out.size] = (int) groups[i];
        out.size += groups[i] == leftOut ? 0 : 1;
      }
    }
    seen += count;
    kept += out.size - before;
  }

  /** With no call or store in it, the loop stays tight. */
  private int nextUncovered(long[] groups, long[] xs, long[] ys, int from, int count) {
    long[] table = slots;
    for (int i = from; i < count; i++) {
      int slot = slot(~groups[i], ys[i]);
      if (xs[i] > table[slot + GREATEST]
          || xs[i] < table[slot + LEAST]
          || ys[i] != table[slot + Y]
          || ~groups[i] != table[slot]) {
        return i;
      }
    }
    return count;
  }

  private int slot(long tag, long y) {
    return 4 * (int) (Hashing.combine(tag, y) >>> -slotBits);
  }

  /** Finds the entry in its slot or the neighbouring one, or moves the occupant there. */
  private int claim(long tag, long y) {
    int slot = slot(tag, y);
    int neighbour = slot ^ 4;
    if (slots[slot] == tag && slots[slot + Y] == y) {
      return slot;
    }
    if (slots[neighbour] == tag && slots[neighbour + Y] == y) {
      return neighbour;
    }
    if (slots[slot] != 0) {
      System.arraycopy(slots, slot, slots, neighbour, 4);
    }
    slots[slot] = tag;
    slots[slot + Y] = y;
    slots[slot + LEAST] = Long.MAX_VALUE;
    slots[slot + GREATEST] = Long.MIN_VALUE;
    return slot;
  }
}
