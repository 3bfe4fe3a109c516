package org.rapidash.verify.range;

/** The index of a rule that has only equalities: every row matches, so a counter is enough. */
final class Tally implements Index {
  private int size;
  private int lastRow;

  @Override
  public void clear(int capacity) {
    size = 0;
  }

  @Override
  public void insert(int row) {
    size++;
    lastRow = row;
  }

  @Override
  public void search(Query query) {
    if (size > 0) {
      query.report(size, lastRow);
    }
  }
}
