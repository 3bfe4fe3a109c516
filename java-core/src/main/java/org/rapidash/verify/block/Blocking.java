package org.rapidash.verify.block;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.IntBinaryOperator;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.support.IntList;
import org.rapidash.table.Hashing;

/**
 * Cuts a table into blocks that fit in memory, so that s and t of a violation share a block, or lie
 * in two blocks of one large group. It serves the spill files of one machine, and Spark's shuffle.
 *
 * <p>A group is known by the hash of its equalities' values. Small groups share the first blocks. A
 * group that a sample shows to be large has blocks of its own, cut by ranges of one column. Without
 * equalities the table is one group. The sample and the hash decide only how even the blocks are:
 * no answer rests on them.
 *
 * <p>An equality between two columns may send a row to one block as s and to another as t. Its
 * place within a group is the same for both, so it never lies in two blocks that meet.
 */
public final class Blocking implements Serializable {
  private static final long serialVersionUID = 1L;

  /** A group that fills this share of a block would make the shared ones uneven. */
  private static final double LARGE_SHARE = 0.25;

  /** The blocks {@code [from, to)} of a large group. */
  public record Group(int from, int to) implements Serializable {}

  /** The rows of a sample, by the hash of their group. */
  public static final class Sample {
    private final Map<Long, List<Integer>> groups = new TreeMap<>();

    public void add(int row, long hash) {
      groups.computeIfAbsent(hash, any -> new ArrayList<>()).add(row);
    }
  }

  private final int sharedBlocks;

  /** Those of the large groups, ascending. */
  private final long[] hashes;

  /** The first block of each large group, and then the number of blocks. */
  private final int[] starts;

  private final int[] cuts;

  /**
   * @param blocksPerRow the share of a block that one row of the sample stands for
   * @param order compares two rows of the sample. It must break ties, as by the rows' ids.
   */
  public Blocking(Sample sample, double blocksPerRow, IntBinaryOperator order) {
    Map<Long, List<Integer>> large = new TreeMap<>(sample.groups);
    large.values().removeIf(members -> members.size() * blocksPerRow < LARGE_SHARE);
    long others = entries(sample.groups) - entries(large);
    sharedBlocks = (int) Math.max(1, Math.ceil(others * blocksPerRow));
    hashes = large.keySet().stream().mapToLong(hash -> hash).toArray();
    starts = new int[hashes.length + 1];
    starts[0] = sharedBlocks;
    IntList least = new IntList();
    for (int group = 0; group < hashes.length; group++) {
      List<Integer> members = large.get(hashes[group]);
      members.sort(order::applyAsInt);
      int count = (int) Math.min(members.size(), Math.ceil(members.size() * blocksPerRow));
      for (long block = 0; block < count; block++) {
        least.add(members.get((int) (block * members.size() / count)));
      }
      starts[group + 1] = starts[group] + count;
    }
    cuts = least.toArray();
  }

  private static long entries(Map<Long, List<Integer>> groups) {
    return groups.values().stream().mapToLong(List::size).sum();
  }

  /** The columns whose ranges tell a rule's rows apart, each with its join, the best first. */
  public static List<Join> rangedJoins(Constraint rule) {
    return rule.analysis().joins().stream()
        .filter(join -> !join.isEquality())
        .sorted(Comparator.comparing(join -> !join.operator().isInequality()))
        .toList();
  }

  public static String rangedColumn(Join join) {
    return join.s().cells().get(0).column();
  }

  public int blocks() {
    return starts[hashes.length];
  }

  /** The rows of the sample at which the blocks of large groups begin. */
  public int[] cuts() {
    return cuts.clone();
  }

  /** The groups that have several blocks. */
  public List<Group> splitGroups() {
    return IntStream.range(0, hashes.length)
        .mapToObj(group -> new Group(starts[group], starts[group + 1]))
        .filter(group -> group.to() - group.from() > 1)
        .toList();
  }

  /** {@code againstCut} compares a row with one of the {@link #cuts}, by the sample's order. */
  public int blockOf(long hash, int row, IntBinaryOperator againstCut) {
    int group = hashes.length == 0 ? -1 : Arrays.binarySearch(hashes, hash);
    if (group < 0) {
      // Mixed once more, or a block's rows would crowd into few of a kernel's own hash buckets.
      return (int) (((Hashing.combine(hash, 1) >>> Integer.SIZE) * sharedBlocks) >>> Integer.SIZE);
    }
    int low = starts[group];
    for (int high = starts[group + 1]; high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (againstCut.applyAsInt(row, middle - sharedBlocks) < 0) {
        high = middle;
      } else {
        low = middle;
      }
    }
    return low;
  }
}
