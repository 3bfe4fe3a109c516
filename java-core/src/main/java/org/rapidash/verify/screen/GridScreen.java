package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Clears an order rule without a sort, where one of its columns has few codes: a cell for each
 * group and code keeps the extremes of the other column, and the cells are then walked in order.
 * One pass, and 16 bytes for each cell and thread.
 */
final class GridScreen implements Screen {
  /** All threads' cells together must be this many times fewer than the rows. */
  private static final int ROWS_PER_CELL = 4;

  private final Plan plan;
  private final GroupIds cells;
  private final KeyReader values;
  private final boolean tiesMeet;
  private final boolean touchingViolates;

  private GridScreen(Plan plan, GroupIds cells, Link axis, Link other) {
    this.plan = plan;
    this.cells = cells;
    values = Values.of(plan, other).inverted(axis.descends() == other.descends()).s();
    tiesMeet = axis.acceptsTies();
    touchingViolates = other.acceptsTies();
  }

  /** For a mirrored plan with two one-column inequalities. */
  static Screen of(Plan plan) {
    Link first = plan.links().get(0);
    Link second = plan.links().get(1);
    if (first.acceptsTies() && second.acceptsTies()) {
      return null; // Two identical rows would violate it, which extremes do not show.
    }
    int limit =
        plan.rows() / plan.execution().threshold(ROWS_PER_CELL) / plan.execution().threads();
    GroupIds groups = GroupIds.of(plan, limit, true);
    GroupIds byFirst = groups == null ? null : groups.refinedBy(plan, first, limit);
    if (byFirst != null) {
      return new GridScreen(plan, byFirst, first, second);
    }
    GroupIds bySecond = groups == null ? null : groups.refinedBy(plan, second, limit);
    return bySecond == null ? null : new GridScreen(plan, bySecond, second, first);
  }

  @Override
  public Screening scan() {
    Execution execution = plan.execution();
    List<Worker> workers = execution.forRanges(plan.rows(), Worker::new, Worker::scan);
    long[] extremes = workers.get(0).extremes;
    for (Worker other : workers.subList(1, workers.size())) {
      for (int i = 0; i < extremes.length; i++) {
        extremes[i] = Math.max(extremes[i], other.extremes[i]);
      }
    }
    for (int first = 0; first < cells.size(); first += cells.lastKeyCount()) {
      int highest = -1;
      for (int cell = first; cell < first + cells.lastKeyCount(); cell++) {
        long least = ~extremes[2 * cell + 1];
        if (tiesMeet && least < extremes[2 * cell]) {
          return doubt(cell, extremes[2 * cell], cell, least);
        }
        if (least <= extremes[2 * cell]) {
          if (highest >= 0
              && (least < extremes[2 * highest]
                  || (touchingViolates && least == extremes[2 * highest]))) {
            return doubt(highest, extremes[2 * highest], cell, least);
          }
          highest = cell;
        }
      }
    }
    return Screening.Plain.CLEARED;
  }

  private Screening doubt(int earlier, long greatest, int later, long least) {
    return new Screening.Doubt(
        IntStream.concat(find(earlier, greatest), find(later, least)).distinct().toArray());
  }

  private IntStream find(int cell, long value) {
    List<RowSearch.Mark> mark = List.of(new RowSearch.Mark(values, value, 1));
    return IntStream.of(RowSearch.find(plan, () -> cells.reader(Side.S), cell, mark));
  }

  private final class Worker {
    /** For each cell, its greatest value and its inverted least. */
    final long[] extremes = new long[2 * (cells.size() + 1)];

    private final KeyReader reader = cells.reader(Side.S);
    private final long[] ids = new long[KeyReader.BLOCK];
    private final long[] keys = new long[KeyReader.BLOCK];

    /** Never read. Storing the loads of {@link #fetch} keeps the compiler from dropping them. */
    private final long[] fetched = new long[KeyReader.BLOCK];

    Worker() {
      Arrays.fill(extremes, Long.MIN_VALUE);
    }

    void scan(int from, int to) {
      int step = KeyReader.blockRows(plan.execution());
      for (int start = from; start < to; start += step) {
        int count = Math.min(step, to - start);
        reader.read(start, count, ids);
        values.read(start, count, keys);

        fetch(count);
        widen(count);
      }
    }

    /** A loop of nothing but loads lets their cache misses overlap. */
    private void fetch(int count) {
      for (int i = 0; i < count; i++) {
        fetched[i] = extremes[2 * (int) ids[i]];
      }
    }

    private void widen(int count) {
      for (int i = 0; i < count; i++) {
        int at = 2 * (int) ids[i];
        extremes[at] = Math.max(extremes[at], keys[i]);
        extremes[at + 1] = Math.max(extremes[at + 1], ~keys[i]);
      }
    }
  }
}
