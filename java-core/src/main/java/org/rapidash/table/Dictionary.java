package org.rapidash.table;

import org.rapidash.support.Execution;

/** Numbers a column's values in the order of their arrival. One thread uses each instance. */
interface Dictionary<D extends Dictionary<D>> {
  int size();

  /** Whether it holds as much as its arrays can bear. */
  boolean isFull();

  /** Writes the id of each row's value to {@code ids[row]}, for at most a block of rows. */
  void number(Column column, int from, int count, int[] ids);

  /** The id here of another dictionary's entry. */
  int adopt(D other, int id);

  /** For each id, how many entries are smaller. */
  int[] ranks(ColumnType type, Execution execution);
}
