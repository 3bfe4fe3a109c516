package org.rapidash.sort;

import java.util.Arrays;

/**
 * Cuts the keys into consecutive buckets that hold about equal shares of a sample. A key's bucket
 * costs one look-up in a table of equally wide cells, so keys that share a cell are never parted.
 */
final class KeyRanges {
  /** Enough cells to give every power of two of a float a few, in a table of 32 KB. */
  private static final int CELL_BITS = 14;

  private final long min;
  private final long max;
  private final int shift;

  /** Null where each cell is a bucket. */
  private final char[] bucketOfCell;

  KeyRanges(long[] sample, int wantedBuckets) {
    long[] sorted = sample.length == 0 ? new long[1] : sample;
    Arrays.sort(sorted);
    // The outermost keys would share the end buckets anyway, and must not stretch the cells.
    int outliers = sorted.length / wantedBuckets / 2;
    min = sorted[Math.min(outliers, (sorted.length - 1) / 2)];
    max = sorted[Math.max(sorted.length - 1 - outliers, sorted.length / 2)];
    shift = Math.max(0, Sorter.bits(max - min) - CELL_BITS);
    bucketOfCell = new char[cell(max) + 1];
    int share = (sorted.length + wantedBuckets - 1) / wantedBuckets;
    int bucket = 0;
    int bucketStart = 0;
    for (int cell = 0, next = 0; cell < bucketOfCell.length; cell++) {
      if (next - bucketStart >= share) {
        bucket++;
        bucketStart = next;
      }
      bucketOfCell[cell] = (char) bucket;
      while (next < sorted.length && cell(sorted[next]) == cell) {
        next++;
      }
    }
  }

  /** Equally wide buckets, a power of two of them, for keys that are spread over all longs. */
  KeyRanges(int wantedBuckets) {
    int bits = Math.max(1, Sorter.bits(wantedBuckets) - 1);
    min = Long.MIN_VALUE;
    max = Long.MAX_VALUE;
    shift = Long.SIZE - bits;
    bucketOfCell = null;
  }

  int buckets() {
    return (bucketOfCell == null ? cell(max) : bucketOfCell[bucketOfCell.length - 1]) + 1;
  }

  /** Writes each key's bucket, and counts the keys of each. */
  void classify(long[] keys, int size, int[] buckets, int[] counts) {
    if (bucketOfCell == null) {
      classifyEvenly(keys, size, shift, buckets, counts);
    } else {
      lookUp(keys, size, buckets, counts);
    }
  }

  private static void classifyEvenly(
      long[] keys, int size, int shift, int[] buckets, int[] counts) {
    for (int i = 0; i < size; i++) {
      int bucket = (int) ((keys[i] ^ Long.MIN_VALUE) >>> shift);
      buckets[i] = bucket;
      counts[bucket]++;
    }
  }

  private void lookUp(long[] keys, int size, int[] buckets, int[] counts) {
    char[] table = bucketOfCell;
    long least = min;
    int right = shift;
    for (int i = 0; i < size; i++) {
      long cell = (keys[i] - least) >>> right;
      boolean inside = keys[i] >= least && cell >= 0 && cell < table.length;
      int bucket = table[inside ? (int) cell : cell(keys[i])];
      buckets[i] = bucket;
      counts[bucket]++;
    }
  }

  private int cell(long key) {
    long clamped = key < min ? min : key > max ? max : key;
    return (int) ((clamped - min) >>> shift);
  }
}
