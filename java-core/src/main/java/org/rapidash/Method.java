package org.rapidash;

/**
 * The ways to verify and count. All give the same verdict and count, though not the same witness.
 */
public enum Method {
  /** The tuned path. The default. */
  AUTO,
  /** The paper's algorithm, on range trees. */
  RANGE_TREE,
  /** The paper's algorithm, on k-d trees. */
  KD_TREE;

  org.rapidash.verify.Algorithm internal() {
    return org.rapidash.verify.Algorithm.valueOf(name());
  }
}
