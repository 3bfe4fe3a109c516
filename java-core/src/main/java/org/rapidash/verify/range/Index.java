package org.rapidash.verify.range;

/** The rows of one group that have been seen so far, each as a point of its codes. */
interface Index {
  /** Forgets all rows, and makes room for {@code capacity} new ones. */
  void clear(int capacity);

  void insert(int row);

  /** Reports to the query the points that match it. May stop once the query is answered. */
  void search(Query query);
}
