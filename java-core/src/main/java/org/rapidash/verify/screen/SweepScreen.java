package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Scatter;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * Clears an order rule or a rule against overlaps, in one sort of all rows by x, whatever the sizes
 * of the groups. Linear time, and 20 bytes a row.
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

  private static final int GLIMPSED_ROWS = 256;

  private record Doubt(int group, long greatest, long below) {}

  private final Plan plan;
  private final GroupIds ids;
  private final KeyReader x;
  private final KeyReader y;
  private final boolean intervals;

  /** Whether rows with the same x are compared with each other. */
  private final boolean tiesMeet;

  /** Whether a value that only equals the greatest is a violation. */
  private final boolean touchingViolates;

  private volatile Doubt doubt;

  private SweepScreen(Plan plan, GroupIds ids, boolean intervals) {
    this.plan = plan;
    this.ids = ids;
    this.intervals = intervals;
    // The column with fewer values serves as y, where the filter can make use of them.
    boolean turned =
        !intervals
            && glimpsedValues(plan, plan.links().get(0))
                < glimpsedValues(plan, plan.links().get(1));
    Link first = plan.links().get(turned ? 1 : 0);
    Link second = plan.links().get(turned ? 0 : 1);
    Values firstValues = Values.of(plan, first);
    if (intervals) {
      x = first.descends() ? firstValues.t() : firstValues.s();
      y = first.descends() ? firstValues.s() : firstValues.t();
      tiesMeet = true;
      touchingViolates = first.acceptsTies() || second.acceptsTies();
    } else {
      // Exchanging s and t turns both links round, so only their agreement matters.
      x = firstValues.s();
      y = Values.of(plan, second).inverted(first.descends() == second.descends()).s();
      tiesMeet = first.acceptsTies();
      touchingViolates = second.acceptsTies();
    }
  }

  static Screen of(Plan plan) {
    boolean intervals = areIntervals(plan.links().get(0), plan.links().get(1));
    if (!plan.isMirrored() || !(intervals || plan.linksAreOneColumn())) {
      return null;
    }
    GroupIds ids =
        GroupIds.of(plan, plan.rows() / plan.execution().threshold(ROWS_PER_GROUP), true);
    return ids == null ? null : new SweepScreen(plan, ids, intervals);
  }

  private static int glimpsedValues(Plan plan, Link link) {
    long[] keys = new long[Math.min(plan.rows(), GLIMPSED_ROWS)];
    Values.of(plan, link).s().read(0, keys.length, keys);
    return (int) Arrays.stream(keys).distinct().count();
  }

  /** Whether the links are {@code s.start < t.end} and {@code s.end > t.start}, or so with ties. */
  private static boolean areIntervals(Link first, Link second) {
    return !first.isOneColumn()
        && first.operands().isReverseOf(second.operands())
        && first.descends() != second.descends();
  }

  @Override
  public int[] doubtfulRows() {
    Execution execution = plan.execution();
    Scatter scatter =
        new Scatter(execution, plan.rows(), Entries.Layout.VALUES_AND_PAYLOADS, this::source);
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
              stretches[index].sweep(buffers.bucket, buffers.order);
            }
          }
        });
    for (int index = 1; index < count && doubt == null; index++) {
      stretches[0].append(stretches[index]);
    }
    if (doubt == null) {
      return null;
    }
    List<RowSearch.Mark> marks =
        List.of(
            new RowSearch.Mark(y, doubt.greatest(), Integer.MAX_VALUE),
            new RowSearch.Mark(intervals ? x : y, doubt.below(), Integer.MAX_VALUE));
    return RowSearch.find(plan, () -> ids.reader(Side.S), doubt.group(), marks);
  }

  private Scatter.Source source() {
    KeyReader groups = ids.reader(Side.S);
    // Where two identical rows violate the rule, neither may be dropped for the other.
    InteriorFilter interior =
        intervals || (tiesMeet && touchingViolates) ? null : new InteriorFilter();
    return (from, count, block) -> {
      groups.read(from, count, block.keys);
      for (int i = 0; i < count; i++) {
        block.values[i] = (int) block.keys[i];
      }
      x.read(from, count, block.keys);
      y.read(from, count, block.payloads);
      block.retain(plan.sRows(), from);
      if (interior != null) {
        interior.filter(block);
      }
    };
  }

  private final class Buffers {
    final Entries bucket = new Entries(Entries.Layout.VALUES_AND_PAYLOADS);
    int[] order = new int[0];
    private final Sorter sorter = new Sorter(plan.execution());

    /**
     * Sorts the keys. The groups and payloads stay where they are, to be read through the order.
     */
    void sort(Scatter scatter, int index) {
      scatter.collect(index, bucket);
      if (order.length < bucket.size) {
        order = new int[bucket.keys.length];
      }
      for (int i = 0; i < bucket.size; i++) {
        order[i] = i;
      }
      sorter.sort(bucket.keys, order, 0, bucket.size);
    }
  }

  private final class Stretch {
    /** For each group, its greatest y, and the least value that was set against it. */
    private final long[] state = new long[2 * ids.size()];

    Stretch() {
      Arrays.setAll(state, i -> i % 2 == 0 ? Long.MIN_VALUE : Long.MAX_VALUE);
    }

    void sweep(Entries bucket, int[] order) {
      long[] xs = bucket.keys;
      long[] ys = bucket.payloads;
      int[] groups = bucket.values;
      for (int from = 0, to; from < bucket.size; from = to) {
        to = intervals ? from + 1 : bucket.runEnd(from);
        if (to - from == 1) {
          int at = order[from];
          check(groups[at], intervals ? xs[from] : ys[at], touchingViolates);
          raise(groups[at], ys[at]);
        } else {
          sweepTies(ys, groups, order, from, to);
        }
      }
    }

    private void sweepTies(long[] ys, int[] groups, int[] order, int from, int to) {
      for (int i = from; i < to; i++) {
        check(groups[order[i]], ys[order[i]], touchingViolates);
        if (tiesMeet) {
          raise(groups[order[i]], ys[order[i]]);
        }
      }
      for (int i = from; i < to; i++) {
        if (tiesMeet) {
          check(groups[order[i]], ys[order[i]], false);
        } else {
          raise(groups[order[i]], ys[order[i]]);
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
