package org.rapidash.verify.screen;

import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.DoubleConsumer;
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
 * fingerprints are scattered into buckets, and each bucket is searched in the cache. Where they do
 * not fit in memory, each of several passes takes a share of the fingerprints.
 */
final class DuplicateScreen implements Screen {
  /** A bitmap beyond this many bits misses the cache more often than scattering does. */
  private static final int MAX_BITS = 1 << 27;

  /** A fingerprint, and its share of the buckets' slack. */
  private static final int SCATTERED_BYTES = 10;

  /** What scattering takes for each thread, beside the entries. */
  private static final int THREAD_BYTES = 3 << 20;

  /** A pass costs about a twentieth of spilling the rows, if the input stays in the page cache. */
  private static final int MAX_PASSES = 16;

  /** The bits that choose a fingerprint's pass start here, clear of its bucket's and its slot's. */
  private static final int PASS_SHIFT = 24;

  private static final int PASS_BITS = 16;

  /** What chance may add to a short block's share. */
  private static final int SPARE_ENTRIES = 64;

  private final Plan plan;
  private final Execution execution;
  private final int passes;
  private final DoubleConsumer progress;
  private volatile Long repeated;

  /** Whether a pass had more than its share of some block, and dropped the rest. */
  private volatile boolean hasDropped;

  DuplicateScreen(Plan plan) {
    this(plan, 1, share -> {});
  }

  private DuplicateScreen(Plan plan, int passes, DoubleConsumer progress) {
    this.plan = plan;
    this.execution = plan.execution();
    this.passes = passes;
    this.progress = progress;
  }

  /** Null if it would take more than so many bytes, even in passes. */
  static Screen within(Plan plan, long bytes, DoubleConsumer progress) {
    if (plan.equalities().isEmpty()) {
      return null;
    }
    Execution execution = plan.execution();
    GroupIds ids = numbered(plan);
    if (ids != null && (long) execution.threads() * ids.size() / Byte.SIZE <= bytes) {
      return new DuplicateScreen(plan);
    }
    // Each pass notes where every block's buckets start, which is up to a bit for each row.
    long room =
        bytes
            - plan.rows() / Byte.SIZE
            - (long) execution.threads() * execution.threshold(THREAD_BYTES);
    long passes = (long) SCATTERED_BYTES * plan.rows() / Math.max(1, room) + 1;
    // A single pass would choose the bitmaps, which do not fit.
    passes = Math.max(passes, ids == null ? 1 : 2);
    return room <= 0 || passes > MAX_PASSES
        ? null
        : new DuplicateScreen(plan, (int) passes, progress);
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
    GroupIds ids = passes == 1 ? numbered(plan) : null;
    Supplier<KeyReader> groups = ids != null ? () -> ids.reader(Side.S) : Fingerprints.of(plan);
    if (ids != null) {
      tickOff(ids);
    } else {
      for (int pass = 0; pass < passes && repeated == null && !hasDropped; pass++) {
        hash(groups, pass);
        progress.accept((pass + 1.0) / passes);
      }
    }
    if (repeated == null) {
      return hasDropped ? Screening.Plain.UNSCREENED : Screening.Plain.CLEARED;
    }
    return new Screening.Doubt(
        RowSearch.find(plan, groups, repeated, List.of(RowSearch.Mark.ANY_TWO)));
  }

  private void tickOff(GroupIds ids) {
    List<Ticks> all = Ticks.of(plan, ids, new AtomicInteger(0));
    for (Ticks ticks : all) {
      if (ticks.repeated.size() > 0) {
        note(ticks.repeated.get(0), ids.size());
      }
    }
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

  /** The fingerprints of the plan's rows, with the rows as values if the layout has any. */
  static Scatter scatter(Plan plan, Supplier<KeyReader> fingerprints, Entries.Layout layout) {
    return Scatter.ofHashes(
        plan.execution(), plan.rows(), layout, () -> source(plan, fingerprints.get(), layout));
  }

  private static Scatter.Source source(Plan plan, KeyReader reader, Entries.Layout layout) {
    return (from, count, block) -> {
      reader.read(from, count, block.keys);
      for (int i = 0; layout != Entries.Layout.KEYS && i < count; i++) {
        block.values[i] = from + i;
      }
      block.retain(plan.sRows(), from);
    };
  }

  private Scatter.Source share(KeyReader reader, int pass) {
    Scatter.Source all = source(plan, reader, Entries.Layout.KEYS);
    if (passes == 1) {
      return all;
    }
    return (from, count, block) -> {
      all.fill(from, count, block);
      keepShare(block, pass, count);
    };
  }

  private void hash(Supplier<KeyReader> fingerprints, int pass) {
    Scatter scatter =
        Scatter.ofHashes(
            execution, plan.rows(), Entries.Layout.KEYS, () -> share(fingerprints.get(), pass));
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

  /** Only a value that repeats very often overfills a share, and would overfill the memory. */
  private void keepShare(Entries block, int pass, int rows) {
    long[] keys = block.keys;
    int kept = 0;
    for (int from = 0; from < block.size; from += Long.SIZE) {
      long own = ofPass(keys, from, Math.min(block.size, from + Long.SIZE), pass);
      for (; own != 0; own &= own - 1) {
        keys[kept++] = keys[from + Long.numberOfTrailingZeros(own)];
      }
    }
    int most = (rows + rows / 8) / passes + SPARE_ENTRIES;
    if (kept > most) {
      hasDropped = true;
    }
    block.size = Math.min(kept, most);
  }

  /** A bit for each of up to 64 keys. */
  private long ofPass(long[] keys, int from, int to, int pass) {
    long own = 0;
    for (int i = from; i < to; i++) {
      long its = (((keys[i] >>> PASS_SHIFT) & ((1 << PASS_BITS) - 1)) * passes) >>> PASS_BITS;
      own |= (((its ^ pass) - 1) >>> 63) << i;
    }
    return own;
  }
}
