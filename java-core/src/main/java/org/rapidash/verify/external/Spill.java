package org.rapidash.verify.external;

import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.DoubleConsumer;
import java.util.function.IntBinaryOperator;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Relation;
import org.rapidash.verify.block.Blocking;
import org.rapidash.verify.eval.Evaluator;

/**
 * Rows on disk, sorted into the blocks of a {@link Blocking} by one pass over the input.
 *
 * <p>A worker takes a chunk of the input, sorts it by block in memory, and appends it to the file
 * behind a table of where its pieces start. A block is one piece from each chunk. So the heap holds
 * a number for each chunk and each block, and none for each pair of them.
 */
final class Spill implements AutoCloseable {
  /** With so many sampled rows for a block, few blocks are a quarter larger than planned. */
  private static final int SAMPLED_PER_BLOCK = 128;

  private static final int MIN_SAMPLE = 1 << 12;
  private static final int MAX_SAMPLE = 1 << 17;

  /** Rows with their ids and roles, in parts that fit in a worker's memory. */
  interface Input {
    /** A row that is larger than planned counts as several, here and in the sample. */
    long rows();

    int chunks();

    /** Fills an empty buffer. */
    void load(int chunk, RowBuffer out);

    /** The same with about so many rows, each as likely as any other. */
    void sample(int wanted, RowBuffer out);
  }

  private interface Entry {
    void accept(int row, long hash, byte role);
  }

  private final Inquiry inquiry;
  private final Relation like;

  /** The column by whose ranges large groups are cut, or null. */
  private final String ranged;

  private final Blocking blocking;
  private final RowBuffer cuts;
  private final SpillFile file;
  private final long[] chunkStarts;
  private final AtomicIntegerArray sizes;

  Spill(Inquiry inquiry, Relation like, Input input, String ranged, DoubleConsumer progress) {
    this.inquiry = inquiry;
    this.like = like;
    this.ranged = ranged;
    long wanted = SAMPLED_PER_BLOCK * (input.rows() / inquiry.blockRows() + 1);
    RowBuffer sample = newBuffer();
    input.sample((int) Math.max(MIN_SAMPLE, Math.min(MAX_SAMPLE, wanted)), sample);
    Blocking.Sample groups = new Blocking.Sample();
    forEachEntry(sample, (row, hash, role) -> groups.add(row, hash));
    double blocksPerRow = (double) input.rows() / Math.max(1, sample.size()) / inquiry.blockRows();
    blocking = new Blocking(groups, blocksPerRow, order(sample, sample));
    cuts = newBuffer();
    cuts.add(sample, blocking.cuts());
    sizes = new AtomicIntegerArray(blocking.blocks());
    chunkStarts = new long[input.chunks()];
    file = new SpillFile(inquiry.budget().folder());
    try {
      inquiry.forEach(
          chunkStarts.length,
          Writer::new,
          (writer, chunk) -> {
            input.load((int) chunk, writer.chunk.truncate(0));
            chunkStarts[(int) chunk] = writer.write();
            progress.accept((chunk + 1.0) / chunkStarts.length);
            return true;
          });
    } catch (RuntimeException | Error failed) {
      file.close();
      throw failed;
    }
  }

  RowBuffer newBuffer() {
    return new RowBuffer(like, inquiry.rule());
  }

  Blocking blocking() {
    return blocking;
  }

  int size(int block) {
    return sizes.get(block);
  }

  /** Adds a block's rows to a buffer, in the order of their ids. */
  void load(int block, RowBuffer out) {
    int first = out.size();
    out.reserve(size(block));
    ByteBuffer bytes = ByteBuffer.allocate(0);
    for (long start : chunkStarts) {
      bytes = file.read(start + (long) Integer.BYTES * block, 2 * Integer.BYTES, bytes);
      int from = bytes.getInt();
      int to = bytes.getInt();
      if (from < to) {
        bytes = file.read(start + from, to - from, bytes);
        out.read(bytes);
      }
    }
    sortByIds(out, first);
  }

  /** Only rows that have been spilled a second time are out of order. */
  private void sortByIds(RowBuffer rows, int first) {
    int next = first + 1;
    while (next < rows.size() && rows.ids[next - 1] < rows.ids[next]) {
      next++;
    }
    if (next < rows.size()) {
      Entries order = new Entries(Entries.Layout.VALUES).resize(rows.size() - first);
      for (int i = 0; i < order.size; i++) {
        order.keys[i] = rows.ids[first + i];
        order.values[i] = first + i;
      }
      new Sorter(inquiry.withinBlock()).sort(order);
      RowBuffer sorted = newBuffer();
      sorted.add(rows, Arrays.copyOf(order.values, order.size));
      rows.truncate(first).add(sorted, IntList.range(order.size));
    }
  }

  /** Compares a row of one buffer with a row of another. Ids break ties. */
  private IntBinaryOperator order(RowBuffer first, RowBuffer second) {
    ColumnBuffer values = ranged == null ? null : first.column(ranged);
    ColumnBuffer others = ranged == null ? null : second.column(ranged);
    Execution execution = inquiry.withinBlock();
    return (row, other) -> {
      int order = values == null ? 0 : values.compare(row, others, other, execution);
      return order != 0 ? order : Integer.compare(first.ids[row], second.ids[other]);
    };
  }

  /** Gives each row with its group, or with its two groups, or not at all if it has no role. */
  private void forEachEntry(RowBuffer rows, Entry entry) {
    Evaluator evaluator = inquiry.evaluator(rows.table());
    boolean isMirrored = inquiry.hasMirroredGroups();
    GroupHashes sReader = new GroupHashes(inquiry, evaluator, Side.S);
    GroupHashes tReader = isMirrored ? sReader : new GroupHashes(inquiry, evaluator, Side.T);
    long[] s = new long[KeyReader.BLOCK];
    long[] t = isMirrored ? s : new long[KeyReader.BLOCK];
    for (int from = 0; from < rows.size(); from += s.length) {
      int count = Math.min(s.length, rows.size() - from);
      sReader.read(from, count, s);
      if (!isMirrored) {
        tReader.read(from, count, t);
      }
      for (int i = 0; i < count; i++) {
        byte role = rows.roles[from + i];
        if (role == RowBuffer.AS_BOTH && s[i] != t[i]) {
          entry.accept(from + i, s[i], RowBuffer.AS_S);
          entry.accept(from + i, t[i], RowBuffer.AS_T);
        } else if (role != 0) {
          entry.accept(from + i, role == RowBuffer.AS_T ? t[i] : s[i], role);
        }
      }
    }
  }

  private final class Writer implements Entry {
    final RowBuffer chunk = newBuffer();
    private final IntBinaryOperator againstCut = order(chunk, cuts);

    // The chunk's entries as they come, and then by block.
    private int entries;
    private int[] rows = {};
    private int[] blocks = {};
    private byte[] roles = {};
    private int[] sortedRows = {};
    private byte[] sortedRoles = {};
    private ByteBuffer bytes = ByteBuffer.allocate(0);

    @Override
    public void accept(int row, long hash, byte role) {
      int block = blocking.blockOf(hash, row, againstCut);
      // A row is in a block once, or it would be paired with itself.
      if (entries > 0 && rows[entries - 1] == row && blocks[entries - 1] == block) {
        roles[entries - 1] = RowBuffer.AS_BOTH;
      } else {
        rows[entries] = row;
        blocks[entries] = block;
        roles[entries++] = role;
      }
    }

    /** Returns where the chunk starts in the file. */
    long write() {
      reserve((inquiry.hasMirroredGroups() ? 1 : 2) * chunk.size());
      entries = 0;
      forEachEntry(chunk, this);
      int[] ends = sortByBlock();
      int header = Integer.BYTES * (ends.length + 1);
      bytes = SpillFile.withRoom(bytes, header + chunk.writtenBytes(rows, entries, ends.length));
      bytes.putInt(header).position(header);
      for (int block = 0, from = 0; block < ends.length; from = ends[block++]) {
        if (from < ends[block]) {
          chunk.write(sortedRows, sortedRoles, from, ends[block], bytes);
          sizes.addAndGet(block, ends[block] - from);
        }
        bytes.putInt(Integer.BYTES * (block + 1), bytes.position());
      }
      return file.append(bytes.flip());
    }

    private void reserve(int capacity) {
      if (capacity > rows.length) {
        rows = new int[capacity];
        blocks = new int[capacity];
        roles = new byte[capacity];
        sortedRows = new int[capacity];
        sortedRoles = new byte[capacity];
      }
    }

    /** Returns where each block's entries end. */
    private int[] sortByBlock() {
      int[] next = new int[blocking.blocks()];
      for (int i = 0; i < entries; i++) {
        next[blocks[i]]++;
      }
      for (int block = 0, start = 0; block < next.length; block++) {
        int count = next[block];
        next[block] = start;
        start += count;
      }
      for (int i = 0; i < entries; i++) {
        int place = next[blocks[i]]++;
        sortedRows[place] = rows[i];
        sortedRoles[place] = roles[i];
      }
      return next;
    }
  }

  @Override
  public void close() {
    file.close();
  }
}
