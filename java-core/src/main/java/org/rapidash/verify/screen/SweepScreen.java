package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.support.Execution;
import org.rapidash.verify.plan.Plan;

/**
 * Clears an order rule, or a rule against overlaps or close neighbours, in one sort of all rows by
 * x, whatever the sizes of the groups. Linear time, and at most 20 bytes a row.
 *
 * <p>Along x, each group remembers its greatest y. In an order rule no later y may be below it. For
 * intervals x is the start and y the end, and no later start may be below it. Threads take
 * stretches of x, which are joined through each group's least and greatest value in each.
 */
final class SweepScreen implements Screen {
  private record Doubt(int group, long greatest, long below) {}

  private final Plan plan;
  private final GroupIds ids;
  private final Sweep sweep;
  private final boolean tiesMeet;
  private final boolean touchingViolates;
  private volatile Doubt doubt;

  private SweepScreen(Plan plan, GroupIds ids, Sweep sweep) {
    this.plan = plan;
    this.ids = ids;
    this.sweep = sweep;
    tiesMeet = sweep.tiesMeet();
    touchingViolates = sweep.touchingViolates();
  }

  static Screen of(Plan plan) {
    Optional<Sweep.Shape> shape = Sweep.shapeOf(plan);
    if (shape.isEmpty()) {
      return null;
    }
    GroupIds ids = SweepRows.groups(plan);
    return ids == null ? null : new SweepScreen(plan, ids, Sweep.of(plan, shape.get()));
  }

  @Override
  public Screening scan() {
    Execution execution = plan.execution();
    SweepRows rows = SweepRows.of(plan, ids, sweep);
    int[] firstBuckets = rows.stretches();
    int count = firstBuckets.length - 1;
    Stretch[] stretches = new Stretch[count];
    execution.forEach(
        count,
        () -> rows.new Buffers(),
        (buffers, index) -> {
          stretches[index] = new Stretch();
          for (int bucket = firstBuckets[index]; bucket < firstBuckets[index + 1]; bucket++) {
            execution.check();
            if (doubt == null) {
              stretches[index].sweep(buffers.sort(bucket));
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
            new RowSearch.Mark(sweep.y(), doubt.greatest(), Integer.MAX_VALUE),
            new RowSearch.Mark(
                sweep.probesX() ? sweep.x() : sweep.y(), doubt.below(), Integer.MAX_VALUE));
    return new Screening.Doubt(
        RowSearch.find(plan, () -> ids.reader(Side.S), doubt.group(), marks));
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
      long[] probes = sweep.probesX() ? xs : ys;
      int[] groups = sorted.values;
      int size = sorted.size;
      boolean batchesTies = !sweep.probesX() || !tiesMeet;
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
