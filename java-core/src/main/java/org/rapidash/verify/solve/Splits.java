package org.rapidash.verify.solve;

import java.util.Arrays;
import org.rapidash.support.Branchless;
import org.rapidash.table.Hashing;

/** Picks where to split a block, from a few of its rows. The same block gives the same choice. */
final class Splits {
  private static final int MAX_PIVOT_SAMPLE = 31;
  private static final int MAX_PAIR_SAMPLE = 64;

  private Splits() {}

  /** The open link that the fewest pairs seem to satisfy: splitting on it discards the most. */
  static int mostSelective(Batch batch, Block block) {
    if (block.openLinks() == 1) {
      return block.firstOpen();
    }
    int draws = Math.min(MAX_PAIR_SAMPLE, 4 + block.sSize() / 8 + block.tSize() / 8);
    int best = -1;
    long fewest = Long.MAX_VALUE;
    for (long open = block.open; open != 0; open &= open - 1) {
      int link = Long.numberOfTrailingZeros(open);
      long satisfied = 0;
      for (int i = 0; i < draws; i++) {
        long s = batch.sKeys[link][batch.s[block.sFrom + draw(block, 2 * i, block.sSize())]];
        long t = batch.tKeys[link][batch.t[block.tFrom + draw(block, 2 * i + 1, block.tSize())]];
        satisfied +=
            batch.isUnequal(link)
                ? Branchless.differ(s, t)
                : Branchless.less(s, t + batch.slack[link]);
      }
      if (satisfied < fewest) {
        fewest = satisfied;
        best = link;
      }
    }
    return best;
  }

  /**
   * A key near the median of both sides, the slack included. Unless all keys are equal, some are at
   * most the pivot and some above it.
   */
  static long pivot(Batch batch, Block block, int link) {
    long size = (long) block.sSize() + block.tSize();
    long[] sample = new long[(int) Math.min(MAX_PIVOT_SAMPLE, 3 + size / 32) | 1];
    for (int i = 0; i < sample.length; i++) {
      sample[i] = key(batch, block, link, (random(block, i) * size) >>> 31);
    }
    Arrays.sort(sample);
    long median = sample[sample.length / 2];
    if (median < sample[sample.length - 1]) {
      return median;
    }
    if (median > sample[0]) {
      return median - 1;
    }
    for (long index = 0; index < size; index++) {
      long key = key(batch, block, link, index);
      if (key != median) {
        return key > median ? median : median - 1;
      }
    }
    return median;
  }

  private static long key(Batch batch, Block block, int link, long index) {
    return index < block.sSize()
        ? batch.sKeys[link][batch.s[block.sFrom + (int) index]]
        : batch.tKeys[link][batch.t[block.tFrom + (int) (index - block.sSize())]]
            + batch.slack[link];
  }

  private static int draw(Block block, int index, int size) {
    return (int) ((random(block, index) * size) >>> 31);
  }

  /** 31 bits that depend on the block's size alone, not on where the batch happens to start. */
  private static long random(Block block, int index) {
    return Hashing.combine(block.pairs(), index) >>> 33;
  }
}
