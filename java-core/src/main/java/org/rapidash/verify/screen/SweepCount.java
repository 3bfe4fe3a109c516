package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.concurrent.atomic.LongAdder;
import java.util.function.ToLongFunction;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.KeyColumn;
import org.rapidash.verify.plan.Plan;

/**
 * Counts the violations of an order rule, or of a rule against overlaps, in one sort of all rows by
 * x. It takes 36 bytes a row, and for an order rule that is far from holding up to 16 more.
 *
 * <p>The sorted rows are dealt out to their groups. There the violations of an order rule are the
 * {@link Inversions} of y, and an interval overlaps those after it that start before its end.
 */
final class SweepCount implements StreamingCount {
  /** So many rows suggest whether an order rule nearly holds. */
  private static final int GLIMPSED_ROWS = 1 << 11;

  /** Of random pairs a quarter violate it. From this share on, a Fenwick tree beats merging. */
  private static final int DISORDERED_SHARE = 32;

  private final Plan plan;
  private final Execution execution;
  private final GroupIds ids;
  private final Sweep sweep;
  private final boolean isOrder;

  /** Where each group's rows start in the two arrays. */
  private final int[] starts;

  private long[] xs;
  private long[] ys;
  private volatile boolean endsBeforeStart;

  private SweepCount(Plan plan, GroupIds ids, Sweep sweep) {
    this.plan = plan;
    this.ids = ids;
    this.sweep = sweep;
    execution = plan.execution();
    isOrder = sweep.shape() == Sweep.Shape.ORDER;
    starts = new int[ids.size() + 1];
  }

  static StreamingCount of(Plan plan) {
    boolean isEven = plan.links().get(0).acceptsTies() == plan.links().get(1).acceptsTies();
    Optional<Sweep.Shape> shape =
        Sweep.shapeOf(plan)
            .filter(each -> each == Sweep.Shape.ORDER || (each == Sweep.Shape.OVERLAP && isEven));
    GroupIds ids = shape.isEmpty() ? null : SweepRows.groups(plan);
    return ids == null ? null : new SweepCount(plan, ids, Sweep.of(plan, shape.get()));
  }

  @Override
  public OptionalLong count(ToLongFunction<int[]> among) {
    if (isOrder && seemsDisordered(among)) {
      return OptionalLong.empty();
    }
    long twins = deal();
    if (isOrder) {
      // Two rows with the same x and y were counted once, and violate twice or never.
      return OptionalLong.of(inversions() + (sweep.tiesMeet() ? twins : -twins));
    }
    long overlaps = overlaps();
    return endsBeforeStart ? OptionalLong.empty() : OptionalLong.of(2 * overlaps);
  }

  private boolean seemsDisordered(ToLongFunction<int[]> among) {
    int[] rows = IntList.range(Math.min(plan.rows(), execution.threshold(GLIMPSED_ROWS)));
    return among.applyAsLong(rows)
        > pairsInGroups(rows) / execution.threshold(DISORDERED_SHARE) + 1;
  }

  /** The number of groups says little of this, where their sizes differ or the table is sorted. */
  private long pairsInGroups(int[] rows) {
    long[] groups = KeyColumn.gather(() -> ids.reader(Side.S), rows, execution);
    Arrays.sort(groups);
    long pairs = 0;
    for (int i = 0, first = 0; i < groups.length && groups[i] < ids.size(); i++) {
      first = groups[i] == groups[first] ? first : i;
      pairs += 2L * (i - first);
    }
    return pairs;
  }

  /** Fills the arrays, and returns the pairs of twins where equal ys violate an order rule. */
  private long deal() {
    SweepRows rows = SweepRows.whole(plan, ids, sweep);
    int[] firstBuckets = rows.stretches();
    int[][] places = new int[firstBuckets.length - 1][];
    execution.forEach(
        places.length, i -> places[i] = rows.groupSizes(firstBuckets[i], firstBuckets[i + 1]));
    int place = 0;
    for (int group = 0; group < ids.size(); group++) {
      for (int[] stretch : places) {
        int size = stretch[group];
        stretch[group] = place;
        place += size;
      }
      starts[group + 1] = place;
    }
    xs = new long[isOrder ? 0 : place];
    ys = new long[place];
    return execution
        .forEach(
            places.length,
            () -> new Dealer(rows.new Buffers()),
            (dealer, i) -> {
              for (int bucket = firstBuckets[i]; bucket < firstBuckets[i + 1]; bucket++) {
                execution.check();
                dealer.deal(bucket, places[i]);
              }
            })
        .stream()
        .mapToLong(dealer -> dealer.twins)
        .sum();
  }

  private final class Dealer {
    long twins;
    private final SweepRows.Buffers buffers;
    private final Sorter sorter = new Sorter(execution);
    private final int[] tally = isOrder && sweep.touchingViolates() ? new int[ids.size()] : null;

    Dealer(SweepRows.Buffers buffers) {
      this.buffers = buffers;
    }

    void deal(int bucket, int[] next) {
      Entries sorted = buffers.sort(bucket);
      for (int i = 0; (i = nextTie(sorted.keys, i, sorted.size)) < sorted.size; ) {
        int end = sorted.runEnd(i);
        orderTies(sorted.payloads, sorted.values, i, end);
        i = end;
      }
      int[] groups = sorted.values;
      for (int i = 0; i < sorted.size; i++) {
        int place = next[groups[i]]++;
        ys[place] = sorted.payloads[i];
        if (!isOrder) {
          xs[place] = sorted.keys[i];
        }
      }
    }

    private static int nextTie(long[] keys, int from, int size) {
      for (int i = from; i < size - 1; i++) {
        if (keys[i] == keys[i + 1]) {
          return i;
        }
      }
      return size;
    }

    /** Rows with one x go by y: falling where they can violate an order rule, else rising. */
    private void orderTies(long[] values, int[] groups, int from, int to) {
      boolean falling = isOrder && sweep.tiesMeet();
      if (falling) {
        invert(values, from, to);
      }
      sorter.sort(values, groups, from, to);
      if (falling) {
        invert(values, from, to);
      }
      for (int start = from, end = from; tally != null && start < to; start = end) {
        for (; end < to && values[end] == values[start]; end++) {
          twins += tally[groups[end]]++;
        }
        for (int i = start; i < end; i++) {
          tally[groups[i]] = 0;
        }
      }
    }

    private static void invert(long[] values, int from, int to) {
      for (int i = from; i < to; i++) {
        values[i] = ~values[i];
      }
    }
  }

  /** A task takes the groups that start in its range. */
  private long inversions() {
    LongAdder sum = new LongAdder();
    execution.forRanges(
        ys.length,
        () -> new Inversions(execution, sweep.touchingViolates()),
        (inversions, from, to) -> {
          for (int group = groupAt(from); starts[group] < to; group++) {
            if (starts[group] >= from) {
              sum.add(inversions.count(ys, starts[group], starts[group + 1]));
            }
          }
        });
    return sum.sum();
  }

  private long overlaps() {
    LongAdder sum = new LongAdder();
    execution.forRanges(
        ys.length,
        (from, to) -> {
          for (int group = groupAt(from); starts[group] < to; group++) {
            int end = starts[group + 1];
            sum.add(overlaps(Math.max(from, starts[group]), Math.min(to, end), end));
          }
        });
    return sum.sum();
  }

  /** The overlaps of a range's intervals with later ones, up to the group's end. */
  private long overlaps(int from, int to, int end) {
    long pairs = 0;
    boolean touching = sweep.touchingViolates();
    for (int i = from; i < to; i++) {
      if (ys[i] < xs[i]) {
        endsBeforeStart = true;
      }
      int clear =
          touching
              ? Gallop.firstAbove(xs, i + 1, end, i + 1, ys[i])
              : Gallop.firstAtLeast(xs, i + 1, end, i + 1, ys[i]);
      pairs += clear - (i + 1);
    }
    return pairs;
  }

  /** The group that holds a place. */
  private int groupAt(int place) {
    int low = 0;
    for (int high = ids.size(); high - low > 1; ) {
      int middle = (low + high) >>> 1;
      if (starts[middle] <= place) {
        low = middle;
      } else {
        high = middle;
      }
    }
    return low;
  }
}
