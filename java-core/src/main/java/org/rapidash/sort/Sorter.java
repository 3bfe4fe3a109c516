package org.rapidash.sort;

import java.util.Arrays;
import org.rapidash.support.Execution;

/**
 * A stable sort of long keys with int values. Not thread-safe: it reuses its buffers.
 *
 * <p>A most-significant-digit radix sort whose digit spans the keys' actual range and has about as
 * many values as there are keys. Evenly spread keys take one pass and an insertion sort; crowded
 * digits recur, each level consuming at least five bits. It needs 12 bytes for each key. Large
 * inputs are first cut into cache-sized buckets by a {@link Scatter}, which threads share.
 */
public final class Sorter {
  /** Up to here, moving keys one by one beats counting them. */
  private static final int INSERTION = 20;

  /** Up to here, keys and buffers stay in the outer caches. */
  private static final int CACHED = 1 << 18;

  private static final int CACHED_DIGIT_BITS = 16;

  /** Outside the caches, each value of the digit costs an open cache line and a TLB entry. */
  private static final int UNCACHED_DIGIT_BITS = 10;

  private final Execution execution;
  private final int cached;
  private final Entries spare = new Entries(Entries.Layout.VALUES);
  private int[] counts = new int[0];

  public Sorter(Execution execution) {
    this.execution = execution;
    cached = execution.threshold(CACHED);
  }

  /** Sorts on all the job's threads where that pays. */
  public void sort(Entries entries) {
    if (entries.size <= cached) {
      sort(entries.keys, entries.values, 0, entries.size);
      return;
    }
    Scatter scatter =
        new Scatter(
            execution,
            entries.size,
            Entries.Layout.VALUES,
            () -> (from, count, block) -> entries.copyTo(from, block, 0, count));
    scatter.forEachSorted(
        (bucket, sorted) -> sorted.copyTo(0, entries, scatter.start(bucket), sorted.size));
  }

  /** Sorts a range on the calling thread. */
  public void sort(long[] keys, int[] values, int from, int to) {
    int size = to - from;
    if (size <= INSERTION) {
      insertionSort(keys, values, from, to);
      return;
    }
    if (size > cached) {
      execution.check();
    }
    long min = keys[from];
    long max = min;
    for (int i = from; i < to; i++) {
      long key = keys[i];
      if (key < min) {
        min = key;
      }
      if (key > max) {
        max = key;
      }
    }
    if (min == max) {
      return;
    }
    int digitBits =
        size > cached ? UNCACHED_DIGIT_BITS : Math.min(CACHED_DIGIT_BITS, bits(size) + 1);
    int shift = Math.max(0, bits(max - min) - digitBits);
    int largest = count(keys, from, to, min, shift, (int) ((max - min) >>> shift) + 1);
    distribute(keys, values, from, to, min, shift);
    if (shift > 0) {
      if (largest > INSERTION) {
        sortCrowdedDigits(keys, values, from, to, min, shift);
      }
      insertionSort(keys, values, from, to);
    }
    assert keys[from] == min && keys[to - 1] == max;
  }

  static int bits(long unsigned) {
    return Long.SIZE - Long.numberOfLeadingZeros(unsigned);
  }

  /** Leaves each digit's first place in {@code counts}, and returns the largest count. */
  private int count(long[] keys, int from, int to, long min, int shift, int digits) {
    if (counts.length < digits) {
      counts = new int[2 * digits];
    }
    int[] places = counts;
    Arrays.fill(places, 0, digits, 0);
    for (int i = from; i < to; i++) {
      places[(int) ((keys[i] - min) >>> shift)]++;
    }
    int largest = 0;
    for (int digit = 0, place = 0; digit < digits; digit++) {
      int count = places[digit];
      largest = Math.max(largest, count);
      places[digit] = place;
      place += count;
    }
    return largest;
  }

  private void distribute(long[] keys, int[] values, int from, int to, long min, int shift) {
    spare.resize(to - from);
    long[] spareKeys = spare.keys;
    int[] spareValues = spare.values;
    int[] places = counts;
    for (int i = from; i < to; i++) {
      long key = keys[i];
      int place = places[(int) ((key - min) >>> shift)]++;
      spareKeys[place] = key;
      spareValues[place] = values[i];
    }
    System.arraycopy(spareKeys, 0, keys, from, to - from);
    System.arraycopy(spareValues, 0, values, from, to - from);
  }

  private void sortCrowdedDigits(long[] keys, int[] values, int from, int to, long min, int shift) {
    for (int start = from; start < to - INSERTION; start++) {
      long digit = (keys[start] - min) >>> shift;
      if ((keys[start + INSERTION] - min) >>> shift == digit) {
        int end = start + INSERTION;
        while (end < to && (keys[end] - min) >>> shift == digit) {
          end++;
        }
        sort(keys, values, start, end);
        start = end - 1;
      }
    }
  }

  private static void insertionSort(long[] keys, int[] values, int from, int to) {
    for (int i = from + 1; i < to; i++) {
      long key = keys[i];
      if (key < keys[i - 1]) {
        int value = values[i];
        int place = i;
        do {
          keys[place] = keys[place - 1];
          values[place] = values[place - 1];
          place--;
        } while (place > from && key < keys[place - 1]);
        keys[place] = key;
        values[place] = value;
      }
    }
  }
}
