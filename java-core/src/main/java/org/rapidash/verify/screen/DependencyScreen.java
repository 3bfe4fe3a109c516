package org.rapidash.verify.screen;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Clears a dependency and its relatives: in each group, one of the columns that must differ has a
 * single value. One pass, which ends at the first group where all vary; eight bytes for each group
 * and column.
 *
 * <p>A cell holds the first key of its group, or a mark that there have been others. It changes at
 * most twice, so threads share the table at little cost.
 */
final class DependencyScreen implements Screen {
  private static final VarHandle CELLS = MethodHandles.arrayElementVarHandle(long[].class);

  /** Keys are stored with these bits inverted, so that no likely key looks like the two marks. */
  private static final long DISGUISE = 0x6a09e667f3bcc908L;

  private static final long UNSEEN = 0;
  private static final long VARIES = 1;

  private final Plan plan;
  private final GroupIds ids;
  private final List<Supplier<KeyReader>> columns = new ArrayList<>();
  private final long[] cells;
  private volatile int doubtful = -1;

  private DependencyScreen(Plan plan, GroupIds ids, boolean triesWords) {
    this.plan = plan;
    this.ids = ids;
    for (Link link : plan.links()) {
      if (!link.acceptsTies()) {
        columns.add(Values.forEquality(plan, link, triesWords));
      }
    }
    cells = new long[(ids.size() + 1) * columns.size()];
  }

  static Screen of(Plan plan, boolean mayHash, boolean triesWords) {
    long limit = 2L * plan.rows();
    GroupIds ids = GroupIds.of(plan, limit, false);
    ids = ids == null && mayHash ? GroupIds.hashed(plan) : ids;
    ids = ids == null ? GroupIds.of(plan, limit, true) : ids;
    return ids == null ? null : new DependencyScreen(plan, ids, triesWords);
  }

  /** Null if the groups are too many for so many bytes, or would need codes. */
  static Screen within(Plan plan, boolean mayHash, long bytes) {
    long groupBytes = (long) Long.BYTES * plan.links().size();
    GroupIds ids = GroupIds.of(plan, Math.min(2L * plan.rows(), bytes / groupBytes), false);
    long hashed = plan.execution().threshold(FingerprintNumbers.CAPACITY);
    if (ids == null && mayHash && hashed * (groupBytes + FingerprintNumbers.BYTES) <= bytes) {
      ids = GroupIds.hashed(plan);
    }
    return ids == null ? null : new DependencyScreen(plan, ids, false);
  }

  @Override
  public Screening scan() {
    plan.execution().forRanges(plan.rows(), Worker::new, Worker::scan);
    int row = doubtful;
    if (row < 0) {
      return Screening.Plain.CLEARED;
    }
    // With one row that differs from this in each column, some two of them differ in all.
    List<RowSearch.Mark> marks = new ArrayList<>();
    for (Supplier<KeyReader> column : columns) {
      // Threads share a mark, and few blocks need its keys.
      KeyReader shared = (from, count, out) -> column.get().read(from, count, out);
      marks.add(new RowSearch.Mark(shared, shared.key(row), false, 1));
    }
    Supplier<KeyReader> groups = () -> ids.reader(Side.S);
    int[] others = RowSearch.find(plan, groups, groups.get().key(row), marks);
    return new Screening.Doubt(IntStream.concat(IntStream.of(others), IntStream.of(row)).toArray());
  }

  private void record(int group, int column, long key, int row) {
    int cell = group * columns.size() + column;
    if (group == ids.size() && cells[cell] == VARIES) {
      return; // The rows that are left out must not make the threads fight over their cell.
    }
    long seen = (long) CELLS.compareAndExchange(cells, cell, UNSEEN, key);
    if (key != UNSEEN && key != VARIES && (seen == UNSEEN || seen == key)) {
      return;
    }
    CELLS.setVolatile(cells, cell, VARIES);
    for (int c = 0; c < columns.size(); c++) {
      if ((long) CELLS.getVolatile(cells, group * columns.size() + c) != VARIES) {
        return;
      }
    }
    if (group != ids.size()) {
      doubtful = row;
    }
  }

  /** Whether a key may change its cell. Once most groups have been seen, few blocks have one. */
  private static boolean hasMismatch(long[] cells, long[] keys, int count) {
    long mismatch = 0;
    for (int i = 0; i < count; i++) {
      mismatch |= mismatch(cells[i], keys[i]);
    }
    return mismatch < 0;
  }

  /** Negative unless the cell holds the key or varies. Either alone may be a coin toss. */
  private static long mismatch(long cell, long key) {
    long other = cell ^ DISGUISE ^ key;
    long single = cell ^ VARIES;
    return ((other | -other) | ~(cell | -cell)) & (single | -single);
  }

  private final class Worker {
    private final KeyReader reader = ids.reader(Side.S);
    private final List<KeyReader> readers = columns.stream().map(Supplier::get).toList();
    private final long[] groups = new long[KeyReader.BLOCK];
    private final long[] keys = new long[KeyReader.BLOCK];
    private final long[] fetched = new long[KeyReader.BLOCK];

    void scan(int from, int to) {
      int step = KeyReader.blockRows(plan.execution());
      for (int start = from; start < to && doubtful < 0; start += step) {
        int count = Math.min(step, to - start);
        reader.read(start, count, groups);
        for (int c = 0; c < columns.size(); c++) {
          readers.get(c).read(start, count, keys);
          fetch(c, count);
          if (hasMismatch(fetched, keys, count)) {
            compare(c, start, count);
          }
        }
      }
    }

    /** A loop of nothing but loads lets their cache misses overlap. */
    private void fetch(int column, int count) {
      long[] table = cells;
      int width = columns.size();
      for (int i = 0; i < count; i++) {
        fetched[i] = table[(int) groups[i] * width + column];
      }
    }

    private void compare(int column, int firstRow, int count) {
      for (int i = nextMismatch(0, count); i < count; i = nextMismatch(i + 1, count)) {
        record((int) groups[i], column, keys[i] ^ DISGUISE, firstRow + i);
      }
    }

    /** The next row that may change its cell. With no call or store in it, the loop stays tight. */
    private int nextMismatch(int from, int count) {
      for (int i = from; i < count; i++) {
        if (mismatch(fetched[i], keys[i]) < 0) {
          return i;
        }
      }
      return count;
    }
  }
}
