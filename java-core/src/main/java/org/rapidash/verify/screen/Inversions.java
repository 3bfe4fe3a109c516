package org.rapidash.verify.screen;

import java.util.concurrent.atomic.LongAdder;
import org.rapidash.support.Execution;

/**
 * Counts the pairs of a sequence whose earlier value is the greater. It takes O(n + k log n) where
 * removing k values would sort it, and 4 bytes a value plus 20 for each of 2k. Not thread-safe.
 *
 * <p>Each value that falls is dropped together with the one that it falls from, which leaves a
 * sorted <em>backbone</em>. The dropped values are searched for in that, and merged among
 * themselves.
 */
final class Inversions {
  /** Up to here, moving values one by one beats merging. */
  private static final int INSERTION = 16;

  /** From here on, a merge sort's halves are worth a thread each. */
  private static final int SHARED = 1 << 15;

  private final Execution execution;
  private final boolean countsTies;
  private int[] kept = new int[0];

  /** With {@code countsTies}, a pair of equal values counts too. */
  Inversions(Execution execution, boolean countsTies) {
    this.execution = execution;
    this.countsTies = countsTies;
  }

  /** Overwrites the range. */
  long count(long[] values, int from, int to) {
    int size = findBackbone(values, from, to);
    if (size == to - from) {
      return countsTies ? ties(values, from, to) : 0;
    }
    long[] dropped = new long[to - from - size];
    int[] places = new int[dropped.length];
    separate(values, from, to, size, dropped, places);
    int end = from + size;
    LongAdder crossing = new LongAdder();
    execution.forRanges(
        dropped.length,
        (first, last) -> {
          long sum = 0;
          for (int i = first; i < last; i++) {
            sum += against(values, from, end, places[i], dropped[i]);
          }
          crossing.add(sum);
        });
    long pairs = crossing.sum() + sort(dropped, new long[dropped.length], 0, dropped.length);
    return countsTies ? pairs + ties(values, from, end) + ties(dropped, 0, dropped.length) : pairs;
  }

  /** Leaves its positions in {@link #kept}, and returns their number. */
  private int findBackbone(long[] values, int from, int to) {
    kept = kept.length < to - from ? new int[to - from] : kept;
    int[] stack = kept;
    int size = 0;
    long top = Long.MIN_VALUE;
    for (int i = from; i < to; i++) {
      if (values[i] >= top) {
        stack[size++] = i;
        top = values[i];
      } else {
        top = --size == 0 ? Long.MIN_VALUE : values[stack[size - 1]];
      }
    }
    return size;
  }

  /** Closes up the backbone, and notes for each dropped value its place there. */
  private void separate(long[] values, int from, int to, int size, long[] dropped, int[] places) {
    for (int i = from, k = 0, d = 0; i < to; i++) {
      if (k < size && kept[k] == i) {
        values[from + k++] = values[i];
      } else {
        dropped[d] = values[i];
        places[d++] = from + k;
      }
    }
  }

  private long against(long[] backbone, int from, int to, int place, long value) {
    int greater = Gallop.firstAbove(backbone, from, to, place, value);
    if (greater <= place && !countsTies) {
      return (long) place - greater;
    }
    int equal = Gallop.firstAtLeast(backbone, from, to, greater, value);
    return Math.max(0L, place - greater)
        + Math.max(0, equal - place)
        + (countsTies ? greater - equal : 0L);
  }

  private static long ties(long[] sorted, int from, int to) {
    long pairs = 0;
    for (int i = from + 1, earlier = 0; i < to; i++) {
      earlier = sorted[i] == sorted[i - 1] ? earlier + 1 : 0;
      pairs += earlier;
    }
    return pairs;
  }

  /** A merge sort, which returns the inversions that it undid. */
  private long sort(long[] values, long[] spare, int from, int to) {
    if (to - from <= execution.threshold(INSERTION)) {
      return insertionSort(values, from, to);
    }
    int middle = (from + to) >>> 1;
    if (to - from < execution.threshold(SHARED)) {
      long within = sort(values, spare, from, middle) + sort(values, spare, middle, to);
      return within + merge(values, spare, from, middle, to);
    }
    long[] within = new long[2];
    execution.both(
        () -> within[0] = sort(values, spare, from, middle),
        () -> within[1] = sort(values, spare, middle, to));
    return within[0] + within[1] + merge(values, spare, from, middle, to);
  }

  /** Touches only the values that are out of place. */
  private static long merge(long[] values, long[] spare, int from, int middle, int to) {
    int left = Gallop.firstAbove(values, from, middle, middle, values[middle]);
    System.arraycopy(values, left, spare, left, middle - left);
    long pairs = 0;
    int out = left;
    for (int right = middle; left < middle && right < to; ) {
      long first = spare[left];
      long second = values[right];
      int falls = second < first ? 1 : 0;
      values[out++] = second < first ? second : first;
      pairs += (middle - left) & -falls;
      right += falls;
      left += 1 - falls;
    }
    System.arraycopy(spare, left, values, out, middle - left);
    return pairs;
  }

  private static long insertionSort(long[] values, int from, int to) {
    long pairs = 0;
    for (int i = from + 1; i < to; i++) {
      long value = values[i];
      int place = i;
      for (; place > from && value < values[place - 1]; place--) {
        values[place] = values[place - 1];
      }
      values[place] = value;
      pairs += i - place;
    }
    return pairs;
  }
}
