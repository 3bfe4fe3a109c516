package org.rapidash.verify.external;

import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.Slices;

/**
 * Rows on disk that can be compared field by field, and sorted in place. Quicksort reads them in
 * long runs, which suits the system's paging.
 *
 * <p>A tuple is its id, a bit for each missing field, and a word for each field: a key, or where
 * its bytes lie in a second file.
 */
final class Tuples implements AutoCloseable {
  private static final int HEADER = 2;

  /** From here on the two halves of a sort are worth a thread each. */
  private static final int PARALLEL = 1 << 16;

  /** Compares two tuples by their places. */
  interface Order {
    int compare(long first, long second);
  }

  private final boolean[] isBytes;
  private final int width;
  private final SpilledLongs words;
  private final SpilledLongs bytes;
  private final Slices value = new Slices();
  private final long[] key = new long[1];

  Tuples(int fields, Path folder) {
    isBytes = new boolean[fields];
    width = HEADER + fields;
    words = new SpilledLongs(folder);
    try {
      bytes = new SpilledLongs(folder);
    } catch (RuntimeException failed) {
      words.close();
      throw failed;
    }
  }

  /** Each field must be keys on one scale in all calls, or bytes in all. */
  void add(int id, int row, List<Column> fields, List<RowSet> missing) {
    long absent = 0;
    for (int f = 0; f < isBytes.length; f++) {
      absent |= missing.get(f).get(row) ? 1L << f : 0;
    }
    words.add(id);
    words.add(absent);
    for (int f = 0; f < isBytes.length; f++) {
      if (fields.get(f) instanceof BytesColumn column) {
        isBytes[f] = true;
        words.add(bytes.size());
        addBytes(column.read(row, 1, value).get(0));
      } else {
        ((KeyColumn) fields.get(f)).read(row, 1, key);
        words.add(key[0]);
      }
    }
  }

  /** The length, and then words that compare as their bytes do. */
  private void addBytes(byte[] given) {
    bytes.add(given.length);
    ByteBuffer padded = ByteBuffer.wrap(Arrays.copyOf(given, given.length + Long.BYTES - 1));
    while (padded.position() < given.length) {
      bytes.add(padded.getLong());
    }
  }

  /** Ends the adding. */
  void map() {
    words.map();
    bytes.map();
  }

  long size() {
    return words.size() / width;
  }

  int id(long tuple) {
    return (int) words.get(tuple * width);
  }

  /** A number that the caller may keep with each tuple. */
  int note(long tuple) {
    return (int) (words.get(tuple * width) >> Integer.SIZE);
  }

  void setNote(long tuple, int note) {
    words.set(tuple * width, (long) note << Integer.SIZE | id(tuple));
  }

  /** Missing equals itself and exceeds all else. */
  int compare(long first, long second, int field) {
    long missing = words.get(first * width + 1) >>> field & 1;
    long otherMissing = words.get(second * width + 1) >>> field & 1;
    if ((missing | otherMissing) != 0) {
      return (int) (missing - otherMissing);
    }
    long word = words.get(first * width + HEADER + field);
    long other = words.get(second * width + HEADER + field);
    return isBytes[field] ? compareBytes(word, other) : Long.compare(word, other);
  }

  private int compareBytes(long first, long second) {
    long shorter = Math.min(bytes.get(first), bytes.get(second));
    for (long i = 1; (i - 1) * Long.BYTES < shorter; i++) {
      int order = Long.compareUnsigned(bytes.get(first + i), bytes.get(second + i));
      if (order != 0) {
        return order;
      }
    }
    return Long.compare(bytes.get(first), bytes.get(second));
  }

  /** No two tuples may tie. */
  void sort(long from, long to, Order order, Execution execution) {
    if (to - from < 2) {
      return;
    }
    // A pseudo-random pivot, so that no order of the input is slow.
    swap(from, from + Math.floorMod(Hashing.combine(from, to), to - from));
    long low = from + 1;
    for (long high = to - 1; low <= high; ) {
      if (order.compare(low, from) < 0) {
        low++;
      } else if (order.compare(high, from) > 0) {
        high--;
      } else {
        swap(low++, high--);
      }
    }
    long pivot = low - 1;
    swap(from, pivot);
    if (to - from >= execution.threshold(PARALLEL)) {
      execution.both(
          () -> sort(from, pivot, order, execution), () -> sort(pivot + 1, to, order, execution));
    } else {
      sort(from, pivot, order, execution);
      sort(pivot + 1, to, order, execution);
    }
  }

  private void swap(long first, long second) {
    for (int i = 0; i < width; i++) {
      long word = words.get(first * width + i);
      words.set(first * width + i, words.get(second * width + i));
      words.set(second * width + i, word);
    }
  }

  @Override
  public void close() {
    words.close();
    bytes.close();
  }
}
