package org.rapidash.verify.eval;

import java.util.List;
import java.util.OptionalInt;
import java.util.TreeMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.IntStream;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;

/** Runs conditions over a table's rows: threads take ranges, and go through them block by block. */
final class Scan {
  private final int rows;
  private final Execution execution;

  Scan(int rows, Execution execution) {
    this.rows = rows;
    this.execution = execution;
  }

  Frame newFrame() {
    return new Frame(Frame.capacity(rows, execution));
  }

  /** Visits every block. Each starts at a whole word of a bitmap. */
  void forEachBlock(Consumer<Frame> visit) {
    execution.forRanges(
        rows,
        this::newFrame,
        (frame, from, to) -> {
          for (int start = from; start < to; start += frame.count) {
            // A block of a long formula or a large pattern may take milliseconds.
            execution.check();
            frame.moveTo(start, to);
            visit.accept(frame);
          }
        });
  }

  /** Copies a block's bits into a bitmap of the table. */
  static void store(Frame frame, long[] bits, Bitmap all) {
    assert frame.from % Long.SIZE == 0;
    System.arraycopy(bits, 0, all.words(), frame.from / Long.SIZE, Bitmap.words(frame.count));
  }

  Bitmap select(Condition condition) {
    Bitmap selected = new Bitmap(rows);
    forEachBlock(frame -> store(frame, frame.select(condition), selected));
    return selected;
  }

  /** The first row that satisfies a condition. No block after it is begun once it is known. */
  OptionalInt first(Condition condition) {
    AtomicInteger first = new AtomicInteger(rows);
    forEachBlock(
        frame -> {
          if (frame.from < first.get()) {
            long[] bits = frame.select(condition);
            if (!Condition.isEmpty(bits)) {
              IntList found = new IntList();
              addRows(frame, bits, found, 1);
              first.accumulateAndGet(found.toArray()[0], Math::min);
            }
          }
        });
    return first.get() == rows ? OptionalInt.empty() : OptionalInt.of(first.get());
  }

  /** For each condition, how many rows satisfy it and the first of them, in one pass for all. */
  List<Hits> hits(List<Condition> conditions, int limit) {
    List<Collector> collectors = conditions.stream().map(any -> new Collector(limit)).toList();
    forEachBlock(
        frame -> {
          for (int i = 0; i < conditions.size(); i++) {
            long[] bits = frame.select(conditions.get(i));
            if (!Condition.isEmpty(bits)) {
              collectors.get(i).add(frame, bits);
            }
          }
        });
    return collectors.stream().map(Collector::hits).toList();
  }

  private static void addRows(Frame frame, long[] bits, IntList out, int limit) {
    for (int word = 0; word < bits.length; word++) {
      for (long rest = bits[word]; rest != 0 && out.size() < limit; rest &= rest - 1) {
        out.add(frame.from + word * Long.SIZE + Long.numberOfTrailingZeros(rest));
      }
    }
  }

  /** Keeps the rows of the earliest blocks, in whatever order the threads bring them. */
  private static final class Collector {
    private final int limit;
    private final TreeMap<Integer, int[]> blocks = new TreeMap<>();
    private int kept;
    private long total;

    Collector(int limit) {
      this.limit = limit;
    }

    synchronized void add(Frame frame, long[] bits) {
      total += Condition.count(bits);
      if (kept < limit || (limit > 0 && frame.from < blocks.lastKey())) {
        IntList found = new IntList();
        addRows(frame, bits, found, limit);
        blocks.put(frame.from, found.toArray());
        kept += found.size();
        while (kept - blocks.lastEntry().getValue().length >= limit) {
          kept -= blocks.pollLastEntry().getValue().length;
        }
      }
    }

    synchronized Hits hits() {
      return new Hits(
          total, blocks.values().stream().flatMapToInt(IntStream::of).limit(limit).toArray());
    }
  }
}
