package org.rapidash.verify.eval;

import java.util.Arrays;
import java.util.IdentityHashMap;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.KeyReader;

/**
 * One thread's view of a block of rows. It computes each expression once for the block, however
 * many conditions use it, in buffers that stay in the inner caches.
 */
final class Frame {
  /** The most rows in a block. */
  final int capacity;

  /** Where a test marks its rows, by a negative number. */
  final long[] signs;

  int from;
  int count;

  private final IdentityHashMap<Expression<?>, Vector> vectors = new IdentityHashMap<>();
  private final IdentityHashMap<Object, long[]> masks = new IdentityHashMap<>();
  private byte[] bytes = {};
  private long generation;

  Frame(int capacity) {
    this.capacity = capacity;
    signs = new long[capacity];
  }

  /** The rows in a block of this table. Blocks of a task start at whole words of a bitmap. */
  static int capacity(int rows, Execution execution) {
    return Math.max(1, Math.min(rows, execution.thresholds().ofRows(KeyReader.BLOCK)));
  }

  /** Moves to the block that starts at {@code start} and does not go beyond {@code end}. */
  void moveTo(int start, int end) {
    from = start;
    count = Math.min(capacity, end - start);
    generation++;
  }

  /** The block's values, which the caller must not change. */
  @SuppressWarnings("unchecked") // Each expression made its own vector.
  <V extends Vector> V get(Expression<V> expression) {
    V vector = (V) vectors.get(expression);
    if (vector == null) {
      vector = expression.newVector(capacity);
      vectors.put(expression, vector);
    }
    if (vector.generation != generation) {
      vector.reset(count);
      expression.fill(this, vector);
      vector.generation = generation;
    }
    return vector;
  }

  /** Room for a bit a row, which belongs to the owner. */
  long[] mask(Object owner) {
    long[] mask = masks.get(owner);
    if (mask == null) {
      mask = new long[Bitmap.words(capacity)];
      masks.put(owner, mask);
    }
    return mask;
  }

  /** Room for a test to work in. */
  byte[] bytes(int length) {
    bytes = bytes.length < length ? new byte[length + length / 64] : bytes;
    return bytes;
  }

  /** The block's rows that satisfy a condition, valid until the next call. */
  long[] select(Condition condition) {
    long[] rows = mask(this);
    Arrays.fill(rows, 0);
    Arrays.fill(rows, 0, count / Long.SIZE, -1);
    if (count % Long.SIZE != 0) {
      rows[count / Long.SIZE] = (1L << count) - 1;
    }
    condition.keep(this, rows);
    return rows;
  }

  /** Keeps the rows that {@link #signs} marks or, if {@code negated}, the others. */
  void keepMarked(long[] rows, boolean negated) {
    long invert = negated ? -1 : 0;
    // Most blocks have no violation, which a vectorised loop shows sooner than packing does.
    if (union(signs, count, invert) >= 0) {
      Arrays.fill(rows, 0);
      return;
    }
    for (int word = 0; word < Bitmap.words(count); word++) {
      if (rows[word] != 0) {
        int start = word * Long.SIZE;
        rows[word] &= pack(signs, start, Math.min(count, start + Long.SIZE)) ^ invert;
      }
    }
  }

  /** Negative if any of the first numbers is, once inverted by the given bits. */
  static long union(long[] signs, int count, long invert) {
    long union = 0;
    for (int i = 0; i < count; i++) {
      union |= signs[i] ^ invert;
    }
    return union;
  }

  private static long pack(long[] signs, int from, int to) {
    long word = 0;
    for (int i = to - 1; i >= from; i--) {
      word = 2 * word + (signs[i] >>> 63);
    }
    return word;
  }
}
