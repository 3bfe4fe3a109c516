package org.rapidash.support;

/**
 * Comparisons that give one or zero by arithmetic, for loops whose branches would be coin tosses.
 */
public final class Branchless {
  private Branchless() {}

  public static long less(long a, long b) {
    long difference = a - b;
    return (difference ^ ((a ^ b) & (difference ^ a))) >>> 63;
  }

  public static long differ(long a, long b) {
    long difference = a ^ b;
    return (difference | -difference) >>> 63;
  }
}
