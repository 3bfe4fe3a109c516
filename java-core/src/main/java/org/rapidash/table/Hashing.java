package org.rapidash.table;

/** Fingerprints of word sequences. They only sort values into bins: no answer rests on them. */
public final class Hashing {
  private static final long GOLDEN_RATIO = 0x9e3779b97f4a7c15L;
  static final long MIXER = 0xd6e8feb86659fd93L;

  private Hashing() {}

  /** Takes one more word into a hash. */
  public static long combine(long hash, long word) {
    long mixed = (hash * MIXER + word) * GOLDEN_RATIO;
    return mixed ^ (mixed >>> 32);
  }

  /** Spreads a hash evenly over all 64 bits, without making two equal. */
  public static long finish(long hash) {
    long mixed = hash * MIXER;
    return mixed ^ (mixed >>> 32);
  }
}
