package org.rapidash.verify.range;

import org.rapidash.table.Codes;

/**
 * The one-inequality shortcut: if any code satisfies a single comparison, the least or the greatest
 * does. Constant time and space. It finds a match, but cannot count them.
 */
final class Extremes implements Index {
  private final Codes codes;
  private long min;
  private long max;
  private int minRow;
  private int maxRow;

  Extremes(Codes codes) {
    this.codes = codes;
  }

  @Override
  public void clear(int capacity) {
    min = Long.MAX_VALUE;
    max = Long.MIN_VALUE;
  }

  @Override
  public void insert(int row) {
    long code = codes.key(row);
    if (code < min) {
      min = code;
      minRow = row;
    }
    if (code > max) {
      max = code;
      maxRow = row;
    }
  }

  @Override
  public void search(Query query) {
    if (min > max) {
      return;
    }
    if (query.accepts(0, min)) {
      query.report(1, minRow);
    } else if (query.accepts(0, max)) {
      query.report(1, maxRow);
    }
  }
}
