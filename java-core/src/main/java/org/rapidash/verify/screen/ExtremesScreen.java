package org.rapidash.verify.screen;

import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.rapidash.constraint.Side;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Clears a dependency and its relatives: in each group, one of the columns that must differ has a
 * single value. One pass, and 16 bytes for each group and column.
 */
final class ExtremesScreen implements Screen {
  private final Plan plan;
  private final GroupIds ids;
  private final List<KeyReader> columns = new ArrayList<>();

  private ExtremesScreen(Plan plan, GroupIds ids) {
    this.plan = plan;
    this.ids = ids;
    for (Link link : plan.links()) {
      if (!link.acceptsTies()) {
        columns.add(Values.of(plan, link).s());
      }
    }
  }

  static Screen of(Plan plan) {
    GroupIds ids = GroupIds.of(plan, plan.rows(), true);
    return ids == null ? null : new ExtremesScreen(plan, ids);
  }

  @Override
  public int[] doubtfulRows() {
    Supplier<Maxima> tables = Maxima.tables(ids.size(), 2 * columns.size(), plan.execution());
    List<Maxima> filled = new ArrayList<>();
    for (Worker worker :
        plan.execution().forRanges(plan.rows(), () -> new Worker(tables.get()), Worker::scan)) {
      filled.add(worker.extremes);
    }
    Maxima extremes = Maxima.merge(filled);
    AtomicInteger varying = new AtomicInteger(-1);
    plan.execution()
        .forRanges(
            ids.size(),
            (from, to) -> {
              for (int group = from; group < to && varying.get() < 0; group++) {
                if (allVary(extremes, group)) {
                  varying.set(group);
                }
              }
            });
    int group = varying.get();
    if (group < 0) {
      return null;
    }
    List<RowSearch.Mark> marks = new ArrayList<>();
    for (int c = 0; c < columns.size(); c++) {
      marks.add(new RowSearch.Mark(columns.get(c), extremes.get(group, 2 * c), 1));
      marks.add(new RowSearch.Mark(columns.get(c), ~extremes.get(group, 2 * c + 1), 1));
    }
    return RowSearch.find(plan, () -> ids.reader(Side.S), group, marks);
  }

  private boolean allVary(Maxima extremes, int group) {
    for (int c = 0; c < columns.size(); c++) {
      if (~extremes.get(group, 2 * c + 1) >= extremes.get(group, 2 * c)) {
        return false;
      }
    }
    return true;
  }

  private final class Worker {
    final Maxima extremes;
    private final KeyReader reader = ids.reader(Side.S);
    private final long[] groups = new long[KeyReader.BLOCK];
    private final long[] keys = new long[KeyReader.BLOCK];

    Worker(Maxima extremes) {
      this.extremes = extremes;
    }

    void scan(int from, int to) {
      for (int start = from; start < to; start += KeyReader.BLOCK) {
        int count = Math.min(KeyReader.BLOCK, to - start);
        reader.read(start, count, groups);
        extremes.prefetch(groups, count, keys);
        for (int c = 0; c < columns.size(); c++) {
          columns.get(c).read(start, count, keys);
          extremes.widen(groups, keys, count, 2 * c);
        }
      }
    }
  }
}
