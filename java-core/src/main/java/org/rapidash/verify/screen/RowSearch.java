package org.rapidash.verify.screen;

import java.util.List;
import java.util.concurrent.atomic.AtomicIntegerArray;
import java.util.function.Supplier;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.support.IntList;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/** Finds the rows behind the values that a screen doubts. Screens save time by not keeping rows. */
final class RowSearch {
  /** Asks for rows with this key or with another: at least {@code wanted}, if there are so many. */
  record Mark(KeyReader keys, long key, boolean equal, int wanted) {
    static final Mark ANY_TWO = new Mark(null, 0, true, 2);

    Mark(KeyReader keys, long key, int wanted) {
      this(keys, key, true, wanted);
    }
  }

  private final int step;
  private final long group;
  private final List<Mark> marks;
  private final AtomicIntegerArray found;

  private RowSearch(int step, long group, List<Mark> marks) {
    this.step = step;
    this.group = group;
    this.marks = marks;
    this.found = new AtomicIntegerArray(marks.size());
  }

  /** The marked rows of one group, ascending. */
  static int[] find(Plan plan, Supplier<KeyReader> groups, long group, List<Mark> marks) {
    RowSearch search = new RowSearch(KeyReader.blockRows(plan.execution()), group, marks);
    return plan
        .execution()
        .forRanges(plan.rows(), () -> search.new Worker(groups.get()), Worker::scan)
        .stream()
        .flatMapToInt(worker -> IntStream.of(worker.rows.toArray()))
        .sorted()
        .distinct()
        .toArray();
  }

  /** All rows that, on one side, lie in one of these groups. */
  static Bitmap inGroups(Plan plan, GroupIds ids, Side side, Bitmap groups) {
    @SuppressWarnings("ArrayRecordComponent")
    record Reader(KeyReader ids, long[] block) {}
    Bitmap rows = new Bitmap(plan.rows());
    int step = KeyReader.blockRows(plan.execution());
    plan.execution()
        .forRanges(
            plan.rows(),
            () -> new Reader(ids.reader(side), new long[step]),
            (reader, from, to) -> {
              for (int start = from; start < to; start += step) {
                int count = Math.min(step, to - start);
                reader.ids.read(start, count, reader.block);
                select(reader.block, count, groups.words(), rows, start);
              }
            });
    return rows;
  }

  private static void select(long[] ids, int count, long[] groups, Bitmap rows, int firstRow) {
    for (int i = 0; i < count; i++) {
      ids[i] = groups[(int) ids[i] >>> 6] >>> ids[i] & 1;
    }
    for (int i = 0; i < count; i++) {
      if (ids[i] != 0) {
        rows.set(firstRow + i);
      }
    }
  }

  private boolean wantsMore(int mark) {
    return found.get(mark) < marks.get(mark).wanted();
  }

  private final class Worker {
    final IntList rows = new IntList();
    private final KeyReader groups;
    private final long[] ids = new long[KeyReader.BLOCK];
    private final long[] keys = new long[KeyReader.BLOCK];

    Worker(KeyReader groups) {
      this.groups = groups;
    }

    void scan(int from, int to) {
      if (IntStream.range(0, marks.size()).noneMatch(RowSearch.this::wantsMore)) {
        return;
      }
      for (int start = from; start < to; start += step) {
        int count = Math.min(step, to - start);
        groups.read(start, count, ids);
        int first = 0;
        while (first < count && ids[first] != group) {
          first++;
        }
        for (int mark = 0; first < count && mark < marks.size(); mark++) {
          if (wantsMore(mark)) {
            collect(mark, start, first, count);
          }
        }
      }
    }

    private void collect(int index, int start, int first, int count) {
      Mark mark = marks.get(index);
      if (mark.keys() != null) {
        mark.keys().read(start, count, keys);
      }
      int before = rows.size();
      for (int i = first; i < count && rows.size() - before < mark.wanted(); i++) {
        if ((mark.keys() == null || (keys[i] == mark.key()) == mark.equal()) && ids[i] == group) {
          rows.add(start + i);
        }
      }
      found.addAndGet(index, rows.size() - before);
    }
  }
}
