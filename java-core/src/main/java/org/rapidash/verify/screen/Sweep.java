package org.rapidash.verify.screen;

import java.util.Arrays;
import java.util.Optional;
import org.rapidash.constraint.Side;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/**
 * A rule's two inequalities, as a {@link SweepScreen} sees them: along x, no row's probe may be
 * below the greatest y before it.
 *
 * @param tiesMeet whether rows with the same x are compared with each other
 * @param touchingViolates whether a probe that only equals the greatest y is a violation
 */
record Sweep(Shape shape, KeyReader x, KeyReader y, boolean tiesMeet, boolean touchingViolates) {
  private static final int GLIMPSED_ROWS = 256;

  enum Shape {
    /** {@code s.x < t.x and s.y > t.y}. The probe is y. */
    ORDER,
    /** {@code s.x < t.y and t.x < s.y}, for starts x and ends y. The probe is x. */
    OVERLAP,
    /** {@code s.x < t.x and t.x < s.y}, where y is often x plus an offset. The probe is x. */
    WINDOW
  }

  boolean probesX() {
    return shape != Shape.ORDER;
  }

  /** The shape of a plan, if it has one. Unlike {@link #of}, this encodes nothing. */
  static Optional<Shape> shapeOf(Plan plan) {
    Link first = plan.links().get(0);
    Link second = plan.links().get(1);
    if (!plan.isMirrored()) {
      return Optional.empty();
    }
    if (plan.linksAreOneColumn()) {
      return Optional.of(Shape.ORDER);
    }
    // From here on the links must point in opposite directions, to bound x at both ends.
    if (first.descends() == second.descends()) {
      return Optional.empty();
    }
    if (first.operands().isReverseOf(second.operands())) {
      return Optional.of(Shape.OVERLAP);
    }
    Operands axis = (first.isOneColumn() ? first : second).operands();
    Operands reach = (first.isOneColumn() ? second : first).operands();
    return reach.hasColumnOf(axis, Side.S) || reach.hasColumnOf(axis, Side.T)
        ? Optional.of(Shape.WINDOW)
        : Optional.empty();
  }

  static Sweep of(Plan plan, Shape shape) {
    Link first = plan.links().get(0);
    Link second = plan.links().get(1);
    boolean turned =
        switch (shape) {
          // The column with fewer values serves as y, where the filter can make use of them.
          case ORDER -> glimpsedValues(plan, first) < glimpsedValues(plan, second);
          case OVERLAP -> first.descends();
          case WINDOW -> second.isOneColumn();
        };
    return turned
        ? of(plan, shape, /* first= */ second, /* second= */ first)
        : of(plan, shape, first, second);
  }

  private static Sweep of(Plan plan, Shape shape, Link first, Link second) {
    return switch (shape) {
      case ORDER -> {
        // Exchanging s and t turns both links round, so only their agreement matters.
        KeyReader y = Values.of(plan, second).inverted(first.descends() == second.descends()).s();
        yield new Sweep(
            shape, Values.of(plan, first).s(), y, first.acceptsTies(), second.acceptsTies());
      }
      case OVERLAP -> {
        Values ends = Values.of(plan, first);
        yield new Sweep(
            shape, ends.s(), ends.t(), true, first.acceptsTies() || second.acceptsTies());
      }
      case WINDOW -> {
        // The sweep must meet the row that gives y before the one that probes.
        boolean tProbes = second.operands().hasColumnOf(first.operands(), Side.T);
        Values values = Values.of(plan, second).inverted(first.descends() == tProbes);
        KeyReader x = tProbes ? values.t() : values.s();
        KeyReader y = tProbes ? values.s() : values.t();
        yield new Sweep(shape, x, y, first.acceptsTies(), second.acceptsTies());
      }
    };
  }

  private static int glimpsedValues(Plan plan, Link link) {
    long[] keys = new long[Math.min(plan.rows(), GLIMPSED_ROWS)];
    Values.of(plan, link).s().read(0, keys.length, keys);
    return (int) Arrays.stream(keys).distinct().count();
  }
}
