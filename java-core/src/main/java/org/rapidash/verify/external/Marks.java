package org.rapidash.verify.external;

import java.util.stream.IntStream;
import org.rapidash.support.Bitmap;
import org.rapidash.support.IntList;

/** A set of a table's rows, on disk unless it is a small part of the budget. Threads may add. */
final class Marks implements AutoCloseable {
  /** A report keeps up to three such sets beside its blocks. */
  private static final int BUDGET_SHARE = 32;

  private final int words;

  /** One of these two is null. */
  private final long[] inHeap;

  private final SpilledLongs onDisk;

  Marks(int rows, Budget budget) {
    words = Bitmap.words(rows);
    boolean isSmall = (long) Long.BYTES * words <= budget.bytes() / BUDGET_SHARE;
    inHeap = isSmall ? new long[words] : null;
    onDisk = isSmall ? null : new SpilledLongs(budget.folder());
    if (onDisk != null) {
      try {
        while (onDisk.size() < words) {
          onDisk.add(0);
        }
        onDisk.map();
      } catch (RuntimeException failed) {
        onDisk.close();
        throw failed;
      }
    }
  }

  private long word(int index) {
    return inHeap != null ? inHeap[index] : onDisk.get(index);
  }

  private void addBits(int index, long bits) {
    if (inHeap != null) {
      inHeap[index] |= bits;
    } else {
      onDisk.set(index, onDisk.get(index) | bits);
    }
  }

  boolean has(int row) {
    return (word(row >>> 6) >>> row & 1) != 0;
  }

  /** Leaves out the negative ids, which are those of old rows. */
  synchronized void addAll(IntStream ids) {
    ids.filter(id -> id >= 0).forEach(id -> addBits(id >>> 6, 1L << id));
  }

  synchronized void addAll(Marks other) {
    for (int i = 0; i < words; i++) {
      addBits(i, other.word(i));
    }
  }

  long count() {
    return IntStream.range(0, words).mapToLong(i -> Long.bitCount(word(i))).sum();
  }

  /** The first rows, ascending. */
  int[] first(long limit) {
    IntList rows = new IntList();
    for (int i = 0; i < words && rows.size() < limit; i++) {
      for (long rest = word(i); rest != 0 && rows.size() < limit; rest &= rest - 1) {
        rows.add(i * Long.SIZE + Long.numberOfTrailingZeros(rest));
      }
    }
    return rows.toArray();
  }

  @Override
  public void close() {
    if (onDisk != null) {
      onDisk.close();
    }
  }
}
