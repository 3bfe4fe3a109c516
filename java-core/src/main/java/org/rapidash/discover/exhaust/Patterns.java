package org.rapidash.discover.exhaust;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import org.rapidash.discover.space.Comparison;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/**
 * How many ordered pairs of rows have each pattern. Quadratic time, and eight bytes for each
 * possible pattern and thread.
 *
 * <p>A row meets a block of others at a time, in loops that the compiler turns into vector code.
 * The rows are sorted, so each takes over the leading digits that it shares with the one before.
 */
final class Patterns {

  /** The rows whose ranks and sums stay in the inner caches. */
  private static final int BLOCK = 1 << 10;

  private final List<PatternDigit> digits;
  private final int[] weights;
  private final Execution execution;
  private final int blockRows;

  /** For each digit, the ranks of the sorted rows. */
  private final int[][] ranks;

  /** For each sorted row, the leading digits in which it has the values of the one before. */
  private final int[] shared;

  private Patterns(List<PatternDigit> digits, Execution execution) {
    this.digits = digits;
    this.execution = execution;
    weights = PatternDigit.weights(digits);
    blockRows = execution.threshold(BLOCK);

    int[] order = sortedRows();
    ranks = new int[digits.size()][order.length];
    shared = new int[order.length];
    for (int d = 0; d < ranks.length; d++) {
      int[] unsorted = digits.get(d).ranks();
      for (int i = 0; i < order.length; i++) {
        ranks[d][i] = unsorted[order[i]];
        shared[i] += i > 0 && shared[i] == d && ranks[d][i] == ranks[d][i - 1] ? 1 : 0;
      }
    }
  }

  static long[] count(List<PatternDigit> digits, long budget, Execution execution) {
    Patterns patterns = new Patterns(digits, execution);
    int blocks = Execution.tasks(patterns.shared.length, patterns.blockRows);
    long room = budget / Long.BYTES / patterns.weights[0] - 1;
    int shares = (int) Math.max(1, Math.min(room, Math.min(blocks, execution.threads())));
    // The last blocks have the most rows before them, and so go first.
    AtomicInteger left = new AtomicInteger(blocks);
    long[] counts = new long[patterns.weights[0]];
    for (Worker worker :
        execution.forEach(shares, () -> patterns.new Worker(), (own, share) -> own.scan(left))) {
      patterns.addBothOrders(worker.counts, counts);
    }
    return counts;
  }

  private void addBothOrders(long[] oneOrder, long[] counts) {
    for (int pattern = 0; pattern < counts.length; pattern++) {
      if (oneOrder[pattern] != 0) {
        execution.check();
        int swapped = 0;
        for (int d = 0; d < digits.size(); d++) {
          int value = pattern % weights[d] / weights[d + 1];
          swapped += digits.get(d).swapped(value) * weights[d + 1];
        }
        counts[pattern] += oneOrder[pattern];
        counts[swapped] += oneOrder[pattern];
      }
    }
  }

  private int[] sortedRows() {
    int[] order = IntList.range(digits.get(0).ranks().length);
    long[] keys = new long[order.length];
    Sorter sorter = new Sorter(execution);
    for (int d = digits.size() - 1; d >= 0; d--) {
      int[] column = digits.get(d).ranks();
      Arrays.setAll(keys, i -> column[order[i]]);
      sorter.sort(keys, order, 0, order.length);
    }
    return order;
  }

  private final class Worker {
    /** Takes each pair in only one of its orders. */
    final long[] counts = new long[weights[0]];

    private final int[][] block = new int[digits.size()][blockRows];

    /** For each number of digits, what those add to the patterns of one s with the block. */
    private final int[][] sums = new int[digits.size() + 1][blockRows];

    /** The arrays that hold those sums now. A digit that adds nothing passes the last one on. */
    private final int[][] current = sums.clone();

    /** For each digit and rank, the last block that had it, counted from one. */
    private final int[][] lastBlock = new int[digits.size()][];

    Worker() {
      Arrays.setAll(lastBlock, d -> new int[digits.get(d).values()]);
    }

    void scan(AtomicInteger blocksLeft) {
      for (int index; (index = blocksLeft.decrementAndGet()) >= 0; ) {
        scan(index);
      }
    }

    private void scan(int index) {
      int from = index * blockRows;
      int size = Math.min(blockRows, shared.length - from);
      int blockNumber = index + 1;
      load(blockNumber, from, size);
      for (int s = 0; s < from + size - 1; s++) {
        execution.check();
        for (int d = shared[s]; d < block.length; d++) {
          int rank = ranks[d][s];
          addDigit(d, rank, lastBlock[d][rank] == blockNumber, size);
        }
        tally(counts, current[block.length], Math.max(0, s + 1 - from), size);
      }
    }

    /** A missing t compares as the greatest value, so it starts with what that falls short by. */
    private void load(int blockNumber, int from, int size) {

      Arrays.fill(sums[0], 0);
      for (int d = 0; d < block.length; d++) {
        System.arraycopy(ranks[d], from, block[d], 0, size);
        PatternDigit digit = digits.get(d);
        int shortfall = (digit.radix() - 1 - digit.comparison().outcomeOf(-1)) * weights[d + 1];
        for (int i = 0; i < size; i++) {
          lastBlock[d][block[d][i]] = blockNumber;
          sums[0][i] += block[d][i] == digit.skipped() ? shortfall : 0;
        }
      }
    }

    private void addDigit(int d, int rank, boolean isInBlock, int size) {
      PatternDigit digit = digits.get(d);
      int weight = weights[d + 1];
      int less = digit.comparison().outcomeOf(-1) * weight;
      boolean missing = rank == digit.skipped();
      int greater = (missing ? digit.radix() - 1 : Comparison.GREATER) * weight;
      int equal = missing ? less : Comparison.EQUAL * weight;
      boolean addsNothing = greater == 0 && less == 0 && !isInBlock;
      current[d + 1] = addsNothing ? current[d] : sums[d + 1];
      if (!addsNothing) {
        add(current[d], block[d], rank, equal, greater - equal, less - equal, sums[d + 1], size);
      }
    }
  }

  private static void add(
      int[] sums, int[] ts, int s, int always, int ifGreater, int ifLess, int[] out, int size) {
    for (int i = 0; i < size; i++) {
      out[i] =
          sums[i] + always + (((ts[i] - s) >> 31) & ifGreater) + (((s - ts[i]) >> 31) & ifLess);
    }
  }

  private static void tally(long[] counts, int[] patterns, int from, int to) {
    for (int i = from; i < to; i++) {
      counts[patterns[i]]++;
    }
  }
}
