package org.rapidash.sort;

import java.util.Arrays;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.rapidash.support.Execution;

/**
 * Cuts a long sequence of entries into cache-sized buckets of consecutive keys, keeping their order
 * within each bucket.
 *
 * <p>The source is read once. Each block of it is ordered by bucket inside the cache and stored
 * whole, so memory is written in sequence and threads share nothing. A bucket is then collected
 * from one slice of every block. It takes as much memory as the entries themselves.
 */
public final class Scatter {
  private static final int BLOCK = 1 << 15;
  private static final int BUCKET = 1 << 14;

  /** More buckets would make the slices shorter than a cache line or two. */
  private static final int MAX_BUCKETS = 1 << 11;

  /** Arrays this long fill whole regions of the heap, so the collector never copies them. */
  private static final int SLAB = (1 << 21) - 16;

  private static final int SAMPLE_RUNS_PER_BUCKET = 4;
  private static final int SAMPLE_RUN = 4;

  /** Produces entries. One thread uses each instance. */
  public interface Source {
    /**
     * Fills the block, which has {@code count} entries. It may lower the size to leave some out.
     */
    void fill(int from, int count, Entries block);
  }

  /** Receives a bucket in the order of its keys. The buffer is reused afterwards. */
  public interface Consumer {
    void accept(int bucket, Entries sorted);
  }

  private final Execution execution;
  private final Entries.Layout layout;
  private final KeyRanges ranges;

  /** For each block, the buffer that holds it and where each bucket's slice starts there. */
  private final Entries[] slabs;

  private final int[][] sliceStarts;
  private final int[] bucketStarts;
  private final AtomicInteger unwritten;

  public Scatter(Execution execution, int size, Entries.Layout layout, Supplier<Source> sources) {
    this(execution, size, layout, sources, false);
  }

  /** For keys that are spread evenly, and so need no sample. */
  public static Scatter ofHashes(
      Execution execution, int size, Entries.Layout layout, Supplier<Source> sources) {
    return new Scatter(execution, size, layout, sources, true);
  }

  private Scatter(
      Execution execution,
      int size,
      Entries.Layout layout,
      Supplier<Source> sources,
      boolean isEven) {
    this.execution = execution;
    this.layout = layout;
    // A few buckets must remain, for their borders to be tested.
    int most = Math.max(8, execution.threshold(MAX_BUCKETS));
    int wanted = Math.min(most, size / execution.threshold(BUCKET) + 1);
    ranges =
        isEven ? new KeyRanges(wanted) : new KeyRanges(sample(size, wanted, sources.get()), wanted);
    unwritten = new AtomicInteger(size);
    int step = execution.threshold(wanted > most / 2 ? 4 * BLOCK : BLOCK);
    sliceStarts = new int[Execution.tasks(size, step)][];
    slabs = new Entries[sliceStarts.length];
    List<Writer> writers =
        execution.forEach(
            sliceStarts.length,
            () -> new Writer(sources.get(), step),
            (writer, block) ->
                writer.write(block, block * step, Math.min(step, size - block * step)));
    bucketStarts = new int[buckets() + 1];
    for (int bucket = 0; bucket < buckets(); bucket++) {
      bucketStarts[bucket + 1] = bucketStarts[bucket];
      for (Writer writer : writers) {
        bucketStarts[bucket + 1] += writer.bucketSizes[bucket];
      }
    }
    assert unwritten.get() == 0 && start(buckets()) <= size;
  }

  public int buckets() {
    return ranges.buckets();
  }

  /** The number of entries in all earlier buckets. */
  public int start(int bucket) {
    return bucketStarts[bucket];
  }

  public void collect(int bucket, Entries into) {
    into.resize(start(bucket + 1) - start(bucket));
    int at = 0;
    for (int block = 0; block < slabs.length; block++) {
      int[] starts = sliceStarts[block];
      int count = starts[bucket + 1] - starts[bucket];
      slabs[block].copyTo(starts[bucket], into, at, count);
      at += count;
    }
    assert at == into.size;
  }

  /** Adds one to {@code counts[value]} for each entry of a range of buckets. */
  public void countValues(int firstBucket, int endBucket, int[] counts) {
    for (int block = 0; block < slabs.length; block++) {
      int[] values = slabs[block].values;
      for (int i = sliceStarts[block][firstBucket]; i < sliceStarts[block][endBucket]; i++) {
        counts[values[i]]++;
      }
    }
  }

  /** Sorts each bucket of keys and values, on all threads. */
  public void forEachSorted(Consumer consumer) {
    record Buffers(Entries entries, Sorter sorter) {}
    execution.forEach(
        buckets(),
        () -> new Buffers(new Entries(layout), new Sorter(execution)),
        (buffers, bucket) -> {
          Entries entries = buffers.entries();
          collect(bucket, entries);
          buffers.sorter().sort(entries.keys, entries.values, 0, entries.size);
          consumer.accept(bucket, entries);
        });
  }

  private long[] sample(int size, int buckets, Source source) {
    int runs = Math.min(size, buckets * SAMPLE_RUNS_PER_BUCKET);
    long[] sample = new long[runs * SAMPLE_RUN];
    int sampled = 0;
    Entries block = new Entries(layout);
    for (int run = 0; run < runs; run++) {
      int from = (int) ((long) size * run / runs);
      int count = Math.min(SAMPLE_RUN, size - from);
      source.fill(from, count, block.resize(count));
      System.arraycopy(block.keys, 0, sample, sampled, block.size);
      sampled += block.size;
    }
    return Arrays.copyOf(sample, sampled);
  }

  private final class Writer {
    final int[] bucketSizes = new int[buckets()];
    private final Source source;
    private final Entries block = new Entries(layout);
    private final Entries ordered = new Entries(layout);
    private Entries slab = new Entries(layout);
    private int slabUsed;
    private final int[] places;

    Writer(Source source, int step) {
      this.source = source;
      this.places = new int[step];
    }

    void write(int index, int from, int count) {
      source.fill(from, count, block.resize(count));
      int left = unwritten.getAndAdd(-count);
      if (block.size > slab.size - slabUsed) {
        // Room for this thread's share of what is left, if as much of that is kept as of this.
        long expected = (long) left * block.size / count / execution.threads();
        slab =
            new Entries(layout)
                .resize((int) Math.max(block.size, Math.min(execution.threshold(SLAB), expected)));
        slabUsed = 0;
      }
      int[] next = countBuckets();
      int[] starts = new int[next.length + 1];
      starts[0] = slabUsed;
      for (int bucket = 0; bucket < next.length; bucket++) {
        bucketSizes[bucket] += next[bucket];
        starts[bucket + 1] = starts[bucket] + next[bucket];
        next[bucket] = starts[bucket] - slabUsed;
      }
      block.moveTo(ordered.resize(block.size), places, next);
      ordered.copyTo(0, slab, slabUsed, block.size);
      slabUsed += block.size;
      slabs[index] = slab;
      sliceStarts[index] = starts;
    }

    private int[] countBuckets() {
      int[] counts = new int[buckets()];
      ranges.classify(block.keys, block.size, places, counts);
      return counts;
    }
  }
}
