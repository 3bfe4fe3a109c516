package org.rapidash.verify.plan;

/** The two rows of a violation. They are the same row for a row rule. */
public record Pair(int s, int t) {
  /** The same pair in a table from which these rows were taken. */
  public Pair among(int[] taken) {
    return new Pair(taken[s], taken[t]);
  }
}
