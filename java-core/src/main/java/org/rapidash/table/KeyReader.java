package org.rapidash.table;

import org.rapidash.support.Execution;

/** Gives each row a 64-bit key. Threads may share it. */
public interface KeyReader {
  /** Rows to read at a time, so that a few such buffers stay in the innermost cache. */
  int BLOCK = 1024;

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

  static KeyReader of(long[] keys) {
    return (from, count, out) -> System.arraycopy(keys, from, out, 0, count);
  }
}
