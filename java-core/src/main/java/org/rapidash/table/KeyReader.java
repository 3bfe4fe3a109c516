package org.rapidash.table;

import org.rapidash.support.Execution;

/** Gives each row a 64-bit key. Threads may share it. */
public interface KeyReader {
  /** Rows to read at a time, so that a few such buffers stay in the innermost cache. */
  int BLOCK = 1024;

  /** So many scattered reads, each a cache miss, cost as much as reading a block. */
  int CLOSE_ROWS = 12;

  /** The same as it applies to a job, and never more. */
  static int blockRows(Execution execution) {
    return execution.threshold(BLOCK);
  }

  /** Writes the keys of {@code count} rows to the start of {@code out}. */
  void read(int from, int count, long[] out);

  default long key(int row) {
    long[] key = new long[1];
    read(row, 1, key);
    return key[0];
  }

  /** Writes {@code out[i]} for each {@code rows[i]} of a range. Close rows are read as a block. */
  default void gather(int[] rows, int from, int to, long[] out) {
    long[] block = new long[to - from < CLOSE_ROWS ? 1 : BLOCK];
    for (int i = from, end; i < to; i = end) {
      int first = rows[i];
      end = i + 1;
      while (end < to && rows[end] >= rows[end - 1] && rows[end] - first < BLOCK) {
        end++;
      }
      boolean isClose = end - i >= CLOSE_ROWS;
      if (isClose) {
        read(first, rows[end - 1] - first + 1, block);
      }
      for (int k = i; k < end; k++) {
        if (!isClose) {
          read(rows[k], 1, block);
        }
        out[k] = block[isClose ? rows[k] - first : 0];
      }
    }
  }

  static KeyReader of(long[] keys) {
    return (from, count, out) -> System.arraycopy(keys, from, out, 0, count);
  }
}
