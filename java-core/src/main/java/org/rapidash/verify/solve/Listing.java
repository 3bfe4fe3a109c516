package org.rapidash.verify.solve;

/** Some of a rule's violations: number i is between rows {@code s[i]} and {@code t[i]}. */
public final class Listing {
  public final int[] s;
  public final int[] t;

  /** How many violations the rule has, listed or not. */
  public final long total;

  public Listing(int[] s, int[] t, long total) {
    this.s = s;
    this.t = t;
    this.total = total;
  }
}
