package org.rapidash.support;

/**
 * The sizes at which algorithms change course. Tests divide them all by {@code 2^shrink}, so that
 * tiny tables take the paths for large ones.
 */
public record Thresholds(int shrink) {
  public static final Thresholds STANDARD = new Thresholds(0);

  /** What becomes of a standard size. */
  public int of(int size) {
    return Math.max(2, size >> shrink);
  }

  /** The same for a number of rows that must fill whole words of a {@link Bitmap}. */
  public int ofRows(int rows) {
    return Math.max(Long.SIZE, of(rows));
  }
}
