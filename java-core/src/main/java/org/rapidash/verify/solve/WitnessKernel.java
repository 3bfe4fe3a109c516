package org.rapidash.verify.solve;

import org.rapidash.sort.Entries;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;

/**
 * Stops at the first violation. Two inequalities take a sweep: the rows are sorted by one, and each
 * t meets the two least values of the other among the s before it. Two, since one may be itself.
 */
public final class WitnessKernel extends DivideAndConquer {
  private volatile Pair witness;

  private WitnessKernel() {}

  /** A violation, or null. */
  public static Pair find(Plan plan) {
    WitnessKernel kernel = new WitnessKernel();
    kernel.run(plan, false);
    return kernel.witness;
  }

  @Override
  boolean isDone() {
    return witness != null;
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
