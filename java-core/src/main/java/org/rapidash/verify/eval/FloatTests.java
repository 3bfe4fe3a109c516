package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Operator;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;

/** Tests of doubles within one row, for rows that have values. See {@link Allowance}. */
final class FloatTests {
  private final List<Floating> involved;
  private final double share;

  /** Tests that allow this share of the largest finite number among those {@code involved}. */
  FloatTests(List<Floating> involved, double share) {
    this.involved = involved;
    this.share = share;
  }

  /** Both sides must be among the numbers involved. */
  Condition compare(Floating left, Operator operator, Floating right, double within) {
    Floating largest = largest();
    boolean ifEqual = operator.accepts(0);
    // A direction in which the answer is the same as for equal sides need not be looked at.
    boolean down = operator.accepts(-1) != ifEqual;
    boolean up = operator.accepts(1) != ifEqual;
    return (frame, rows) -> {
      Vector.Doubles first = frame.get(left);
      double[] a = first.values;
      double[] b = frame.get(right).values;
      if (!first.isFinite() || mayDiffer(a, b, frame.count, within, down, up)) {
        double[] sizes = frame.get(largest).values;
        markApart(a, b, sizes, within, down ? -1 : 0, up ? -1 : 0, frame.signs, frame.count);
        frame.keepMarked(rows, ifEqual);
      } else {
        Condition.constant(ifEqual).keep(frame, rows);
      }
    };
  }

  /** Allows a share of a finite left side alone, which clears most blocks of a rule that holds. */
  private boolean mayDiffer(
      double[] a, double[] b, int count, double within, boolean down, boolean up) {
    double own = share;
    if (down && up) {
      for (int i = 0; i < count; i++) {
        if (Math.abs(a[i] - b[i]) > within + own * Math.abs(a[i])) {
          return true;
        }
      }
      return false;
    }
    double[] larger = up ? a : b;
    double[] smaller = up ? b : a;
    for (int i = 0; i < count; i++) {
      if (larger[i] - smaller[i] > within + own * Math.abs(a[i])) {
        return true;
      }
    }
    return false;
  }

  private void markApart(
      double[] a,
      double[] b,
      double[] sizes,
      double within,
      long down,
      long up,
      long[] signs,
      int count) {
    for (int i = 0; i < count; i++) {
      double difference = a[i] - b[i];
      double allowed = within + share * sizes[i];
      signs[i] = (difference > allowed ? up : 0) | (difference < -allowed ? down : 0);
    }
  }

  /** Whether numbers equal any of some constants. Only the two nearest can. */
  Condition among(Floating numbers, List<Constant> constants, boolean negated) {
    Floating largest = largest();
    double[] listed =
        constants.stream().mapToDouble(value -> value.number().doubleValue()).sorted().toArray();
    return (frame, rows) -> {
      double[] values = frame.get(numbers).values;
      double[] sizes = frame.get(largest).values;
      Condition.keepEach(
          rows,
          i -> {
            int above = ~Arrays.binarySearch(listed, values[i]);
            boolean found =
                above < 0
                    || (above > 0 && isNear(values[i], sizes[i], listed[above - 1]))
                    || (above < listed.length && isNear(values[i], sizes[i], listed[above]));
            return found != negated;
          });
    };
  }

  private boolean isNear(double value, double size, double constant) {
    return Double.isFinite(constant)
        && Math.abs(value - constant) <= share * Math.max(size, Math.abs(constant));
  }

  private Floating largest() {
    return new Floating() {
      @Override
      void fill(Frame frame, Vector.Doubles out) {
        Arrays.fill(out.values, 0, out.count, 0);
        for (Floating number : involved) {
          Vector.Doubles in = frame.get(number);
          if (in.isFinite() && !in.hasMissing) {
            raise(out.values, in.values, out.count);
          } else {
            raiseByFinite(out.values, in.values, out.count);
          }
        }
      }
    };
  }

  private static void raise(double[] largest, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      largest[i] = Math.max(largest[i], Math.abs(values[i]));
    }
  }

  private static void raiseByFinite(double[] largest, double[] values, int count) {
    for (int i = 0; i < count; i++) {
      double size = Math.abs(values[i]);
      largest[i] = Math.max(largest[i], size <= Double.MAX_VALUE ? size : 0);
    }
  }

  /** Compares floats with whole numbers, with no allowance and no rounding. */
  static Condition exactly(Floating left, Operator operator, Exact right) {
    Condition small =
        new FloatTests(List.of(), 0).compare(left, operator, FloatOperations.of(right), 0);
    double step = right.unit.doubleValue();
    return (frame, rows) -> {
      Exacts wholes = frame.get(right);
      if (wholes.bound() * step < FloatOperations.EXACT_INTEGERS) {
        small.keep(frame, rows);
      } else {
        double[] floats = frame.get(left).values;
        Condition.keepEach(rows, i -> operator.accepts(order(floats[i], wholes.value(i))));
      }
    };
  }

  private static int order(double number, BigDecimal other) {
    return Double.isInfinite(number)
        ? (int) Math.signum(number)
        : new BigDecimal(number).compareTo(other);
  }
}
