package org.rapidash.verify.screen;

import java.util.List;
import java.util.function.Supplier;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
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
  static GroupIds numbered(Plan plan) {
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
        for (int i = 0; (i = tick(words, block, i, count)) < count; i++) {
          note(block[i], leftOut);
        }
      }
    }
  }

  /** Sets the bit of each id, up to one that is set already, whose place it returns. */
  static int tick(long[] words, long[] ids, int from, int count) {
    for (int i = from; i < count; i++) {
      int id = (int) ids[i];
      long word = words[id >>> 6];
      if ((word >>> id & 1) != 0) {
        return i;
      }
      words[id >>> 6] = word | 1L << id;
    }
    return count;
  }

  /** The fingerprints of the plan's rows, with the rows as values if the layout has any. */
  static Scatter scatter(Plan plan, Supplier<KeyReader> fingerprints, Entries.Layout layout) {
    return new Scatter(
        plan.execution(),
        plan.rows(),
        layout,
        () -> {
          KeyReader reader = fingerprints.get();
          return (from, count, block) -> {
            reader.read(from, count, block.keys);
            for (int i = 0; layout != Entries.Layout.KEYS && i < count; i++) {
              block.values[i] = from + i;
            }
            block.retain(plan.sRows(), from);
          };
        });
  }

  private void hash(Supplier<KeyReader> fingerprints) {
    Scatter scatter = scatter(plan, fingerprints, Entries.Layout.KEYS);
    record Finder(Entries bucket, Repeats repeats) {}
    execution.forEach(
        scatter.buckets(),
        () -> new Finder(new Entries(Entries.Layout.KEYS), new Repeats(execution)),
        (finder, index) -> {
          if (repeated == null) {
            Entries bucket = finder.bucket;
            scatter.collect(index, bucket);
            finder.repeats.find(
                bucket.keys,
                bucket.size,
                (first, second) -> {
                  repeated = bucket.keys[first];
                  return false;
                });
          }
        });
  }
}
