package org.rapidash.sort;

import org.rapidash.support.RowSet;

/** A reusable buffer of keys, each with an optional int value and an optional long payload. */
public final class Entries {
  /** What travels with each key. */
  public enum Layout {
    KEYS,
    VALUES,
    VALUES_AND_PAYLOADS
  }

  private final Layout layout;
  public long[] keys = new long[0];
  public int[] values = new int[0];
  public long[] payloads = new long[0];
  public int size;

  public Entries(Layout layout) {
    this.layout = layout;
  }

  /** Makes room for {@code newSize} entries. The content is undefined afterwards. */
  public Entries resize(int newSize) {
    size = newSize;
    if (newSize > keys.length) {
      // Slack spares a reused buffer most reallocations; a huge one is seldom reused.
      int capacity = newSize < 1 << 20 ? newSize + newSize / 4 : newSize;
      keys = new long[capacity];
      values = layout == Layout.KEYS ? values : new int[capacity];
      payloads = layout == Layout.VALUES_AND_PAYLOADS ? new long[capacity] : payloads;
    }
    return this;
  }

  /** The end of the run of equal keys that starts at {@code from}. */
  public int runEnd(int from) {
    int end = from + 1;
    while (end < size && keys[end] == keys[from]) {
      end++;
    }
    return end;
  }

  public void copyTo(int from, Entries target, int at, int count) {
    System.arraycopy(keys, from, target.keys, at, count);
    if (layout != Layout.KEYS) {
      System.arraycopy(values, from, target.values, at, count);
    }
    if (layout == Layout.VALUES_AND_PAYLOADS) {
      System.arraycopy(payloads, from, target.payloads, at, count);
    }
  }

  /** Where entry i stands for row {@code firstRow + i}, keeps only these rows. */
  public void retain(RowSet rows, int firstRow) {
    if (rows == RowSet.ALL) {
      return;
    }
    int end = firstRow + size;
    size = 0;
    for (int from = rows.next(firstRow, end), to; from < end; from = rows.next(to, end)) {
      to = rows.nextAbsent(from, end);
      copyTo(from - firstRow, this, size, to - from);
      size += to - from;
    }
  }

  /** Writes entry i to the next place of bucket {@code places[i]}, which it overwrites. */
  void moveTo(Entries target, int[] places, int[] next) {
    long[] fromKeys = keys;
    long[] toKeys = target.keys;
    for (int i = 0, count = size; i < count; i++) {
      int place = next[places[i]]++;
      places[i] = place;
      toKeys[place] = fromKeys[i];
    }
    if (layout != Layout.KEYS) {
      move(values, target.values, places, size);
    }
    if (layout == Layout.VALUES_AND_PAYLOADS) {
      move(payloads, target.payloads, places, size);
    }
  }

  private static void move(int[] from, int[] to, int[] places, int size) {
    for (int i = 0; i < size; i++) {
      to[places[i]] = from[i];
    }
  }

  private static void move(long[] from, long[] to, int[] places, int size) {
    for (int i = 0; i < size; i++) {
      to[places[i]] = from[i];
    }
  }
}
