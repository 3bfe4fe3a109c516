package org.rapidash.discover.score;

import java.util.Arrays;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Side;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.GroupPairs;
import org.rapidash.discover.space.PairSample;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.table.Hashing;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;

/** The pairs that satisfy some equalities: all of them where they are few, else a sample. */
final class GroupSample implements Cache.Sized {
  private static final int PAIRS = 1 << 12;

  /** Without equalities one sample serves every rule, so it can be larger. */
  private static final int UNGROUPED_PAIRS = 1 << 14;

  /** So many hits show whether a few rows are in most of them. */
  private static final int SPREAD_HITS = 256;

  /** So many hits put the error of an estimate near a fifth. */
  static final int RELIABLE_HITS = 24;

  private final PairSample sample;

  /** How many pairs each drawn one stands for. */
  private final double weight;

  GroupSample(
      PredicateSpace space,
      Candidate grouping,
      Relation table,
      NullMode nulls,
      Execution execution) {
    Partition partition =
        table.partitions(nulls).of(space.operands(grouping, table, execution), execution);
    int wanted = grouping.size() == 0 ? UNGROUPED_PAIRS : PAIRS;
    weight = Math.max(1, (double) partition.pairs() / wanted);
    GroupPairs pairs = new GroupPairs(partition, weight);
    sample = new PairSample(space, table, nulls, execution, pairs.s(), pairs.t());
  }

  @Override
  public long bytes() {
    return sample.bytes();
  }

  /** Measures a candidate on a table that has {@code scale} times the rows of the sampled one. */
  Measure measure(Candidate candidate, double scale) {
    Bitmap satisfying = sample.satisfying(candidate);
    int hits = satisfying.count();
    double perHit = weight * scale * scale;
    boolean exact = perHit == 1;
    return new Measure(
        hits * perHit,
        exact ? hits : (hits + 3 + 2 * Math.sqrt(hits)) * perHit,
        exact || hits >= RELIABLE_HITS,
        side -> sharingARow(satisfying, hits, side) * weight * perHit * scale);
  }

  /** The couples of different satisfying pairs with the same row, from a part of the pairs. */
  private double sharingARow(Bitmap satisfying, int hits, Side side) {
    // A hash picks the part, since the pairs' order may depend on what was cached.
    double share = Math.min(1, (double) SPREAD_HITS / hits);
    long[] pairs = new long[hits];
    int size = 0;
    for (int hit : satisfying.toArray()) {
      pairs[size] = (long) sample.row(side, hit) << 32 | sample.row(side.other(), hit);
      size += Hashing.combine(0, pairs[size]) >>> 32 < share * 0x1p32 ? 1 : 0;
    }
    Arrays.sort(pairs, 0, size);
    double couples = 0;
    for (int i = 0, rowStart = 0, pairStart = 0; i < size; i++) {
      rowStart = pairs[i] >>> 32 == pairs[rowStart] >>> 32 ? rowStart : i;
      pairStart = pairs[i] == pairs[pairStart] ? pairStart : i;
      couples += 2.0 * (pairStart - rowStart);
    }
    return couples / (share * share);
  }
}
