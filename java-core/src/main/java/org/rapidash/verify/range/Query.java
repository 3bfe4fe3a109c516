package org.rapidash.verify.range;

import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Operator;
import org.rapidash.table.Codes;

/**
 * The points that would form a violation with one row, and what a search has found of them.
 *
 * <p>In each dimension the inequalities leave a closed interval, and each {@code !=} punches a hole
 * in it. A hole splits the interval into its {@code <} and {@code >} cases, so l holes stand for
 * the paper's 2^l boxes. Trees meet those boxes in one descent, and share the work that they have
 * in common.
 */
final class Query {
  /** A stored point's code in one dimension, on the left, against a code of the searching row. */
  record Condition(int dimension, Operator operator, Codes bound) {}

  /** How much of a bounding box matches. */
  enum Overlap {
    NONE,
    PART,
    ALL
  }

  final long[] low;
  final long[] high;

  /** For each dimension the excluded codes, ascending. */
  final long[][] holes;

  long matches;
  int matchingRow;

  /** The boxes and points that all searches so far have tested, or moved to build a tree. */
  long steps;

  private final Condition[] conditions;
  private final int[] holeSlots;
  private final boolean wantsOne;

  Query(int dimensions, List<Condition> conditions, boolean wantsOne) {
    this.conditions = conditions.toArray(new Condition[0]);
    this.wantsOne = wantsOne;
    low = new long[dimensions];
    high = new long[dimensions];
    holes = new long[dimensions][0];
    holeSlots = new int[conditions.size()];
    for (int i = 0; i < holeSlots.length; i++) {
      Condition condition = conditions.get(i);
      if (condition.operator() == Operator.NE) {
        holeSlots[i] = holes[condition.dimension()].length;
        holes[condition.dimension()] = new long[holeSlots[i] + 1];
      }
    }
  }

  /** Starts the search for a row's partners. Returns false if no point could be one. */
  boolean aimAt(int row) {
    matches = 0;
    Arrays.fill(low, Long.MIN_VALUE);
    Arrays.fill(high, Long.MAX_VALUE);
    for (int i = 0; i < conditions.length; i++) {
      int d = conditions[i].dimension();
      long code = conditions[i].bound().key(row);
      switch (conditions[i].operator()) {
        case LT -> high[d] = Math.min(high[d], code - 1);
        case LE -> high[d] = Math.min(high[d], code);
        case GT -> low[d] = Math.max(low[d], code + 1);
        case GE -> low[d] = Math.max(low[d], code);
        case NE -> holes[d][holeSlots[i]] = code;
        default -> throw new IllegalStateException(conditions[i].operator() + " is no link");
      }
    }
    for (int d = 0; d < low.length; d++) {
      if (low[d] > high[d]) {
        return false;
      }
      if (holes[d].length > 1) {
        Arrays.sort(holes[d]);
      }
    }
    return true;
  }

  /** Adds some matching points, one of which is {@code row}. */
  void report(int count, int row) {
    matches += count;
    matchingRow = row;
  }

  boolean isAnswered() {
    return wantsOne && matches > 0;
  }

  boolean accepts(int dimension, long code) {
    if (code < low[dimension] || code > high[dimension]) {
      return false;
    }
    for (long hole : holes[dimension]) {
      if (code == hole) {
        return false;
      }
    }
    return true;
  }

  /** Whether a point matches in the dimensions from {@code first} on. */
  boolean accepts(long[][] coordinates, int point, int first) {
    for (int d = first; d < coordinates.length; d++) {
      if (!accepts(d, coordinates[d][point])) {
        return false;
      }
    }
    return true;
  }

  /** Tests the box whose least and greatest codes alternate from {@code boxes[at]} on. */
  Overlap overlap(long[] boxes, int at) {
    steps++;
    boolean all = true;
    for (int d = 0; d < low.length; d++) {
      long min = boxes[at + 2 * d];
      long max = boxes[at + 2 * d + 1];
      if (max < low[d] || min > high[d]) {
        return Overlap.NONE;
      }
      all &= min >= low[d] && max <= high[d];
      for (long hole : holes[d]) {
        if (min == hole && max == hole) {
          return Overlap.NONE;
        }
        all &= hole < min || hole > max;
      }
    }
    return all ? Overlap.ALL : Overlap.PART;
  }
}
