package org.rapidash.verify.solve;

import org.rapidash.support.Branchless;

/**
 * Finds all violating pairs of a group, as a few blocks, for any number of links.
 *
 * <p>From a block's least and greatest keys it drops each link that all pairs satisfy, drops the
 * rows that can satisfy none, and stops if no pair is left. Otherwise it splits both sides at one
 * link's median: across the split that link is decided, and within each half it stays open. With d
 * links that is O(n log^d n) at worst, one factor less for each link that a subclass's shortcut
 * takes, and far less on real data. It works in place. Pairs of a row with itself are reported too.
 */
abstract class DivideAndConquer extends Kernel {
  /** Up to this many pairs, testing each is cheaper than finding the extremes. */
  private static final int TINY = 16;

  /** Up to this many pairs, testing each is cheaper than sorting or splitting. */
  private static final int SMALL = 400;

  /** From this many rows on, a half is worth another thread and a look at the cancel switch. */
  private static final int LARGE = 1 << 12;

  /** Every pair of the block satisfies every link. */
  abstract void all(Batch batch, Block block);

  /** Position {@code t} violates with {@code batch.s[sFrom + i]} for each bit i of the mask. */
  abstract void some(Batch batch, int sFrom, long mask, int t);

  /** Finishes a block in a faster way, if there is one for its open links. */
  boolean shortcut(Workspace workspace, Block block) {
    return false;
  }

  /** Whether several threads may work on one group. */
  boolean sharesGroups() {
    return true;
  }

  @Override
  void visit(Workspace workspace, Block group) {
    solve(workspace, group);
  }

  private void solve(Workspace workspace, Block block) {
    Batch batch = workspace.batch;
    if (block.pairs() == 0 || isDone()) {
      return;
    }
    if (block.pairs() > workspace.execution.threshold(TINY) && !Bounds.narrow(batch, block)) {
      return;
    }
    if (block.open == 0) {
      all(batch, block);
    } else if (block.pairs() <= workspace.execution.threshold(SMALL)
        || Math.min(block.sSize(), block.tSize()) == 1) {
      scan(batch, block);
    } else if (!shortcut(workspace, block)) {
      split(workspace, block);
    }
  }

  private void split(Workspace workspace, Block block) {
    Batch batch = workspace.batch;
    int link = Splits.mostSelective(batch, block);
    long pivot = Splits.pivot(batch, block, link);
    int sMid = Bounds.keepAtMost(batch.sKeys[link], pivot, batch.s, block.sFrom, block.sTo);
    int tMid =
        Bounds.keepAtMost(
            batch.tKeys[link], pivot - batch.slack[link], batch.t, block.tFrom, block.tTo);
    assert (block.open >>> link & 1) != 0;
    assert sMid == block.sTo || batch.sKeys[link][batch.s[sMid]] > pivot;
    long decided = block.open & ~(1L << link);
    // The pairs across come first: they have a link less, and so give a witness soonest.
    Block up = new Block(decided, block.sFrom, sMid, tMid, block.tTo, false);
    if (batch.isUnequal(link)) {
      solveBoth(workspace, up, new Block(decided, sMid, block.sTo, block.tFrom, tMid, false));
    } else {
      solve(workspace, up);
    }
    solveBoth(
        workspace,
        new Block(block.open, block.sFrom, sMid, block.tFrom, tMid, false),
        new Block(block.open, sMid, block.sTo, tMid, block.tTo, false));
  }

  /** The blocks share no part of either list. */
  private void solveBoth(Workspace workspace, Block first, Block second) {
    long rows = (long) first.sSize() + first.tSize() + second.sSize() + second.tSize();
    boolean large = rows >= workspace.execution.threshold(LARGE);
    if (large) {
      workspace.execution.check();
    }
    if (!large || !sharesGroups()) {
      solve(workspace, first);
      solve(workspace, second);
      return;
    }
    Thread owner = Thread.currentThread();
    workspace.execution.forEach(
        2,
        () ->
            Thread.currentThread() == owner
                ? workspace
                : new Workspace(workspace.batch, workspace.execution),
        (own, half) -> solve(own, half == 0 ? first : second));
  }

  private void scan(Batch batch, Block block) {
    for (int from = block.sFrom; from < block.sTo; from += Long.SIZE) {
      int count = Math.min(Long.SIZE, block.sTo - from);
      for (int j = block.tFrom; j < block.tTo; j++) {
        int t = batch.t[j];
        long mask = -1;
        for (long open = block.open; open != 0 && mask != 0; open &= open - 1) {
          mask &= satisfying(batch, Long.numberOfTrailingZeros(open), from, count, t);
        }
        if (mask != 0) {
          some(batch, from, mask, t);
        }
      }
    }
  }

  private static long satisfying(Batch batch, int link, int from, int count, int t) {
    long[] keys = batch.sKeys[link];
    int[] s = batch.s;
    long bound = batch.tKeys[link][t] + batch.slack[link];
    long mask = 0;
    if (batch.isUnequal(link)) {
      for (int i = 0; i < count; i++) {
        mask |= Branchless.differ(keys[s[from + i]], bound) << i;
      }
    } else {
      for (int i = 0; i < count; i++) {
        mask |= Branchless.less(keys[s[from + i]], bound) << i;
      }
    }
    return mask;
  }
}
