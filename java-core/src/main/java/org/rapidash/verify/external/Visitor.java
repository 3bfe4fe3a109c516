package org.rapidash.verify.external;

/** Is shown, part by part, all pairs of rows that may violate a rule. */
interface Visitor {
  /** The rows of one block that may stand for one side. The same block gives the same object. */
  interface Members {
    int count();

    int firstId();

    /** Read from disk, ascending. */
    int[] ids();
  }

  /** Whether the rest can be passed over. */
  default boolean isDone() {
    return false;
  }

  /** The workers call it at once. */
  void meet(Meeting meeting);

  /** Each of some rows violates the rule with each of some others. One thread calls at a time. */
  void allViolate(Members s, Members t);
}
