package org.rapidash.verify.solve;

import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.rapidash.support.RowSet;
import org.rapidash.table.Codes;
import org.rapidash.table.Encoding;
import org.rapidash.table.Partition;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * The codes of some consecutive groups, gathered side by side, with every link in one of two forms:
 * {@code s < t + slack}, or {@code s != t}. Kernels name an entry by its position in the batch.
 */
final class Batch {
  /** The first links end most groups, so the others are gathered only for those that are left. */
  private static final int EAGER_LINKS = 2;

  /** For each link, the keys by position. The two sides of a one-column link share an array. */
  final long[][] sKeys;

  final long[][] tKeys;
  final int[] slack;

  /** A bit for each {@code !=}. */
  final long unequal;

  /** The positions that may stand for s and for t. Kernels permute them within a group. */
  int[] s = new int[0];

  int[] t = new int[0];

  /** The links that {@link #load} gathers. */
  final int eagerLinks;

  private final long inverted;
  private final Plan plan;
  private final Partition partition;
  private final List<Encoding> encodings;
  private final boolean transposed;
  private final boolean mirrored;
  private final AtomicReferenceArray<int[]> scratch = new AtomicReferenceArray<>(3);
  private int offset;

  /** A transposed batch exchanges the roles of s and t. */
  Batch(Plan plan, Partition partition, List<Encoding> encodings, boolean transposed) {
    this.plan = plan;
    this.partition = partition;
    this.encodings = encodings;
    this.transposed = transposed;
    this.mirrored = plan.isMirrored();
    int links = encodings.size();
    sKeys = new long[links][];
    tKeys = new long[links][];
    slack = new int[links];
    eagerLinks = Math.min(links, EAGER_LINKS);
    long unequalBits = 0;
    long invertedBits = 0;
    for (int d = 0; d < links; d++) {
      Link link = plan.links().get(d);
      slack[d] = link.acceptsTies() ? 1 : 0;
      unequalBits |= link.isInequality() ? 0 : 1L << d;
      invertedBits |= link.descends() != transposed ? 1L << d : 0;
    }
    unequal = unequalBits;
    inverted = invertedBits;
  }

  int row(int position) {
    return Partition.row(partition.entries()[offset + position]);
  }

  boolean isUnequal(int link) {
    return (unequal >>> link & 1) != 0;
  }

  /** One of a few arrays with an int for each position, all zero at first. */
  int[] scratch(int which) {
    int[] array = scratch.get(which);
    if (array == null || array.length < s.length) {
      scratch.compareAndSet(which, array, new int[s.length]);
      return scratch.get(which);
    }
    return array;
  }

  void load(int firstGroup, int endGroup) {
    offset = partition.start(firstGroup);
    int size = partition.start(endGroup) - offset;
    if (size > s.length) {
      allocate(size < 1 << 16 ? Math.min(partition.size(), size + size / 4) : size);
    }
    plan.execution().forRanges(size, this::gather);
  }

  /** Where a loaded group starts among the positions, or where the one before it ends. */
  int start(int group) {
    return partition.start(group) - offset;
  }

  /** All pairs of one loaded group. */
  Block group(int group) {
    int from = start(group);
    int to = start(group + 1);
    long open = sKeys.length == 0 ? 0 : -1L >>> -sKeys.length;
    if (plan.sRows() == RowSet.ALL && plan.tRows() == RowSet.ALL && !partition.isTwoSided()) {
      return new Block(open, from, to, from, to, true);
    }
    int sTo = select(transposed ? plan.tRows() : plan.sRows(), transposed, from, to, s);
    int tTo = select(transposed ? plan.sRows() : plan.tRows(), !transposed, from, to, t);
    return new Block(open, from, sTo, from, tTo, mirrored);
  }

  private int select(RowSet rows, boolean tSide, int from, int to, int[] list) {
    int[] entries = partition.entries();
    boolean bothSides = !partition.isTwoSided();
    int end = from;
    for (int position = from; position < to; position++) {
      int entry = entries[offset + position];
      list[end] = position;
      boolean onSide = bothSides || (entry < 0) == tSide;
      end += onSide && (rows == RowSet.ALL || rows.get(Partition.row(entry))) ? 1 : 0;
    }
    return end;
  }

  private void allocate(int capacity) {
    s = new int[capacity];
    t = new int[capacity];
    for (int d = 0; d < sKeys.length; d++) {
      sKeys[d] = new long[capacity];
      tKeys[d] = plan.links().get(d).isOneColumn() ? sKeys[d] : new long[capacity];
    }
  }

  private void gather(int from, int to) {
    for (int position = from; position < to; position++) {
      s[position] = position;
    }
    System.arraycopy(s, from, t, from, to - from);
    for (int d = 0; d < eagerLinks; d++) {
      gather(d, from, to);
    }
  }

  /** Gathers a link that {@link #load} has left out, for the positions of one group. */
  void gather(int link, int from, int to) {
    Encoding codes = encodings.get(link);
    boolean invert = (inverted >>> link & 1) != 0;
    gather(transposed ? codes.t() : codes.s(), invert, from, to, sKeys[link]);
    if (tKeys[link] != sKeys[link]) {
      gather(transposed ? codes.s() : codes.t(), invert, from, to, tKeys[link]);
    }
  }

  private void gather(Codes codes, boolean invert, int from, int to, long[] keys) {
    codes.gather(partition.entries(), offset + from, to - from, keys, from);
    if (invert) {
      for (int position = from; position < to; position++) {
        keys[position] = ~keys[position];
      }
    }
  }
}
