package org.rapidash.verify.screen;

import java.lang.invoke.MethodHandles;
import java.lang.invoke.VarHandle;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.support.Branchless;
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
  private final List<KeyReader> columns = new ArrayList<>();
  private final long[] cells;
  private volatile int doubtful = -1;

  private DependencyScreen(Plan plan, GroupIds ids) {
    this.plan = plan;
    this.ids = ids;
    for (Link link : plan.links()) {
      if (!link.acceptsTies()) {
        columns.add(Values.of(plan, link).s());
      }
    }
    cells = new long[(ids.size() + 1) * columns.size()];
  }

  static Screen of(Plan plan) {
    GroupIds ids = GroupIds.of(plan, 2L * plan.rows(), true);
    return ids == null ? null : new DependencyScreen(plan, ids);
  }

  @Override
  public int[] doubtfulRows() {
    plan.execution().forRanges(plan.rows(), Worker::new, Worker::scan);
    int row = doubtful;
    if (row < 0) {
      return null;
    }
    // With one row that differs from this in each column, some two of them differ in all.
    List<RowSearch.Mark> marks = new ArrayList<>();
    for (KeyReader column : columns) {
      marks.add(new RowSearch.Mark(column, column.key(row), false, 1));
    }
    Supplier<KeyReader> groups = () -> ids.reader(Side.S);
    int[] others = RowSearch.find(plan, groups, groups.get().key(row), marks);
    return IntStream.concat(IntStream.of(others), IntStream.of(row)).toArray();
  }

  private void record(int group, int column, long key, int row) {
    int cell = group * columns.size() + column;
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

  private final class Worker {
    private final KeyReader reader = ids.reader(Side.S);
    private final long[] groups = new long[KeyReader.BLOCK];
    private final long[] keys = new long[KeyReader.BLOCK];
    private final long[] news = new long[KeyReader.BLOCK];

    void scan(int from, int to) {
      for (int start = from; start < to && doubtful < 0; start += KeyReader.BLOCK) {
        int count = Math.min(KeyReader.BLOCK, to - start);
        reader.read(start, count, groups);
        for (int c = 0; c < columns.size(); c++) {
          columns.get(c).read(start, count, keys);
          lookUp(c, count);
          if (markNews(count)) {
            recordNews(c, start, count);
          }
        }
      }
    }

    /** A loop of nothing but loads lets their cache misses overlap. */
    private void lookUp(int column, int count) {
      int width = columns.size();
      for (int i = 0; i < count; i++) {
        news[i] = cells[(int) groups[i] * width + column];
      }
    }

    /** Turns each cell that was looked up into one if its row changes it, else zero. */
    private boolean markNews(int count) {
      long any = 0;
      for (int i = 0; i < count; i++) {
        long cell = news[i];
        long changes =
            Branchless.differ(cell, keys[i] ^ DISGUISE) & Branchless.differ(cell, VARIES);
        news[i] = changes | (Branchless.differ(cell, UNSEEN) ^ 1);
        any |= news[i];
      }
      return any != 0;
    }

    private void recordNews(int column, int firstRow, int count) {
      for (int i = 0; i < count; i++) {
        if (news[i] != 0) {
          record((int) groups[i], column, keys[i] ^ DISGUISE, firstRow + i);
        }
      }
    }
  }
}
