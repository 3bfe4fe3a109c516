package org.rapidash.verify.external;

import java.nio.file.Path;

/**
 * The heap that one call may fill, and the folder for what does not fit.
 *
 * @param bytes what is left for arrays, once the collector has its room
 */
public record Budget(long bytes, Path folder) {
  /** For classes, requests and the collector's own regions. */
  private static final long RESERVE = 16L << 20;

  private static final double USABLE_SHARE = 0.7;

  /** This process's heap and its folder for temporary files. */
  public static Budget standard() {
    long heap = Runtime.getRuntime().maxMemory();
    return new Budget(
        (long) (USABLE_SHARE * Math.max(heap / 4, heap - RESERVE)),
        Path.of(System.getProperty("java.io.tmpdir")));
  }

  /** The heap that gives a budget of so many bytes. */
  static long heapFor(long bytes) {
    return (long) (bytes / USABLE_SHARE) + RESERVE;
  }
}
