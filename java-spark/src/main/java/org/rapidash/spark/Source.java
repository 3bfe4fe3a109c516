package org.rapidash.spark;

import java.io.Serializable;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Iterator;
import java.util.List;
import java.util.Set;
import java.util.function.LongPredicate;
import java.util.stream.IntStream;
import org.apache.spark.SparkContext;
import org.apache.spark.api.java.JavaRDD;
import org.apache.spark.rdd.DeterministicLevel;
import org.apache.spark.rdd.RDD;
import org.apache.spark.sql.Dataset;
import org.apache.spark.sql.Row;
import org.apache.spark.sql.catalyst.InternalRow;
import org.rapidash.support.Failure;
import org.rapidash.table.Hashing;

/** The frame of one call, and what the driver knows about it. Each fact is fetched on first use. */
final class Source {
  /** The rest of an id is the row's place in its partition. */
  private static final int PARTITION_SHIFT = 40;

  /** Most false rules fail on these first rows, before the rest is read. */
  private static final int HEAD_ROWS = 2048;

  private static final long SAMPLE_BYTES = 32L << 20;
  private static final int CHUNK_ROWS = 1 << 17;
  private static final long CHUNK_BYTES = 8L << 20;

  /** Two blocks may meet in a task, and Spark needs the rest of the task's share of the heap. */
  private static final int HEAP_SHARE = 6;

  /** What the kernels take for a row beside its values, which they may copy twice. */
  private static final int WORKING_BYTES_PER_ROW = 100;

  /** Smaller blocks are not worth a task, even if cores are idle. */
  private static final int BUSY_BLOCK_ROWS = 50_000;

  /** The most rows in the sample, and the most that a block is planned for. */
  record Sizes(int sampleRows, int blockRows) {}

  private record Head(Rows rows, long heapPerTask) implements Serializable {}

  private final Cluster cluster;
  private final Dataset<Row> frame;
  private final JavaRDD<InternalRow> input;
  private final List<Field> fields;
  private final Sizes sizes;
  private Head head;
  private Rows sample;
  private long rows = -1;

  /**
   * A task that is run again must give its rows the same ids. So where Spark does not promise the
   * order of its rows, {@code sorted} is read, which is the frame sorted within partitions.
   */
  Source(
      Cluster cluster, Dataset<Row> frame, Dataset<Row> sorted, List<Field> fields, Sizes sizes) {
    this.cluster = cluster;
    this.frame = frame;
    this.fields = fields;
    this.sizes = sizes;
    RDD<InternalRow> plain = frame.queryExecution().toRdd();
    boolean keepsOrder = plain.outputDeterministicLevel().equals(DeterministicLevel.DETERMINATE());
    input = (keepsOrder ? plain : sorted.queryExecution().toRdd()).toJavaRDD();
  }

  Cluster cluster() {
    return cluster;
  }

  List<Field> fields() {
    return fields;
  }

  List<String> names() {
    return fields.stream().map(Field::name).toList();
  }

  long rows() {
    if (rows < 0) {
      rows = frame.count();
    }
    return rows;
  }

  /** The first rows of the first partition. */
  Rows head() {
    if (head == null) {
      head = new Head(new Rows(fields), Runtime.getRuntime().maxMemory());
      List<Field> all = fields;
      int wanted = Math.min(HEAD_ROWS, sizes.sampleRows());
      SparkContext context = cluster.context();
      int cores =
          context.isLocal()
              ? context.defaultParallelism()
              : context.getConf().getInt("spark.executor.cores", 0);
      JavaRDD<Head> heads =
          input.mapPartitions(
              in -> {
                Iterator<Rows> chunks = new Chunks(0, in, all, wanted, id -> true);
                Runtime runtime = Runtime.getRuntime();
                long heap =
                    runtime.maxMemory() / (cores > 0 ? cores : runtime.availableProcessors());
                return List.of(new Head(chunks.hasNext() ? chunks.next() : new Rows(all), heap))
                    .iterator();
              });
      cluster.forEach(firstPartition(heads), first -> head = first);
    }
    return head.rows();
  }

  private static <R> JavaRDD<R> firstPartition(JavaRDD<R> all) {
    return all.getNumPartitions() == 0 ? all : Regrouping.of(all, List.of(List.of(0)));
  }

  /** A uniform sample, in the frame's order. It is the whole table if that is small. */
  Rows sample() {
    if (sample == null) {
      long wanted = Math.max(2, Math.min(sizes.sampleRows(), SAMPLE_BYTES / rowBytes(head())));
      double share = (double) wanted / Math.max(1, rows());
      sample = select(id -> (scramble(id) >>> 11) * 0x1p-53 < share);
    }
    return sample;
  }

  boolean fitsSample() {
    return sample().size() == rows();
  }

  /** The rows that a block of these fields should have. */
  int blockRows(List<Field> shuffled) {
    long bytes = rowBytes(sample().take(IntStream.range(0, sample().size()), shuffled));
    long fitting = head.heapPerTask() / HEAP_SHARE / (WORKING_BYTES_PER_ROW + 3 * bytes);
    long spread = Math.max(BUSY_BLOCK_ROWS, rows() / cluster.context().defaultParallelism() + 1);
    return (int) Math.max(1, Math.min(sizes.blockRows(), Math.min(fitting, spread)));
  }

  /** The first rows of every partition. */
  Rows firstRows(int count) {
    return select(id -> (id & ((1L << PARTITION_SHIFT) - 1)) < count);
  }

  Rows fetch(Set<Long> ids) {
    Set<Long> wanted = Set.copyOf(ids);
    return select(wanted::contains);
  }

  /** Reads the frame twice, and fails unless it gives the same rows, in whatever order. */
  void requireSameRows() {
    JavaRDD<Long> checksums = chunks(fields).map(Rows::checksum);
    long first = cluster.sum(checksums);
    if (cluster.sum(checksums) != first) {
      throw Failure.data(
          "The DataFrame gave different rows when it was read again. Call checkpoint() or"
              + " localCheckpoint() on it first.");
    }
  }

  /** All rows, with these fields, in chunks of bounded size. */
  JavaRDD<Rows> chunks(List<Field> read) {
    return chunks(read, id -> true);
  }

  /** A number that looks random, and is the same for the same id. */
  static long scramble(long id) {
    return Hashing.finish(Hashing.combine(1, id));
  }

  private JavaRDD<Rows> chunks(List<Field> read, IdFilter filter) {
    return input.mapPartitionsWithIndex(
        (partition, in) -> new Chunks(partition, in, read, CHUNK_ROWS, filter), false);
  }

  private Rows select(IdFilter filter) {
    List<Rows> parts = new ArrayList<>();
    cluster.forEach(chunks(fields, filter).filter(chunk -> chunk.size() > 0), parts::add);
    parts.sort(Comparator.comparingLong(part -> part.id(0)));
    Rows all = new Rows(fields);
    parts.forEach(all::addAll);
    return all;
  }

  private static long rowBytes(Rows some) {
    return some.size() == 0 ? 16L * (some.fields().size() + 1) : some.memory() / some.size();
  }

  private interface IdFilter extends LongPredicate, Serializable {}

  private static final class Chunks implements Iterator<Rows> {
    private final Iterator<InternalRow> in;
    private final List<Field> fields;
    private final int maxRows;
    private final IdFilter filter;
    private long id;

    Chunks(int partition, Iterator<InternalRow> in, List<Field> fields, int rows, IdFilter filter) {
      this.in = in;
      this.fields = fields;
      this.maxRows = rows;
      this.filter = filter;
      id = (long) partition << PARTITION_SHIFT;
    }

    @Override
    public boolean hasNext() {
      return in.hasNext();
    }

    @Override
    public Rows next() {
      Rows chunk = new Rows(fields);
      for (boolean isFull = false; !isFull && in.hasNext(); id++) {
        InternalRow row = in.next();
        if (filter.test(id)) {
          chunk.add(id, row);
          isFull = chunk.size() == maxRows || chunk.memory() >= CHUNK_BYTES;
        }
      }
      return chunk;
    }
  }
}
