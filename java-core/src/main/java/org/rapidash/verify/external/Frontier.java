package org.rapidash.verify.external;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Side;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Branchless;
import org.rapidash.support.RowSet;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Scale;
import org.rapidash.verify.block.Blocking;
import org.rapidash.verify.eval.Evaluator;

/**
 * For each group of new rows, what an old row on one side must get past to violate the rule.
 *
 * <p>A group's rows are sorted by the first inequality, and each place holds the other links'
 * extremes from there on. So a search and one comparison for each link try an old row, and with up
 * to two links that is exact. Only links whose two operands are keys on one scale take part. With
 * two inequalities, a {@link Staircase} spares most rows the search.
 */
final class Frontier {
  /** Among fewer rows than one in this many, single reads beat reading the block. */
  private static final int SPARSE = 64;

  /** A join as {@code old < new}, {@code old <= new} or {@code old != new}. */
  private static final class Bound {
    final Join join;
    final Scale scale;
    final boolean isUnequal;
    final boolean acceptsTies;

    /** All bits, where the keys must be inverted to give that form. */
    final long flip;

    long[] greatest;
    long[] least;

    Bound(Join join, Side side, Scale scale) {
      this.join = join;
      this.scale = scale;
      Operator operator = side == Side.S ? join.operator() : join.operator().flipped();
      isUnequal = !operator.isInequality();
      acceptsTies = operator.accepts(0);
      flip = operator.accepts(-1) ? 0 : -1;
    }

    boolean admits(long key, int place) {
      return isUnequal
          ? key != greatest[place] || key != least[place]
          : key < greatest[place] || (acceptsTies && key == greatest[place]);
    }
  }

  private final Inquiry inquiry;
  private final Side side;
  private final List<Bound> bounds = new ArrayList<>();

  /** Whether the first bound holds the sorted keys themselves. */
  private final boolean isSorted;

  private final int[] starts;

  /** Null unless the first two bounds are inequalities. */
  private final Staircase staircase;

  /** {@code groupOf} has each new row's group, if it may stand opposite an old one on this side. */
  Frontier(Inquiry inquiry, Evaluator rows, Side side, int[] groupOf, int groups) {
    this.inquiry = inquiry;
    this.side = side;
    List<long[]> keys = new ArrayList<>();
    for (Join join : Blocking.rangedJoins(inquiry.rule())) {
      KeyColumn column = keysOf(rows, join, side.other());
      if (column != null
          && (inquiry.nulls() == NullMode.SKIP || !column.hasMissing(inquiry.withinBlock()))) {
        Bound bound = new Bound(join, side, column.scale());
        long[] own = new long[groupOf.length];
        column.read(0, own.length, own);
        Arrays.setAll(own, row -> own[row] ^ bound.flip);
        bounds.add(bound);
        keys.add(own);
      }
    }
    isSorted = !bounds.isEmpty() && !bounds.get(0).isUnequal;
    starts = new int[groups + 1];
    int[] order = arrange(groupOf, isSorted ? keys.get(0) : null);
    for (int i = 0; i < bounds.size(); i++) {
      fill(bounds.get(i), keys.get(i), order, isSorted && i == 0);
    }
    staircase =
        isSorted && bounds.size() > 1 && !bounds.get(1).isUnequal
            ? new Staircase(
                starts, bounds.get(0).greatest, bounds.get(1).greatest, bounds.get(1).acceptsTies)
            : null;
  }

  /** Null unless the operand is keys that mean the same in every slice, or say what they mean. */
  private KeyColumn keysOf(Evaluator rows, Join join, Side of) {
    Column column = rows.column(join.operand(of));
    if (column instanceof CategoryColumn category && join.ownColumn().isPresent()) {
      return category.ranked(inquiry.withinBlock());
    }
    return column instanceof KeyColumn keys ? keys : null;
  }

  /** The rows by group, and then by these keys, if any. */
  private int[] arrange(int[] groupOf, long[] keys) {
    Entries rows = new Entries(Entries.Layout.VALUES).resize(groupOf.length);
    for (int row = 0; row < groupOf.length; row++) {
      rows.keys[row] = keys == null ? 0 : keys[row];
      rows.values[row] = row;
      if (groupOf[row] != NewRows.NO_GROUP) {
        starts[groupOf[row] + 1]++;
      }
    }
    if (keys != null) {
      new Sorter(inquiry.withinBlock()).sort(rows);
    }
    for (int group = 1; group < starts.length; group++) {
      starts[group] += starts[group - 1];
    }
    int[] next = starts.clone();
    int[] order = new int[starts[starts.length - 1]];
    for (int i = 0; i < rows.size; i++) {
      int row = rows.values[i];
      if (groupOf[row] != NewRows.NO_GROUP) {
        order[next[groupOf[row]]++] = row;
      }
    }
    return order;
  }

  private void fill(Bound bound, long[] keys, int[] order, boolean isSortKey) {
    bound.greatest = Arrays.stream(order).mapToLong(row -> keys[row]).toArray();
    bound.least = bound.isUnequal ? bound.greatest.clone() : null;
    for (int group = 0; !isSortKey && group < starts.length - 1; group++) {
      for (int place = starts[group + 1] - 2; place >= starts[group]; place--) {
        bound.greatest[place] = Math.max(bound.greatest[place], bound.greatest[place + 1]);
        if (bound.isUnequal) {
          bound.least[place] = Math.min(bound.least[place], bound.least[place + 1]);
        }
      }
    }
  }

  /** For one thread, and one slice of old rows. */
  Probe probe(Evaluator slice, boolean triesLinks) {
    return new Probe(slice, triesLinks);
  }

  /** Narrows a block's list of rows down, one link at a time. */
  final class Probe {
    private final RowSet candidates;

    /** Null for a link whose keys are on another scale in this slice. */
    private final KeyColumn[] columns = new KeyColumn[bounds.size()];

    private final long[][] keys = new long[bounds.size()][KeyReader.BLOCK];
    private final boolean usesStaircase;
    private final long[] single = new long[1];

    // For each row on the list: its place in the block, its group, and where its partners begin.
    private final int[] rows = new int[KeyReader.BLOCK];
    private final int[] groups = new int[KeyReader.BLOCK];
    private final int[] places = new int[KeyReader.BLOCK];

    private Probe(Evaluator slice, boolean triesLinks) {
      candidates = inquiry.candidates(slice, side);
      for (int i = 0; triesLinks && i < columns.length; i++) {
        KeyColumn column = keysOf(slice, bounds.get(i).join, side);
        columns[i] = column != null && column.scale().matches(bounds.get(i).scale) ? column : null;
      }
      usesStaircase = staircase != null && hasKeys(0) && hasKeys(1);
    }

    /** Whether each row that matters has a key for a link. */
    private boolean hasKeys(int link) {
      return columns[link] != null
          && (inquiry.nulls() == NullMode.SKIP || !columns[link].hasMissing(inquiry.withinBlock()));
    }

    /** Tries the rows {@code from + given[k]} of a block, each in the group {@code numbers[k]}. */
    void test(int from, int count, int[] given, int[] numbers, int size, NewRows.Match match) {
      int linksRead = 0;
      int left;
      if (usesStaircase) {
        for (; linksRead < 2; linksRead++) {
          read(linksRead, from, count, given, size);
        }
        left = enter(from, rows, groups, climb(given, numbers, size));
      } else {
        left = enter(from, given, numbers, size);
      }
      for (int i = 0; i < columns.length && left > 0; i++) {
        if (columns[i] != null) {
          if (i >= linksRead) {
            read(i, from, count, rows, left);
          }
          left = narrow(i, from, left);
        }
      }
      for (int k = 0; k < left; k++) {
        match.accept(from + rows[k], groups[k]);
      }
    }

    /** Lists the rows that the staircase lets through. */
    private int climb(int[] given, int[] numbers, int size) {
      int left = 0;
      for (int from = 0; from < size; from += Long.SIZE) {
        long passed = passing(given, numbers, from, Math.min(size, from + Long.SIZE));
        for (; passed != 0; passed &= passed - 1) {
          int k = from + Long.numberOfTrailingZeros(passed);
          rows[left] = given[k];
          groups[left++] = numbers[k];
        }
      }
      return left;
    }

    private long passing(int[] given, int[] numbers, int from, int to) {
      long[] xs = keys[0];
      long[] ys = keys[1];
      long xFlip = bounds.get(0).flip;
      long yFlip = bounds.get(1).flip;
      long passed = 0;
      for (int k = from; k < to; k++) {
        int row = given[k];
        passed |= staircase.admits(numbers[k], xs[row] ^ xFlip, ys[row] ^ yFlip) << k;
      }
      return passed;
    }

    /** Lists the rows that may stand for this side, and whose group has some for the other. */
    private int enter(int from, int[] given, int[] numbers, int size) {
      // With no later link to place, a group's greatest key decides.
      boolean startsAtLast = isSorted && bounds.size() == 1;
      int left = 0;
      for (int k = 0; k < size; k++) {
        int row = given[k];
        int group = numbers[k];
        rows[left] = row;
        groups[left] = group;
        places[left] = startsAtLast ? starts[group + 1] - 1 : starts[group];
        left += starts[group] < starts[group + 1] && candidates.get(from + row) ? 1 : 0;
      }
      return left;
    }

    private void read(int link, int from, int count, int[] wanted, int size) {
      if (size * SPARSE >= count) {
        columns[link].read(from, count, keys[link]);
        return;
      }
      for (int k = 0; k < size; k++) {
        columns[link].read(from + wanted[k], 1, single);
        keys[link][wanted[k]] = single[0];
      }
    }

    private int narrow(int link, int from, int size) {
      Bound bound = bounds.get(link);
      long[] own = keys[link];
      boolean searches = isSorted && link == 0;
      // The key of a missing value says nothing, so that row stays.
      RowSet missing = columns[link].missing(inquiry.withinBlock());
      int left = 0;
      for (int k = 0; k < size; k++) {
        long key = own[rows[k]] ^ bound.flip;
        boolean isMissing = missing.get(from + rows[k]);
        int place = places[k];
        if (searches && !isMissing) {
          place = firstAdmitting(bound, key, place, starts[groups[k] + 1]);
        }
        rows[left] = rows[k];
        groups[left] = groups[k];
        places[left] = place;
        left += isMissing || bound.admits(key, place) ? 1 : 0;
      }
      return left;
    }
  }

  /** The first place that admits a key, or else the last. The steps depend on no key. */
  private static int firstAdmitting(Bound bound, long key, int from, int to) {
    if (bound.acceptsTies && key == Long.MIN_VALUE) {
      return from;
    }
    long[] sorted = bound.greatest;
    long below = bound.acceptsTies ? key - 1 : key;
    int place = from;
    for (int size = to - from; size > 1; size -= size >>> 1) {
      int half = size >>> 1;
      place += half & ((int) Branchless.less(below, sorted[place + half - 1]) - 1);
    }
    return place;
  }
}
