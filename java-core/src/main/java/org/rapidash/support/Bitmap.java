package org.rapidash.support;

import java.util.Arrays;

/** A set of rows. Threads may fill it at once as long as they keep to different words. */
public final class Bitmap implements RowSet, Cache.Sized {
  private final int size;
  private final long[] words;

  public Bitmap(int size) {
    this.size = size;
    this.words = new long[words(size)];
  }

  public static int words(int bits) {
    return (bits + 63) >>> 6;
  }

  public static Bitmap full(int size) {
    Bitmap all = new Bitmap(size);
    Arrays.fill(all.words, -1);
    if (size % 64 != 0) {
      all.words[all.words.length - 1] = (1L << size) - 1;
    }
    return all;
  }

  public static Bitmap of(int size, int[] rows) {
    Bitmap bitmap = new Bitmap(size);
    for (int row : rows) {
      bitmap.set(row);
    }
    return bitmap;
  }

  public static Bitmap of(boolean[] members) {
    Bitmap bitmap = new Bitmap(members.length);
    for (int row = 0; row < members.length; row++) {
      bitmap.words[row >>> 6] |= (members[row] ? 1L : 0L) << row;
    }
    return bitmap;
  }

  @Override
  public Bitmap and(RowSet other) {
    if (!(other instanceof Bitmap second)) {
      return other == ALL ? this : new Bitmap(size);
    }
    Bitmap both = new Bitmap(size);
    for (int i = 0; i < words.length; i++) {
      both.words[i] = words[i] & second.words[i];
    }
    return both;
  }

  @Override
  public Bitmap toBitmap(int rows) {
    assert rows == size;
    return this;
  }

  @Override
  public int count(int rows) {
    return toBitmap(rows).count();
  }

  /** The backing array, lowest bit first. Bits beyond the size must stay clear. */
  public long[] words() {
    return words;
  }

  @Override
  public long bytes() {
    return (long) Long.BYTES * words.length;
  }

  @Override
  public boolean get(int row) {
    return (words[row >>> 6] >>> row & 1) != 0;
  }

  public void set(int row) {
    words[row >>> 6] |= 1L << row;
  }

  public void clear(int row) {
    words[row >>> 6] &= ~(1L << row);
  }

  @Override
  public Bitmap complement() {
    Bitmap others = full(size);
    for (int i = 0; i < words.length; i++) {
      others.words[i] ^= words[i];
    }
    return others;
  }

  @Override
  public int next(int from, int to) {
    return next(from, to, 0);
  }

  @Override
  public int nextAbsent(int from, int to) {
    return next(from, to, -1);
  }

  private int next(int from, int to, long invert) {
    for (int row = from; row < to; row = (row | 63) + 1) {
      long rest = (words[row >>> 6] ^ invert) >>> row;
      if (rest != 0) {
        return Math.min(to, row + Long.numberOfTrailingZeros(rest));
      }
    }
    return to;
  }

  public boolean isEmpty() {
    return next(0, size) == size;
  }

  public int count() {
    int count = 0;
    for (long word : words) {
      count += Long.bitCount(word);
    }
    return count;
  }

  public int[] toArray() {
    int[] rows = new int[count()];
    for (int i = 0, row = -1; i < rows.length; i++) {
      row = next(row + 1, size);
      rows[i] = row;
    }
    return rows;
  }
}
