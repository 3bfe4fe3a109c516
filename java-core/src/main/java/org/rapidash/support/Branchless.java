package org.rapidash.support;

/**
 * Comparisons that give one or zero by arithmetic, for loops whose branches would be coin tosses.
 */
public final class Branchless {
  private Branchless() {}

  public static long less(long a, long b) {
    return lessSign(a, b) >>> 63;
  }

  /** A number that is negative just if a is less than b. */
  public static long lessSign(long a, long b) {
    long difference = a - b;
    return difference ^ ((a ^ b) & (difference ^ a));
  }

  public static long differ(long a, long b) {
    long difference = a ^ b;
    return (difference | -difference) >>> 63;
  }
}
