package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/**
 * Clears a key: no two rows share a group. One pass, and eight bytes a row at most.
 *
 * <p>Where the groups can be numbered, each thread ticks them off in a bitmap. Otherwise the rows'
 * fingerprints are scattered into buckets, and each bucket is searched in the cache.
 */
final class DuplicateScreen implements Screen {
  /** A bitmap beyond this many bits misses the cache more often than scattering does. */
  private static final int MAX_BITS = 1 << 27;

  /** A fingerprint, and its share of the buckets' slack. */
  private static final int SCATTERED_BYTES = 10;

  private final Plan plan;
  private final Execution execution;
  private volatile Long repeated;

  DuplicateScreen(Plan plan) {
    this.plan = plan;
    this.execution = plan.execution();
  }

  /** Null if it would take more than so many bytes. */
  static Screen within(Plan plan, long bytes) {
    if (plan.equalities().isEmpty()) {
      return null;
    }
    GroupIds ids = numbered(plan);
    long needed =
        ids == null
            ? (long) SCATTERED_BYTES * plan.rows()
            : (long) plan.execution().threads() * ids.size() / Byte.SIZE;
    return needed <= bytes ? new DuplicateScreen(plan) : null;
  }

  /** Null unless a bitmap of the groups pays. */
  private static GroupIds numbered(Plan plan) {
    Execution execution = plan.execution();
    long rows = plan.rows();
    long bits =
        Math.min(
            64 * rows / execution.threads(), Math.max(execution.threshold(MAX_BITS), 2 * rows));
    return GroupIds.of(plan, bits, false);
  }

  @Override
  public Screening scan() {
    GroupIds ids = numbered(plan);
    Supplier<KeyReader> groups = ids != null ? () -> ids.reader(Side.S) : Fingerprints.of(plan);
    if (ids != null) {
      tickOff(ids);
    } else {
      hash(groups);
    }
    return repeated == null
        ? Screening.Plain.CLEARED
        : new Screening.Doubt(
            RowSearch.find(plan, groups, repeated, List.of(RowSearch.Mark.ANY_TWO)));
  }

  private void tickOff(GroupIds ids) {
    List<Ticks> all = execution.forRanges(plan.rows(), () -> new Ticks(ids), Ticks::scan);
    execution.forRanges(
        Bitmap.words(ids.size()),
        (from, to) -> {
          long[] seen = all.get(0).words;
          for (Ticks other : all.subList(1, all.size())) {
            for (int i = from; i < to; i++) {
              long both = seen[i] & other.words[i];
              if (both != 0) {
                // The number of the rows left out is the greatest, so it hides no other.
                note(64L * i + Long.numberOfTrailingZeros(both), ids.size());
              }
              seen[i] |= other.words[i];
            }
          }
        });
  }

  private void note(long id, int leftOut) {
    if (id != leftOut) {
      repeated = id;
    }
  }

  private final class Ticks {
    final long[] words;
    private final int leftOut;
    private final KeyReader reader;
    private final long[] block = new long[KeyReader.BLOCK];

    Ticks(GroupIds ids) {
      leftOut = ids.size();
      reader = ids.reader(Side.S);
      words = new long[Bitmap.words(leftOut + 1)];
    }

    void scan(int from, int to) {
      int step = KeyReader.blockRows(execution);
      for (int start = from; start < to && repeated == null; start += step) {
        int count = Math.min(step, to - start);
        reader.read(start, count, block);
        tick(count);
      }
    }

    private void tick(int count) {
      for (int i = 0; i < count; i++) {
        int id = (int) block[i];
        long word = words[id >>> 6];
        if ((word >>> id & 1) != 0) {
          note(id, leftOut);
        }
        words[id >>> 6] = word | 1L << id;
      }
    }
  }

  private void hash(Supplier<KeyReader> fingerprints) {
    Scatter scatter =
        new Scatter(
            execution,
            plan.rows(),
            Entries.Layout.KEYS,
            () -> {
              KeyReader reader = fingerprints.get();
              return (from, count, block) -> {
                reader.read(from, count, block.keys);
                block.retain(plan.sRows(), from);
              };
            });
    execution.forEach(
        scatter.buckets(),
        BucketSet::new,
        (set, bucket) -> {
          if (repeated == null) {
            scatter.collect(bucket, set.bucket);
            set.findRepeat();
          }
        });
  }

  /** A slot holds an index, which keeps the table sparse and still small. */
  private final class BucketSet {
    final Entries bucket = new Entries(Entries.Layout.KEYS);
    private char[] slots = new char[0];

    void findRepeat() {
      long[] keys = bucket.keys;
      int size = bucket.size;
      if (size >= execution.threshold(Character.MAX_VALUE)) {
        findRepeatBySorting();
        return;
      }
      int capacity = 16 * Integer.highestOneBit(size + 1);
      if (slots.length < capacity) {
        slots = new char[capacity];
      }
      Arrays.fill(slots, 0, capacity, (char) 0);
      int repeat = firstRepeat(keys, size, slots, capacity - 1);
      if (repeat < size) {
        repeated = keys[repeat];
      }
    }

    /** For a bucket with more entries than a slot can number. */
    private void findRepeatBySorting() {
      Entries sorted = new Entries(Entries.Layout.VALUES).resize(bucket.size);
      bucket.copyTo(0, sorted, 0, bucket.size);
      new Sorter(execution).sort(sorted);
      for (int i = 1; i < sorted.size && repeated == null; i++) {
        if (sorted.keys[i] == sorted.keys[i - 1]) {
          repeated = sorted.keys[i];
        }
      }
    }
  }

  private static int firstRepeat(long[] keys, int size, char[] slots, int mask) {
    for (int i = 0; i < size; i++) {
      int slot = (int) keys[i] >>> 1 & mask;
      if (slots[slot] != 0 && (slot = probe(keys, i, slots, slot, mask)) < 0) {
        return i;
      }
      slots[slot] = (char) (i + 1);
    }
    return size;
  }

  /** The next free slot, or -1 if the key is there. */
  private static int probe(long[] keys, int index, char[] slots, int first, int mask) {
    int slot = first;
    for (; slots[slot] != 0; slot = (slot + 1) & mask) {
      if (keys[slots[slot] - 1] == keys[index]) {
        return -1;
      }
    }
    return slot;
  }
}
