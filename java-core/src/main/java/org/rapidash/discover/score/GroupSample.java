package org.rapidash.discover.score;

import java.util.Arrays;
import java.util.SplittableRandom;
import org.rapidash.constraint.Nulls;
import org.rapidash.constraint.Side;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PairSample;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.Partition;
import org.rapidash.table.Table;

/**
 * The pairs within the groups of a partition: all of them where they are few, else a uniform
 * sample. Each group's draws are seeded by its first row, so the order of the groups does not
 * matter.
 */
final class GroupSample implements Cache.Sized {
  private static final int PAIRS = 1 << 12;

  /** Without equalities one sample serves every rule, so it can be larger. */
  private static final int UNGROUPED_PAIRS = 1 << 15;

  /** So many hits put the error of an estimate near a fifth. */
  static final int RELIABLE_HITS = 24;

  private final PairSample sample;

  /** How many pairs each drawn one stands for. */
  private final double weight;

  GroupSample(
      PredicateSpace space, Candidate grouping, Table table, Nulls nulls, Execution execution) {
    Partition partition =
        table.partitions(nulls).of(space.operands(grouping, table, execution), execution);
    double pairs = 0;
    for (int group = 0; group < partition.groups(); group++) {
      int from = partition.start(group);
      int to = partition.start(group + 1);
      int tFrom = firstT(partition, from, to);
      pairs += (double) (partition.isTwoSided() ? tFrom - from : to - from) * (to - tFrom);
    }
    weight = Math.max(1, pairs / (grouping.size() == 0 ? UNGROUPED_PAIRS : PAIRS));
    IntList s = new IntList();
    IntList t = new IntList();
    for (int group = 0; group < partition.groups(); group++) {
      draw(partition, partition.start(group), partition.start(group + 1), s, t);
    }
    sample = new PairSample(space, table, nulls, execution, s.toArray(), t.toArray());
  }

  private static int firstT(Partition partition, int from, int to) {
    int first = from;
    while (partition.isTwoSided() && first < to && partition.entries()[first] >= 0) {
      first++;
    }
    return first;
  }

  private void draw(Partition partition, int from, int to, IntList s, IntList t) {
    int[] entries = partition.entries();
    int tFrom = firstT(partition, from, to);
    int tSize = to - tFrom;
    long pairs = (long) (partition.isTwoSided() ? tFrom - from : tSize) * tSize;
    SplittableRandom random = new SplittableRandom(entries[from]);
    long draws = weight == 1 ? pairs : (long) (pairs / weight + random.nextDouble());
    for (long i = 0; i < draws; i++) {
      long pair = weight == 1 ? i : random.nextLong(pairs);
      int sRow = entries[from + (int) (pair / tSize)];
      int tRow = Partition.row(entries[tFrom + (int) (pair % tSize)]);
      if (sRow != tRow) {
        s.add(sRow);
        t.add(tRow);
      }
    }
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
        side -> sharingARow(satisfying.toArray(), side) * weight * perHit * scale);
  }

  private double sharingARow(int[] hits, Side side) {
    long[] pairs = new long[hits.length];
    Arrays.setAll(
        pairs, i -> (long) sample.row(side, hits[i]) << 32 | sample.row(side.other(), hits[i]));
    Arrays.sort(pairs);
    double couples = 0;
    for (int i = 0, rowStart = 0, pairStart = 0; i < pairs.length; i++) {
      rowStart = pairs[i] >>> 32 == pairs[rowStart] >>> 32 ? rowStart : i;
      pairStart = pairs[i] == pairs[pairStart] ? pairStart : i;
      couples += 2.0 * (pairStart - rowStart);
    }
    return couples;
  }
}
