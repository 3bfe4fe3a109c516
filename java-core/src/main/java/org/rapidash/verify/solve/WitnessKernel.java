package org.rapidash.verify.solve;

import java.util.Arrays;
import java.util.Optional;
import org.rapidash.sort.Entries;
import org.rapidash.table.Hashing;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;

/**
 * Stops at the first violation. Two inequalities take a sweep: the rows are sorted by one, and each
 * t meets the two least values of the other among the s before it. Two, since one may be itself.
 */
public final class WitnessKernel extends DivideAndConquer {
  private static final int RECENT_ROWS = 1 << 13;

  private volatile Pair witness;

  private WitnessKernel() {}

  public static Optional<Pair> find(Plan plan) {
    WitnessKernel kernel = new WitnessKernel();
    kernel.run(plan, false);
    assert kernel.witness == null || plan.isViolation(kernel.witness);
    return Optional.ofNullable(kernel.witness);
  }

  @Override
  boolean mayEndEarly() {
    return true;
  }

  @Override
  boolean isDone() {
    return witness != null;
  }

  @Override
  void visit(Workspace workspace, Block group) {
    if (group.openLinks() > 2 && group.sSize() >= workspace.execution.threshold(RECENT_ROWS)) {
      Batch batch = workspace.batch;
      group.sTo = dropRepeats(batch.sKeys, batch.s, group.sFrom, group.sTo);
      group.tTo = dropRepeats(batch.tKeys, batch.t, group.tFrom, group.tTo);
      group.mirrored = false;
    }
    super.visit(workspace, group);
  }

  /**
   * Drops rows whose keys two others share, as far as a small table remembers. Whatever such a row
   * violates with, one of those two does as well. Returns the list's new end.
   */
  private static int dropRepeats(long[][] keys, int[] list, int from, int to) {
    int[] recent = new int[RECENT_ROWS];
    boolean[] repeated = new boolean[RECENT_ROWS];
    Arrays.fill(recent, list[from]);
    int end = from + 1;
    for (int i = from + 1; i < to; i++) {
      int position = list[i];
      long hash = 0;
      for (long[] column : keys) {
        hash = Hashing.combine(hash, column[position]);
      }
      int slot = (int) hash & (RECENT_ROWS - 1);
      long difference = 0;
      for (long[] column : keys) {
        difference |= column[position] ^ column[recent[slot]];
      }
      if (difference != 0 || !repeated[slot]) {
        recent[slot] = position;
        repeated[slot] = difference == 0;
        list[end++] = position;
      }
    }
    return end;
  }

  @Override
  void all(Batch batch, Block block) {
    long firstTwo = block.sSize() == 1 ? 1 : 3;
    for (int j = block.tFrom; j < Math.min(block.tTo, block.tFrom + 2); j++) {
      some(batch, block.sFrom, firstTwo, batch.t[j]);
    }
  }

  @Override
  void some(Batch batch, int sFrom, long mask, int t) {
    for (long rest = mask; rest != 0 && !isDone(); rest &= rest - 1) {
      report(batch, batch.s[sFrom + Long.numberOfTrailingZeros(rest)], t);
    }
  }

  private boolean report(Batch batch, int s, int t) {
    if (batch.row(s) == batch.row(t)) {
      return false;
    }
    witness = new Pair(batch.row(s), batch.row(t));
    return true;
  }

  @Override
  boolean shortcut(Workspace workspace, Block block) {
    Batch batch = workspace.batch;
    if (block.openLinks() != 2 || (block.open & batch.unequal) != 0) {
      return false;
    }
    int x = block.firstOpen();
    sweep(batch, workspace.sortS(block, x), workspace.sortT(block, x), x, block.lastOpen());
    return true;
  }

  private void sweep(Batch batch, Entries s, Entries t, int x, int y) {
    long[] sKeys = batch.sKeys[y];
    long[] tKeys = batch.tKeys[y];
    int xSlack = batch.slack[x];
    int ySlack = batch.slack[y];
    long least = Long.MAX_VALUE;
    long second = Long.MAX_VALUE;
    int leastAt = -1;
    int secondAt = -1;
    for (int i = 0, j = 0; j < t.size; j++) {
      for (long limit = t.keys[j] + xSlack; i < s.size && s.keys[i] < limit; i++) {
        long key = sKeys[s.values[i]];
        if (key < least) {
          second = least;
          secondAt = leastAt;
          least = key;
          leastAt = s.values[i];
        } else if (key < second) {
          second = key;
          secondAt = s.values[i];
        }
      }
      long bound = tKeys[t.values[j]] + ySlack;
      if (least < bound
          && (report(batch, leastAt, t.values[j])
              || (second < bound && report(batch, secondAt, t.values[j])))) {
        return;
      }
    }
  }
}
