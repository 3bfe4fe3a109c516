package org.rapidash.verify.solve;

import java.util.Arrays;
import org.rapidash.sort.Entries;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.verify.plan.Plan;

/**
 * Counts for each t the rows s that it violates with, without listing them. One link takes a sort
 * and a merge. Two inequalities take a sweep along one, with a {@link RankCounter} over the other.
 */
public final class CountKernel extends DivideAndConquer {
  private static final int COUNTS = 0;
  private static final int RANKS = 1;
  private static final int LIMITS = 2;

  /** So many rows can still be compared with each other faster than sorted. */
  private static final int MAX_DISSENTERS = 12;

  private final RowSet selfPairs;
  private final int[] byRow;

  private CountKernel(Plan plan, int[] byRow) {
    this.selfPairs = plan.selfPairs();
    this.byRow = byRow;
  }

  public static long count(Plan plan) {
    return new CountKernel(plan, null).run(plan, false);
  }

  /** For each row, the violations in which it is s. */
  public static int[] asS(Plan plan) {
    return byRow(plan, true);
  }

  /** For each row, the violations in which it is t. */
  public static int[] asT(Plan plan) {
    return byRow(plan, false);
  }

  private static int[] byRow(Plan plan, boolean transposed) {
    int[] counts = new int[plan.rows()];
    new CountKernel(plan, counts).run(plan, transposed);
    return counts;
  }

  @Override
  void visit(Workspace workspace, Block group) {
    Batch batch = workspace.batch;
    int from = group.tFrom;
    int to = group.tTo;
    int[] counts = batch.scratch(COUNTS);
    super.visit(workspace, group);
    long total = 0;
    for (int j = from; j < to; j++) {
      int t = batch.t[j];
      int count = counts[t];
      if (count != 0) {
        counts[t] = 0;
        count -= selfPairs.get(batch.row(t)) ? 1 : 0;
        assert count >= 0 : "a row was not counted with itself";
        total += count;
        if (byRow != null) {
          byRow[batch.row(t)] = count;
        }
      }
    }
    workspace.total += total;
  }

  @Override
  void all(Batch batch, Block block) {
    int[] counts = batch.scratch(COUNTS);
    for (int j = block.tFrom; j < block.tTo; j++) {
      counts[batch.t[j]] += block.sSize();
    }
  }

  @Override
  void some(Batch batch, int sFrom, long mask, int t) {
    batch.scratch(COUNTS)[t] += Long.bitCount(mask);
  }

  @Override
  boolean shortcut(Workspace workspace, Block block) {
    if (block.openLinks() == 1) {
      if (!countAroundMajority(workspace.batch, block, block.firstOpen())) {
        countOne(workspace, block, block.firstOpen());
      }
      return true;
    }
    if (block.openLinks() == 2 && (block.open & workspace.batch.unequal) == 0) {
      countTwo(workspace, block, block.firstOpen(), block.lastOpen());
      return true;
    }
    return false;
  }

  /**
   * For a {@code !=} where most rows agree, as in a dependency with a few wrong cells. Those rows
   * need no sort: they violate with all the others.
   */
  private static boolean countAroundMajority(Batch batch, Block block, int link) {
    long[] keys = batch.sKeys[link];
    if (!batch.isUnequal(link) || !block.mirrored || keys != batch.tKeys[link]) {
      return false;
    }
    int[] others = dissenters(keys, batch.t, block.tFrom, block.tTo);
    if (others == null) {
      return false;
    }
    int[] counts = batch.scratch(COUNTS);
    for (int j = block.tFrom; j < block.tTo; j++) {
      counts[batch.t[j]] += others.length;
    }
    for (int t : others) {
      int same = 0;
      for (int s : others) {
        same += keys[s] == keys[t] ? 1 : 0;
      }
      counts[t] += block.sSize() - same - others.length;
    }
    return true;
  }

  /** The positions with another key than the first, or null if they are more than a few. */
  private static int[] dissenters(long[] keys, int[] list, int from, int to) {
    int[] others = new int[MAX_DISSENTERS];
    int count = 0;
    long common = keys[list[from]];
    for (int i = from; i < to; i++) {
      if (keys[list[i]] != common) {
        if (count == others.length) {
          return null;
        }
        others[count++] = list[i];
      }
    }
    return Arrays.copyOf(others, count);
  }

  private static void countOne(Workspace workspace, Block block, int link) {
    Batch batch = workspace.batch;
    Entries s = workspace.sortS(block, link);
    Entries t = workspace.sortT(block, link);
    int[] counts = batch.scratch(COUNTS);
    int below = 0;
    for (int from = 0, to; from < t.size; from = to) {
      to = t.runEnd(from);
      below = advance(s, below, t.keys[from] + batch.slack[link]);
      int above = batch.isUnequal(link) ? s.size - advance(s, below, t.keys[from] + 1) : 0;
      for (int j = from; j < to; j++) {
        counts[t.values[j]] += below + above;
      }
    }
  }

  private static void countTwo(Workspace workspace, Block block, int x, int y) {
    Batch batch = workspace.batch;
    Execution execution = workspace.execution;
    int[] counts = batch.scratch(COUNTS);
    int[] ranks = batch.scratch(RANKS);
    int[] limits = batch.scratch(LIMITS);
    rank(workspace, block, y, ranks, limits);
    Entries s = workspace.sortS(block, x);
    Entries t = workspace.sortT(block, x);
    int slack = batch.slack[x];
    // Scattered reads are far cheaper in loops of their own than between the counter's branches.
    int[] sRanks = inOrder(s, ranks, execution);
    int[] tLimits = inOrder(t, limits, execution);
    // Each share must first take in all earlier s, so there are no more shares than threads.
    int shares = Math.min(execution.threads(), t.size / execution.taskRows() + 1);
    execution.forEach(
        shares,
        share -> {
          int from = (int) ((long) t.size * share / shares);
          int to = (int) ((long) t.size * (share + 1) / shares);
          int i = firstAtLeast(s, t.keys[from] + slack);
          RankCounter counter = new RankCounter(sRanks, i);
          for (int j = from; j < to; j++) {
            if ((j & 0xffff) == 0) {
              execution.check();
            }
            for (long limit = t.keys[j] + slack; i < s.size && s.keys[i] < limit; i++) {
              counter.add(sRanks[i]);
            }
            tLimits[j] = counter.below(tLimits[j]);
          }
          for (int j = from; j < to; j++) {
            counts[t.values[j]] += tLimits[j];
          }
        });
  }

  private static int[] inOrder(Entries sorted, int[] byPosition, Execution execution) {
    int[] values = new int[sorted.size];
    execution.forRanges(
        values.length,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            values[i] = byPosition[sorted.values[i]];
          }
        });
    return values;
  }

  /** Gives each s its rank by one link, and each t the number of ranks that satisfy that link. */
  private static void rank(Workspace workspace, Block block, int link, int[] ranks, int[] limits) {
    Entries s = workspace.sortS(block, link);
    Entries t = workspace.sortT(block, link);
    int slack = workspace.batch.slack[link];
    workspace.execution.forRanges(
        s.size,
        (from, to) -> {
          for (int i = from; i < to; i++) {
            ranks[s.values[i]] = i;
          }
        });
    workspace.execution.forRanges(
        t.size,
        (from, to) -> {
          int below = firstAtLeast(s, t.keys[from] + slack);
          for (int j = from; j < to; j++) {
            below = advance(s, below, t.keys[j] + slack);
            limits[t.values[j]] = below;
          }
        });
  }

  private static int advance(Entries sorted, int from, long key) {
    int index = from;
    while (index < sorted.size && sorted.keys[index] < key) {
      index++;
    }
    return index;
  }

  private static int firstAtLeast(Entries sorted, long key) {
    int low = 0;
    for (int high = sorted.size; low < high; ) {
      int middle = (low + high) >>> 1;
      if (sorted.keys[middle] < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
