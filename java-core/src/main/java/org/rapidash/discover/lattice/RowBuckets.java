package org.rapidash.discover.lattice;

import java.util.Arrays;
import org.rapidash.discover.space.Comparison;
import org.rapidash.support.Bitmap;
import org.rapidash.support.IntList;
import org.rapidash.table.Codes;

/**
 * One column's rows in some hundred buckets of rising values, so that the rows on either side of a
 * value are the difference of two bitmaps. A frequent value has a bucket to itself.
 */
final class RowBuckets {
  /** A bucket of several values has under twice this share of the rows. */
  static final int BUCKET_SHARE = 128;

  /** At most, for each row: three ints and a bit for each bucket. */
  static final int BYTES_PER_ROW = 3 * Integer.BYTES + 2 * BUCKET_SHARE / Byte.SIZE + 1;

  /** The rows whose bit differs between two bitmaps, or with {@code invert} all others. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Rows(long[] upper, long[] lower, long invert) {
    long word(int index) {
      return upper[index] ^ lower[index] ^ invert;
    }
  }

  /** The rows that take part, and those of them that share their value with another. */
  final Bitmap present;

  final Bitmap repeated;

  /** Those without the most frequent value. Two rows that differ include one. */
  final Bitmap unusual;

  final int unusualRows;

  /** The rows in the order of their values. */
  final int[] sorted;

  /** For each row, where its value starts among the sorted ones. */
  final int[] ranks;

  private final boolean ordered;

  /** Missing is the greatest code, so skipped rows have this rank. */
  private final int presentRows;

  private final int[] buckets;
  private final boolean[] hasOneValue;

  /** For each bucket and the end, the rows of all buckets before. */
  private final long[][] before;

  /** Row i stands for {@code rows[i]} of the table. */
  RowBuckets(Codes codes, int[] rows, boolean ordered, boolean skipsMissing, int share) {
    this.ordered = ordered;
    long[] keys = new long[rows.length];
    codes.gather(rows, 0, rows.length, keys, 0);
    long[] rising = keys.clone();
    Arrays.sort(rising);
    ranks = new int[rows.length];
    sorted = new int[rows.length];
    present = new Bitmap(rows.length);
    repeated = new Bitmap(rows.length);
    int[] counts = new int[rows.length];
    for (int row = 0; row < rows.length; row++) {
      ranks[row] = firstPlace(rising, keys[row]);
      sorted[ranks[row] + counts[ranks[row]]++] = row;
    }
    int[] starts = bucketStarts(counts, share);
    buckets = new int[rows.length];
    hasOneValue = new boolean[starts.length - 1];
    before = new long[starts.length][];
    Bitmap seen = new Bitmap(rows.length);
    before[0] = seen.words().clone();
    for (int bucket = 0; bucket < hasOneValue.length; bucket++) {
      hasOneValue[bucket] = rising[starts[bucket]] == rising[starts[bucket + 1] - 1];
      for (int place = starts[bucket]; place < starts[bucket + 1]; place++) {
        int row = sorted[place];
        buckets[row] = bucket;
        seen.set(row);
        if (!skipsMissing || keys[row] != codes.missingCode()) {
          present.set(row);
          if (counts[ranks[row]] > 1) {
            repeated.set(row);
          }
        }
      }
      before[bucket + 1] = seen.words().clone();
    }
    presentRows = present.count();
    int usual = 0;
    for (int place = 0; place < rows.length; place += counts[place]) {
      usual = (present.get(sorted[place]) && counts[place] > counts[usual]) ? place : usual;
    }
    unusual =
        present.and(
            Bitmap.of(rows.length, Arrays.copyOfRange(sorted, usual, usual + counts[usual]))
                .complement());
    unusualRows = unusual.count();
  }

  private static int firstPlace(long[] rising, long key) {
    int low = 0;
    for (int high = rising.length - 1; low < high; ) {
      int middle = (low + high) >>> 1;
      if (rising[middle] < key) {
        low = middle + 1;
      } else {
        high = middle;
      }
    }
    return low;
  }

  /** {@code counts} has each value's rows at the place where it starts. */
  private static int[] bucketStarts(int[] counts, int share) {
    int full = counts.length / share;
    int values = (int) Arrays.stream(counts).filter(count -> count > 0).count();
    IntList starts = new IntList();
    for (int place = 0, start = 0; place < counts.length; place += counts[place]) {
      if (place == 0 || values <= share || place - start >= full || counts[place] >= full) {
        starts.add(place);
        start = place;
      }
    }
    starts.add(counts.length);
    return starts.toArray();
  }

  /** Whether few rows have this one's value, so that they are better listed than scanned for. */
  boolean isRare(int row) {
    return !hasOneValue[buckets[row]];
  }

  /** The outcomes that satisfy a predicate, with "different" as both greater and less. */
  int allowed(int forbidden) {
    int less = ordered ? 0 : (forbidden >> Comparison.GREATER & 1) << Comparison.LESS;
    return 0b111 & ~(forbidden | less);
  }

  /** The same with s and t exchanged. */
  static int swapped(int allowed) {
    return Integer.reverse(allowed) >>> (Integer.SIZE - 3);
  }

  boolean satisfies(int allowed, int s, int t) {
    return has(allowed, Comparison.EQUAL - Integer.signum(ranks[s] - ranks[t]));
  }

  /** Whether so many of some pairs, each given as its s and then its t, satisfy a predicate. */
  boolean isSatisfiedBy(int[] pairs, int allowed, long wanted) {
    long hits = 0;
    for (int i = 0; i < pairs.length && hits < wanted; i += 2) {
      int s = ranks[pairs[i]];
      int t = ranks[pairs[i + 1]];
      int bothPresent = (Math.max(s, t) - presentRows) >>> 31;
      hits += allowed >> (Comparison.EQUAL - Integer.signum(s - t)) & bothPresent;
    }
    return hits >= wanted;
  }

  /** Every t that satisfies the predicate with s, and perhaps more from its bucket. */
  Rows partners(int allowed, int s) {
    int bucket = buckets[s];
    boolean own = has(allowed, Comparison.EQUAL) || !hasOneValue[bucket];
    boolean lower = has(allowed, Comparison.GREATER);
    boolean higher = has(allowed, Comparison.LESS);
    if (lower && higher) {
      return new Rows(before[own ? bucket : bucket + 1], before[bucket], -1);
    }
    return between(
        lower ? 0 : own ? bucket : bucket + 1,
        higher ? hasOneValue.length : own ? bucket + 1 : bucket);
  }

  /** The rows whose {@link #partners} are among those of s. */
  Rows noBetterThan(int allowed, int s) {
    boolean lower = has(allowed, Comparison.GREATER);
    boolean higher = has(allowed, Comparison.LESS);
    return between(
        (lower && !higher) ? 0 : buckets[s],
        (higher && !lower) ? hasOneValue.length : buckets[s] + 1);
  }

  private Rows between(int fromBucket, int toBucket) {
    return new Rows(before[toBucket], before[fromBucket], 0);
  }

  static boolean has(int outcomes, int outcome) {
    return (outcomes >> outcome & 1) != 0;
  }
}
