package org.rapidash.verify.solve;

import java.util.List;
import java.util.concurrent.atomic.AtomicReferenceArray;
import org.rapidash.support.Bitmap;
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
  /** For each link, the keys by position. The two sides of a one-column link share an array. */
  final long[][] sKeys;

  final long[][] tKeys;
  final int[] slack;

  /** A bit for each {@code !=}. */
  final long unequal;

  /** The positions that may stand for s and for t. Kernels permute them within a group. */
  int[] s = new int[0];

  int[] t = new int[0];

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
    long unequalBits = 0;
    for (int d = 0; d < links; d++) {
      Link link = plan.links().get(d);
      slack[d] = link.acceptsTies() ? 1 : 0;
      unequalBits |= link.isInequality() ? 0 : 1L << d;
    }
    unequal = unequalBits;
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

  /** All pairs of one loaded group. */
  Block group(int group) {
    int from = partition.start(group) - offset;
    int to = partition.start(group + 1) - offset;
    long open = sKeys.length == 0 ? 0 : -1L >>> -sKeys.length;
    if (plan.sRows() == null && plan.tRows() == null && !partition.isTwoSided()) {
      return new Block(open, from, to, from, to, true);
    }
    int sTo = select(transposed ? plan.tRows() : plan.sRows(), transposed, from, to, s);
    int tTo = select(transposed ? plan.sRows() : plan.tRows(), !transposed, from, to, t);
    return new Block(open, from, sTo, from, tTo, mirrored);
  }

  private int select(Bitmap rows, boolean inverted, int from, int to, int[] list) {
    int[] entries = partition.entries();
    boolean bothSides = !partition.isTwoSided();
    int end = from;
    for (int position = from; position < to; position++) {
      int entry = entries[offset + position];
      list[end] = position;
      boolean onSide = bothSides || (entry < 0) == inverted;
      end += onSide && (rows == null || rows.get(Partition.row(entry))) ? 1 : 0;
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
    for (int d = 0; d < sKeys.length; d++) {
      Encoding codes = encodings.get(d);
      boolean invert = plan.links().get(d).descends() != transposed;
      gather(transposed ? codes.t() : codes.s(), invert, from, to, sKeys[d]);
      if (tKeys[d] != sKeys[d]) {
        gather(transposed ? codes.s() : codes.t(), invert, from, to, tKeys[d]);
      }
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
