package org.rapidash.verify.screen;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.rapidash.support.Execution;

/**
 * A few running maxima for each group, side by side in one array. A minimum is kept as the maximum
 * of the inverted keys.
 *
 * <p>Each thread has a small table to itself. Threads share a large one: a maximum seldom rises, so
 * they seldom write.
 */
final class Maxima {
  static final long NONE = Long.MIN_VALUE;

  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  /** A table of up to this many cells fits a core's own cache. */
  private static final int PRIVATE_CELLS = 1 << 16;

  private static final int CACHED_CELLS = 1 << 19;

  private final int width;
  private final long[] cells;

  private Maxima(int groups, int width, Execution execution) {
    this.width = width;
    cells = new long[(groups + 1) * width];
    execution.forRanges(cells.length, (from, to) -> Arrays.fill(cells, from, to, NONE));
  }

  /** Gives each thread its table, with one more group for the rows that are left out. */
  static Supplier<Maxima> tables(int groups, int width, Execution execution) {
    if ((long) groups * width <= execution.threshold(PRIVATE_CELLS)) {
      return () -> new Maxima(groups, width, execution);
    }
    Maxima shared = new Maxima(groups, width, execution);
    return () -> shared;
  }

  static Maxima merge(List<Maxima> tables) {
    Maxima merged = tables.get(0);
    for (Maxima table : tables) {
      if (table != merged) {
        Arrays.setAll(merged.cells, i -> Math.max(merged.cells[i], table.cells[i]));
      }
    }
    return merged;
  }

  long get(int group, int which) {
    return cells[group * width + which];
  }

  /** Takes in a block of keys as maximum number {@code which} of their groups. */
  void raise(long[] groups, long[] keys, int count, int which) {
    for (int i = 0; i < count; i++) {
      int cell = (int) groups[i] * width + which;
      if (keys[i] > cells[cell]) {
        raise(cell, keys[i]);
      }
    }
  }

  /** The same, and takes in the inverted keys as the next maximum. */
  void widen(long[] groups, long[] keys, int count, int which) {
    for (int i = 0; i < count; i++) {
      int cell = (int) groups[i] * width + which;
      long key = keys[i];
      if (key > cells[cell]) {
        raise(cell, key);
      }
      if (~key > cells[cell + 1]) {
        raise(cell + 1, ~key);
      }
    }
  }

  /** Brings a large table's groups into the cache with overlapping misses, as writes cannot. */
  void prefetch(long[] groups, int count, long[] spare) {
    if (cells.length > CACHED_CELLS) {
      read(groups, count, spare);
    }
  }

  /** Writes each group's first maximum. */
  void read(long[] groups, int count, long[] out) {
    for (int i = 0; i < count; i++) {
      out[i] = cells[(int) groups[i] * width];
    }
  }

  private void raise(int cell, long key) {
    long seen = cells[cell];
    while (key > seen) {
      long witnessed = (long) CELLS.compareAndExchange(cells, cell, seen, key);
      seen = witnessed == seen ? key : witnessed;
    }
  }
}
