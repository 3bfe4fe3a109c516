package org.rapidash.verify.screen;

import org.rapidash.sort.Entries;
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
  private static final int SLOT_BITS = 15;

  /** After this many rows, the filter must have dropped half of them to go on. */
  private static final int TRIAL_ROWS = 1 << 16;

  private static final int Y = 1;
  private static final int LEAST = 2;
  private static final int GREATEST = 3;

  private final long[] slots = new long[4 << SLOT_BITS];
  private long seen;
  private long kept;

  /** The keys are x, the payloads y, and the values groups. */
  void filter(Entries rows) {
    if (seen >= TRIAL_ROWS && kept > seen / 2) {
      return;
    }
    long[] xs = rows.keys;
    long[] ys = rows.payloads;
    int[] groups = rows.values;
    int size = 0;
    for (int i = 0; i < rows.size; i++) {
      long x = xs[i];
      long y = ys[i];
      long tag = groups[i] + 1L;
      int slot = 4 * (int) (Hashing.combine(tag, y) >>> -SLOT_BITS);
      if (slots[slot] != tag || slots[slot + Y] != y) {
        slot = claim(slot, tag, y);
      }
      if (x < slots[slot + LEAST] || x > slots[slot + GREATEST]) {
        slots[slot + LEAST] = Math.min(x, slots[slot + LEAST]);
        slots[slot + GREATEST] = Math.max(x, slots[slot + GREATEST]);
        xs[size] = x;
        ys[size] = y;
        groups[size++] = groups[i];
      }
    }
    seen += rows.size;
    kept += size;
    rows.size = size;
  }

  /** Finds the entry in the neighbouring slot, or moves the occupant there and starts afresh. */
  private int claim(int slot, long tag, long y) {
    int neighbour = slot ^ 4;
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
