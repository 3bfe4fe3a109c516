package org.rapidash.table;

/** Gives each row a string of bytes. Threads may share it. */
public interface BytesReader {
  /** Appends the values of {@code count} rows. A missing row may give any value. */
  void append(int from, int count, Slices out);
}
