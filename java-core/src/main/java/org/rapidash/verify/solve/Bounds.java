package org.rapidash.verify.solve;

import org.rapidash.support.Branchless;

/** Shrinks a block by what its least and greatest keys tell. */
final class Bounds {
  private long min;
  private long max;

  private Bounds(long[] keys, int[] list, int from, int to) {
    min = keys[list[from]];
    max = min;
    for (int i = from + 1; i < to; i++) {
      long key = keys[list[i]];
      if (key < min) {
        min = key;
      }
      if (key > max) {
        max = key;
      }
    }
  }

  /** Closes links and moves rows out of the block. Returns false if no violation is left. */
  static boolean narrow(Batch batch, Block block) {
    // A sweep sorts a mirrored block only once, which is worth more than the few rows dropped.
    boolean trims = !block.mirrored || block.openLinks() > 2;
    for (long open = block.open; open != 0; open &= open - 1) {
      if (!narrow(batch, block, Long.numberOfTrailingZeros(open), trims)) {
        return false;
      }
    }
    return true;
  }

  /** The same for one link, which moves rows out only if it {@code trims}. */
  static boolean narrow(Batch batch, Block block, int link, boolean trims) {
    long[] sKeys = batch.sKeys[link];
    long[] tKeys = batch.tKeys[link];
    Bounds s = new Bounds(sKeys, batch.s, block.sFrom, block.sTo);
    long tMin = s.min;
    long tMax = s.max;
    if (!block.mirrored || sKeys != tKeys) {
      Bounds t = new Bounds(tKeys, batch.t, block.tFrom, block.tTo);
      tMin = t.min;
      tMax = t.max;
    }
    int slack = batch.slack[link];
    if (s.max < tMin + slack || (batch.isUnequal(link) && tMax < s.min)) {
      block.open &= ~(1L << link);
      return true;
    }
    if (batch.isUnequal(link)) {
      return Math.min(s.min, tMin) != Math.max(s.max, tMax);
    }
    if (s.min >= tMax + slack) {
      return false;
    }
    if (trims && s.max >= tMax + slack) {
      block.sTo = keepAtMost(sKeys, tMax + slack - 1, batch.s, block.sFrom, block.sTo);
      block.mirrored = false;
    }
    if (trims && tMin + slack <= s.min) {
      block.tTo = moveToFront(tKeys, s.min - slack, 1, batch.t, block.tFrom, block.tTo);
      block.mirrored = false;
    }
    return true;
  }

  /** Moves the positions with keys up to the limit to the front, and returns where they end. */
  static int keepAtMost(long[] keys, long limit, int[] list, int from, int to) {
    return moveToFront(keys, limit, 0, list, from, to);
  }

  /** Without a branch, since either side is as likely. The others stay in the range. */
  private static int moveToFront(long[] keys, long limit, int above, int[] list, int from, int to) {
    int end = from;
    for (int i = from; i < to; i++) {
      int position = list[i];
      list[i] = list[end];
      list[end] = position;
      end += (int) Branchless.less(limit, keys[position]) ^ above ^ 1;
    }
    return end;
  }
}
