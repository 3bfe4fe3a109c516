package org.rapidash.verify.screen;

import java.util.OptionalLong;
import java.util.stream.IntStream;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.sort.Sorter;
import org.rapidash.support.RowSet;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/**
 * The rows of a {@link Sweep} in the order of x, a bucket at a time: x is the key, the group the
 * value and y the payload. It takes 20 bytes a row, or 12 where y is x plus a constant.
 */
final class SweepRows {
  /** So many rows suggest whether y is x plus a constant. All the others are checked on the way. */
  private static final int GLIMPSED_ROWS = 256;

  /** With smaller groups, a partition is the cheaper sort. */
  private static final int ROWS_PER_GROUP = 8;

  /** Up to here a stretch's state costs so little that short stretches can balance the threads. */
  private static final int FEW_GROUPS = 1 << 12;

  private final Plan plan;
  private final GroupIds ids;
  private final Sweep sweep;
  private final boolean isWhole;
  private final Scatter scatter;

  /** Empty where y travels with x. */
  private final OptionalLong offset;

  private final RowSet leftOut;
  private volatile boolean offsetVaries;

  private SweepRows(Plan plan, GroupIds ids, Sweep sweep, boolean isWhole, OptionalLong offset) {
    this.isWhole = isWhole;
    this.plan = plan;
    this.ids = ids;
    this.sweep = sweep;
    this.offset = offset;
    leftOut = plan.sRows().complement();
    Entries.Layout layout =
        offset.isPresent() ? Entries.Layout.VALUES : Entries.Layout.VALUES_AND_PAYLOADS;
    scatter = new Scatter(plan.execution(), plan.rows(), layout, Source::new);
  }

  /** Null if they are too many for a sweep. */
  static GroupIds groups(Plan plan) {
    return GroupIds.of(plan, plan.rows() / plan.execution().threshold(ROWS_PER_GROUP), true);
  }

  /** Enough of the rows to keep a violation, if there is one. */
  static SweepRows of(Plan plan, GroupIds ids, Sweep sweep) {
    return of(plan, ids, sweep, false);
  }

  /** All the rows that the plan admits. */
  static SweepRows whole(Plan plan, GroupIds ids, Sweep sweep) {
    return of(plan, ids, sweep, true);
  }

  private static SweepRows of(Plan plan, GroupIds ids, Sweep sweep, boolean isWhole) {
    SweepRows rows = new SweepRows(plan, ids, sweep, isWhole, likelyOffset(plan, sweep));
    return rows.offsetVaries
        ? new SweepRows(plan, ids, sweep, isWhole, OptionalLong.empty())
        : rows;
  }

  private static OptionalLong likelyOffset(Plan plan, Sweep sweep) {
    int first = plan.sRows().next(0, plan.rows());
    if (!sweep.probesX() || first == plan.rows()) {
      return OptionalLong.empty();
    }
    int count = Math.min(plan.rows() - first, plan.execution().threshold(GLIMPSED_ROWS));
    long[] xs = new long[count];
    long[] ys = new long[count];
    sweep.x().read(first, count, xs);
    sweep.y().read(first, count, ys);
    long offset = ys[0] - xs[0];
    return haveOffset(xs, ys, offset, first, count, plan.sRows().complement())
        ? OptionalLong.of(offset)
        : OptionalLong.empty();
  }

  /** Overwrites the ys. A sum that wraps round does no harm, since it does so again. */
  private static boolean haveOffset(
      long[] xs, long[] ys, long offset, int from, int count, RowSet leftOut) {
    for (int i = 0; i < count; i++) {
      ys[i] -= xs[i] + offset;
    }
    KeyColumn.replace(leftOut, from, count, ys, 0);
    long errors = 0;
    for (int i = 0; i < count; i++) {
      errors |= ys[i];
    }
    return errors == 0;
  }

  /** Cuts the buckets into tasks. Returns the first bucket of each, and then their number. */
  int[] stretches() {
    int buckets = scatter.buckets();
    int count = Math.min(buckets, plan.execution().threads() * (ids.size() <= FEW_GROUPS ? 16 : 1));
    return IntStream.rangeClosed(0, count).map(index -> index * buckets / count).toArray();
  }

  /** How many rows each group has in a range of buckets. */
  int[] groupSizes(int firstBucket, int endBucket) {
    int[] sizes = new int[ids.size()];
    scatter.countValues(firstBucket, endBucket, sizes);
    return sizes;
  }

  private final class Source implements Scatter.Source {
    private final KeyReader groups = ids.reader(Side.S);
    private final int step = KeyReader.blockRows(plan.execution());
    private final long[][] small = new long[3][step];

    /** Where two identical rows violate the rule, neither may be dropped for the other. */
    private final InteriorFilter interior =
        isWhole || sweep.probesX() || (sweep.tiesMeet() && sweep.touchingViolates())
            ? null
            : new InteriorFilter(plan.execution());

    @Override
    public void fill(int from, int count, Entries block) {
      if (offset.isPresent()) {
        fillWithoutY(from, count, block);
      } else if (interior != null && interior.isOn()) {
        fillFiltered(from, count, block);
      } else {
        groups.read(from, count, block.keys);
        narrow(block.keys, count, block.values, 0);
        sweep.x().read(from, count, block.keys);
        sweep.y().read(from, count, block.payloads);
        block.retain(plan.sRows(), from);
      }
    }

    private void fillWithoutY(int from, int count, Entries block) {
      for (int done = 0; done < count && !offsetVaries; done += step) {
        int size = Math.min(step, count - done);
        read(from + done, size);
        narrow(small[0], size, block.values, done);
        System.arraycopy(small[1], 0, block.keys, done, size);
        if (!haveOffset(small[1], small[2], offset.getAsLong(), from + done, size, leftOut)) {
          offsetVaries = true;
        }
      }
      block.retain(offsetVaries ? RowSet.NONE : plan.sRows(), from);
    }

    private void fillFiltered(int from, int count, Entries block) {
      block.size = 0;
      for (int done = 0; done < count; done += step) {
        int size = Math.min(step, count - done);
        read(from + done, size);
        interior.filter(small[0], small[1], small[2], size, ids.size(), block);
      }
    }

    private void read(int from, int count) {
      groups.read(from, count, small[0]);
      sweep.x().read(from, count, small[1]);
      sweep.y().read(from, count, small[2]);
    }

    private static void narrow(long[] groups, int count, int[] out, int at) {
      for (int i = 0; i < count; i++) {
        out[at + i] = (int) groups[i];
      }
    }
  }

  /** One thread's room to sort buckets in. */
  final class Buffers {
    private final Entries sorted = new Entries(Entries.Layout.VALUES_AND_PAYLOADS);
    private final Entries bucket = new Entries(Entries.Layout.VALUES_AND_PAYLOADS);
    private final Sorter sorter = new Sorter(plan.execution());

    /** A bucket's rows, valid until the next call. */
    Entries sort(int index) {
      if (offset.isPresent()) {
        scatter.collect(index, sorted);
        sorter.sort(sorted.keys, sorted.values, 0, sorted.size);
        add(sorted.keys, offset.getAsLong(), sorted.payloads, sorted.size);
      } else {
        sortWithY(index);
      }
      if (sweep.shape() == Sweep.Shape.WINDOW && sweep.tiesMeet()) {
        coverTies(sorted.keys, sweep.touchingViolates() ? 0 : 1, sorted.payloads, sorted.size);
      }
      assert IntStream.range(1, sorted.size).allMatch(i -> sorted.keys[i - 1] <= sorted.keys[i]);
      return sorted;
    }

    /** Sorts the keys with their places, and then fetches the rest from those. */
    private void sortWithY(int index) {
      scatter.collect(index, bucket);
      int size = bucket.size;
      int[] order = sorted.resize(size).values;
      System.arraycopy(bucket.keys, 0, sorted.keys, 0, size);
      for (int i = 0; i < size; i++) {
        order[i] = i;
      }
      sorter.sort(sorted.keys, order, 0, size);
      fetch(order, size, bucket.payloads, bucket.values, sorted.payloads);
    }

    private static void fetch(int[] order, int size, long[] ys, int[] groups, long[] sortedYs) {
      for (int i = 0; i < size; i++) {
        sortedYs[i] = ys[order[i]];
        order[i] = groups[order[i]];
      }
    }

    private static void add(long[] xs, long offset, long[] ys, int count) {
      for (int i = 0; i < count; i++) {
        ys[i] = xs[i] + offset;
      }
    }

    /** Rows with one x come in any order, so each must cast doubt on the others of its group. */
    private static void coverTies(long[] xs, long margin, long[] ys, int count) {
      for (int i = 0; i < count; i++) {
        if (ys[i] < xs[i] + margin) {
          ys[i] = xs[i] + margin;
        }
      }
    }
  }
}
