package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Plan;

/**
 * Clears an order rule, or a rule against overlaps or close neighbours, in one sort of all rows by
 * x, whatever the sizes of the groups. Linear time, and 20 bytes a row.
 *
 * <p>Along x, each group remembers its greatest y. In an order rule no later y may be below it. For
 * intervals x is the start and y the end, and no later start may be below it. Threads take
 * stretches of x, which are joined through each group's least and greatest value in each.
 */
final class SweepScreen implements Screen {
  /** With smaller groups, a partition is the cheaper sort. */
  private static final int ROWS_PER_GROUP = 8;

  /** Up to here a stretch's state costs so little that short stretches can balance the threads. */
  private static final int FEW_GROUPS = 1 << 12;

  private record Doubt(int group, long greatest, long below) {}

  private final Plan plan;
  private final GroupIds ids;
  private final Sweep.Shape shape;
  private final KeyReader x;
  private final KeyReader y;
  private final boolean probesX;
  private final boolean tiesMeet;
  private final boolean touchingViolates;
  private volatile Doubt doubt;

  private SweepScreen(Plan plan, GroupIds ids, Sweep sweep) {
    this.plan = plan;
    this.ids = ids;
    shape = sweep.shape();
    x = sweep.x();
    y = sweep.y();
    probesX = shape != Sweep.Shape.ORDER;
    tiesMeet = sweep.tiesMeet();
    touchingViolates = sweep.touchingViolates();
  }

  static Screen of(Plan plan) {
    Optional<Sweep.Shape> shape = Sweep.shapeOf(plan);
    if (shape.isEmpty()) {
      return null;
    }
    GroupIds ids =
        GroupIds.of(plan, plan.rows() / plan.execution().threshold(ROWS_PER_GROUP), true);
    return ids == null ? null : new SweepScreen(plan, ids, Sweep.of(plan, shape.get()));
  }

  @Override
  public Screening scan() {
    Execution execution = plan.execution();
    Scatter scatter =
        new Scatter(execution, plan.rows(), Entries.Layout.VALUES_AND_PAYLOADS, Source::new);
    int count =
        Math.min(scatter.buckets(), execution.threads() * (ids.size() <= FEW_GROUPS ? 16 : 1));
    Stretch[] stretches = new Stretch[count];
    execution.forEach(
        count,
        Buffers::new,
        (buffers, index) -> {
          stretches[index] = new Stretch();
          int end = (index + 1) * scatter.buckets() / count;
          for (int bucket = index * scatter.buckets() / count; bucket < end; bucket++) {
            execution.check();
            if (doubt == null) {
              buffers.sort(scatter, bucket);
              stretches[index].sweep(buffers.sorted);
            }
          }
        });
    for (int index = 1; index < count && doubt == null; index++) {
      stretches[0].append(stretches[index]);
    }
    if (doubt == null) {
      return Screening.Plain.CLEARED;
    }
    List<RowSearch.Mark> marks =
        List.of(
            new RowSearch.Mark(y, doubt.greatest(), Integer.MAX_VALUE),
            new RowSearch.Mark(probesX ? x : y, doubt.below(), Integer.MAX_VALUE));
    return new Screening.Doubt(
        RowSearch.find(plan, () -> ids.reader(Side.S), doubt.group(), marks));
  }

  private final class Source implements Scatter.Source {
    private final KeyReader groups = ids.reader(Side.S);
    private final long[][] small = new long[3][KeyReader.BLOCK];

    /** Where two identical rows violate the rule, neither may be dropped for the other. */
    private final InteriorFilter interior =
        probesX || (tiesMeet && touchingViolates) ? null : new InteriorFilter();

    @Override
    public void fill(int from, int count, Entries block) {
      if (interior != null && interior.isOn()) {
        fillFiltered(from, count, block);
        return;
      }
      groups.read(from, count, block.keys);
      for (int i = 0; i < count; i++) {
        block.values[i] = (int) block.keys[i];
      }
      x.read(from, count, block.keys);
      y.read(from, count, block.payloads);
      if (shape == Sweep.Shape.WINDOW && tiesMeet) {
        coverTies(block.keys, block.payloads, count);
      }
      block.retain(plan.sRows(), from);
    }

    /** Rows with one x come in any order, so each must cast doubt on the others of its group. */
    private void coverTies(long[] xs, long[] ys, int count) {
      long margin = touchingViolates ? 0 : 1;
      for (int i = 0; i < count; i++) {
        ys[i] = Math.max(ys[i], xs[i] + margin);
      }
    }

    private void fillFiltered(int from, int count, Entries block) {
      block.size = 0;
      for (int done = 0; done < count; done += KeyReader.BLOCK) {
        int size = Math.min(KeyReader.BLOCK, count - done);
        groups.read(from + done, size, small[0]);
        x.read(from + done, size, small[1]);
        y.read(from + done, size, small[2]);
        interior.filter(small[0], small[1], small[2], size, ids.size(), block);
      }
    }
  }

  private final class Buffers {
    final Entries sorted = new Entries(Entries.Layout.VALUES_AND_PAYLOADS);
    private final Entries bucket = new Entries(Entries.Layout.VALUES_AND_PAYLOADS);
    private final Sorter sorter = new Sorter(plan.execution());

    /** Sorts the keys with their places, and then fetches the rest from those. */
    void sort(Scatter scatter, int index) {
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

    private void fetch(int[] order, int size, long[] ys, int[] groups, long[] sortedYs) {
      for (int i = 0; i < size; i++) {
        sortedYs[i] = ys[order[i]];
        order[i] = groups[order[i]];
      }
    }
  }

  private final class Stretch {
    /** For each group, its greatest y, and the least value that was set against it. */
    private final long[] state = new long[2 * ids.size()];

    Stretch() {
      Arrays.setAll(state, i -> i % 2 == 0 ? Long.MIN_VALUE : Long.MAX_VALUE);
    }

    void sweep(Entries sorted) {
      long[] xs = sorted.keys;
      long[] ys = sorted.payloads;
      long[] probes = probesX ? xs : ys;
      int[] groups = sorted.values;
      int size = sorted.size;
      boolean batchesTies = !probesX || !tiesMeet;
      for (int i = 0; i < size; i++) {
        if (batchesTies && i + 1 < size && xs[i] == xs[i + 1]) {
          int end = sorted.runEnd(i);
          sweepTies(probes, ys, groups, i, end);
          i = end - 1;
        } else {
          check(groups[i], probes[i], touchingViolates);
          raise(groups[i], ys[i]);
        }
      }
    }

    private void sweepTies(long[] probes, long[] ys, int[] groups, int from, int to) {
      for (int i = from; i < to; i++) {
        check(groups[i], probes[i], touchingViolates);
        if (tiesMeet) {
          raise(groups[i], ys[i]);
        }
      }
      for (int i = from; i < to; i++) {
        if (tiesMeet) {
          check(groups[i], ys[i], false);
        } else {
          raise(groups[i], ys[i]);
        }
      }
    }

    private void check(int group, long value, boolean touching) {
      long greatest = state[2 * group];
      if (value < greatest || (touching && value == greatest)) {
        doubt = new Doubt(group, greatest, value);
      }
      if (value < state[2 * group + 1]) {
        state[2 * group + 1] = value;
      }
    }

    private void raise(int group, long value) {
      state[2 * group] = Math.max(state[2 * group], value);
    }

    void append(Stretch later) {
      for (int group = 0; group < ids.size(); group++) {
        check(group, later.state[2 * group + 1], touchingViolates);
        raise(group, later.state[2 * group]);
      }
    }
  }
}
