package org.rapidash.verify.screen;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.rapidash.support.Execution;

/**
 * A running maximum for each group. Each thread has a small table to itself. Threads share a large
 * one, where they seldom meet.
 */
final class Maxima {
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  /** A table of up to this many groups is cheap to keep for each thread. */
  private static final int PRIVATE_GROUPS = 1 << 18;

  /** Each maximum has its top bit inverted, so that a fresh array holds the least long. */
  private final long[] cells;

  private Maxima(int groups) {
    cells = new long[groups + 1];
  }

  /** Gives each thread its table, with one more group for the rows that are left out. */
  static Supplier<Maxima> tables(int groups, Execution execution) {
    if (groups <= execution.threshold(PRIVATE_GROUPS)) {
      return () -> new Maxima(groups);
    }
    Maxima shared = new Maxima(groups);
    return () -> shared;
  }

  static Maxima merge(List<Maxima> tables) {
    Maxima merged = tables.get(0);
    for (Maxima table : tables) {
      if (table != merged) {
        Arrays.setAll(merged.cells, i -> Math.max(merged.get(i), table.get(i)) ^ Long.MIN_VALUE);
      }
    }
    return merged;
  }

  long get(int group) {
    return cells[group] ^ Long.MIN_VALUE;
  }

  /** Writes each group's maximum. A loop of nothing but loads lets their cache misses overlap. */
  void read(long[] groups, int count, long[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = get((int) groups[i]);
    }
  }

  /** Takes in a block of keys, given what {@link #read} has said of their groups. */
  void raise(long[] groups, long[] keys, int count, long[] maxima) {
    for (int i = 0; i < count; i++) {
      long key = keys[i];
      for (long seen = maxima[i]; key > seen; ) {
        long expected = seen ^ Long.MIN_VALUE;
        long found =
            (long) CELLS.compareAndExchange(cells, (int) groups[i], expected, key ^ Long.MIN_VALUE);
        seen = found == expected ? key : found ^ Long.MIN_VALUE;
      }
    }
  }
}
