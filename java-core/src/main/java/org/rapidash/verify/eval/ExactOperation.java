package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.math.RoundingMode;
import org.rapidash.table.ColumnType;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Units.Factor;

/**
 * Arithmetic that never rounds or wraps. Each operation has a loop on longs, for blocks whose
 * bounds rule out an overflow, and a formula on big decimals for the others.
 */
abstract class ExactOperation extends Exact {
  private final Exact left;
  private final Exact right;

  /** An operation on one input gets it twice. */
  ExactOperation(ColumnType type, BigDecimal unit, Exact left, Exact right) {
    super(type, unit);
    this.left = left;
    this.right = right;
  }

  /** Computes the steps of two blocks that are not wide, unless that might overflow. */
  abstract boolean tryFast(Exacts a, Exacts b, Exacts out);

  /** The result for two values, or null if there is none. */
  abstract BigDecimal apply(BigDecimal a, BigDecimal b);

  @Override
  final void fill(Frame frame, Exacts out) {
    Exacts a = frame.get(left);
    Exacts b = frame.get(right);
    out.addMissing(a);
    out.addMissing(b);
    if (a.isWide() || b.isWide() || !tryFast(a, b, out)) {
      out.fillSlowly(i -> apply(a.value(i), b.value(i)));
    }
  }

  /** A sum or a difference. */
  static final class Sum extends ExactOperation {
    private final boolean subtracts;
    private final Factor first;
    private final Factor second;

    Sum(ColumnType type, Exact left, boolean subtracts, Exact right) {
      super(type, Units.common(left.unit, right.unit), left, right);
      this.subtracts = subtracts;
      first = Factor.of(left.unit, unit);
      second = Factor.of(subtracts ? right.unit.negate() : right.unit, unit);
    }

    @Override
    boolean tryFast(Exacts a, Exacts b, Exacts out) {
      if (!out.fits(first.bound(a) + second.bound(b))) {
        return false;
      }
      if (first.size() == 1 && second.size() == 1) {
        add(a.steps, b.steps, subtracts ? -1 : 0, out.steps, out.count);
      } else {
        addScaled(a.steps, first.value(), b.steps, second.value(), out.steps, out.count);
      }
      return true;
    }

    private static void add(long[] a, long[] b, long sign, long[] out, int count) {
      for (int i = 0; i < count; i++) {
        out[i] = a[i] + (b[i] ^ sign) - sign;
      }
    }

    private static void addScaled(long[] a, long x, long[] b, long y, long[] out, int count) {
      for (int i = 0; i < count; i++) {
        out[i] = a[i] * x + b[i] * y;
      }
    }

    @Override
    BigDecimal apply(BigDecimal a, BigDecimal b) {
      return subtracts ? a.subtract(b) : a.add(b);
    }
  }

  static final class Product extends ExactOperation {
    Product(ColumnType type, Exact left, Exact right) {
      super(type, left.unit.multiply(right.unit), left, right);
    }

    @Override
    boolean tryFast(Exacts a, Exacts b, Exacts out) {
      if (!out.fits(a.bound() * b.bound())) {
        return false;
      }
      multiply(a.steps, b.steps, out.steps, out.count);
      return true;
    }

    private static void multiply(long[] a, long[] b, long[] out, int count) {
      for (int i = 0; i < count; i++) {
        out[i] = a[i] * b[i];
      }
    }

    @Override
    BigDecimal apply(BigDecimal a, BigDecimal b) {
      return a.multiply(b);
    }
  }

  static final class Remainder extends ExactOperation {
    private final Factor first;
    private final Factor second;

    Remainder(ColumnType type, Exact left, Exact right) {
      super(type, Units.common(left.unit, right.unit), left, right);
      first = Factor.of(left.unit, unit);
      second = Factor.of(right.unit, unit);
    }

    @Override
    boolean tryFast(Exacts a, Exacts b, Exacts out) {
      if (first.bound(a) >= Exacts.MAX_BOUND || !out.fits(second.bound(b))) {
        return false;
      }
      for (int i = 0; i < out.count; i++) {
        long divisor = b.steps[i] * second.value();
        if (divisor == 0) {
          out.setMissing(i);
        }
        out.steps[i] = divisor == 0 ? 0 : a.steps[i] * first.value() % divisor;
      }
      return true;
    }

    @Override
    BigDecimal apply(BigDecimal a, BigDecimal b) {
      return b.signum() == 0 ? null : a.remainder(b);
    }
  }

  static final class Absolute extends ExactOperation {
    Absolute(Exact input) {
      super(input.type, input.unit, input, input);
    }

    @Override
    boolean tryFast(Exacts in, Exacts same, Exacts out) {
      if (!out.fits(in.bound())) {
        return false;
      }
      for (int i = 0; i < out.count; i++) {
        out.steps[i] = Math.abs(in.steps[i]);
      }
      return true;
    }

    @Override
    BigDecimal apply(BigDecimal value, BigDecimal same) {
      return value.abs();
    }
  }

  /** A number, whose unit is a power of ten, with fewer decimal places. */
  static final class Rounded extends ExactOperation {
    private final int places;
    private final RoundingMode mode;
    private final Factor divisor;

    /** The mode is FLOOR, CEILING or HALF_UP. */
    Rounded(Exact input, int places, RoundingMode mode) {
      super(NUMBER, input.unit.max(BigDecimal.ONE.scaleByPowerOfTen(-places)), input, input);
      this.places = places;
      this.mode = mode;
      divisor = Factor.of(unit, input.unit);
    }

    @Override
    boolean tryFast(Exacts in, Exacts same, Exacts out) {
      if (in.bound() + divisor.size() >= Exacts.MAX_BOUND) {
        return false;
      }
      long by = divisor.value();
      // Division cuts towards zero, so each sign is first moved by its own amount.
      long ifPositive =
          mode == RoundingMode.HALF_UP ? by / 2 : mode == RoundingMode.FLOOR ? 0 : by - 1;
      long ifNegative = mode == RoundingMode.HALF_UP ? by / 2 : by - 1 - ifPositive;
      for (int i = 0; i < out.count; i++) {
        long steps = in.steps[i];
        out.steps[i] = (steps + (steps < 0 ? -ifNegative : ifPositive)) / by;
      }
      return true;
    }

    @Override
    BigDecimal apply(BigDecimal value, BigDecimal same) {
      return value.scale() <= places ? value : value.setScale(places, mode);
    }
  }
}
