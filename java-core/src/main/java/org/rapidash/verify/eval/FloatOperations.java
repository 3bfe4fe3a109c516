package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.function.DoubleBinaryOperator;
import java.util.function.DoubleUnaryOperator;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operation;
import org.rapidash.table.Family;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;
import org.rapidash.verify.eval.Vector.Doubles;

/** Arithmetic on doubles. A result that is not defined is NaN, and so missing. */
final class FloatOperations {
  /** Every integer up to this size is a double. */
  static final double EXACT_INTEGERS = 0x1p53;

  private FloatOperations() {}

  /** The nearest doubles of numbers, or of durations in nanoseconds. */
  static Floating of(Expression<?> input) {
    if (input instanceof FixedValues.ExactLiteral literal) {
      return FixedValues.floating(literal.value.doubleValue());
    }
    return input instanceof Exact exact ? new Nearest(exact) : (Floating) input;
  }

  static Floating arithmetic(Floating left, Operation operation, Floating right) {
    return new Floating() {
      @Override
      void fill(Frame frame, Doubles out) {
        Doubles first = frame.get(left);
        Doubles second = frame.get(right);
        double[] a = first.values;
        double[] b = second.values;
        switch (operation) {
          case ADD -> add(a, b, 1, out.values, out.count);
          case SUBTRACT -> add(a, b, -1, out.values, out.count);
          case MULTIPLY -> multiply(a, b, out.values, out.count);
          case DIVIDE -> divide(a, b, out.values, out.count);
          case REMAINDER -> combine(a, b, (x, y) -> x % y, out.values, out.count);
          case POWER -> combine(a, b, FloatOperations::power, out.values, out.count);
        }
        if (first.isFinite()
            && second.isFinite()
            && (operation.isSum() || operation == Operation.MULTIPLY)) {
          out.bound = operation.isSum() ? first.bound + second.bound : first.bound * second.bound;
          out.addMissing(first);
          out.addMissing(second);
        } else {
          out.inspect();
        }
      }
    };
  }

  private static void add(double[] a, double[] b, double sign, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = a[i] + sign * b[i];
    }
  }

  private static void multiply(double[] a, double[] b, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = a[i] * b[i];
    }
  }

  private static void divide(double[] a, double[] b, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = a[i] / b[i];
    }
    for (int i = 0; i < count; i++) {
      if (b[i] == 0) {
        out[i] = Double.NaN;
      }
    }
  }

  private static void combine(
      double[] a, double[] b, DoubleBinaryOperator operator, double[] out, int count) {
    for (int i = 0; i < count; i++) {
      out[i] = operator.applyAsDouble(a[i], b[i]);
    }
  }

  private static double power(double base, double exponent) {
    boolean undefined = Double.isNaN(base) || (base == 0 && exponent < 0);
    return undefined ? Double.NaN : Math.pow(base, exponent);
  }

  /** A function of one number. Only {@code ROUND} has {@code places}. */
  static Floating call(Function function, Floating input, int places) {
    DoubleUnaryOperator operator =
        switch (function) {
          case NEGATE -> x -> -x;
          case ABS -> Math::abs;
          case ROUND -> rounding(places);
          case FLOOR -> Math::floor;
          case CEIL -> Math::ceil;
          case SQRT -> Math::sqrt;
          case LN -> x -> x > 0 ? Math.log(x) : Double.NaN;
          case LOG10 -> x -> x > 0 ? Math.log10(x) : Double.NaN;
          case EXP -> Math::exp;
          default -> throw new IllegalArgumentException(function + " takes no float");
        };
    return new Floating() {
      @Override
      void fill(Frame frame, Doubles out) {
        double[] in = frame.get(input).values;
        for (int i = 0; i < out.count; i++) {
          out.values[i] = operator.applyAsDouble(in[i]);
        }
        out.inspect();
      }
    };
  }

  /** Scales, rounds and scales back, as SQL's engines do. */
  private static DoubleUnaryOperator rounding(int places) {
    double scale = BigDecimal.ONE.scaleByPowerOfTen(Math.abs(places)).doubleValue();
    if (places < 0) {
      return x ->
          Double.isInfinite(x) ? x : Double.isInfinite(scale) ? 0 * x : round(x / scale) * scale;
    }
    return x -> Math.abs(x * scale) < EXACT_INTEGERS ? round(x * scale) / scale : x;
  }

  /** To a whole number, with halves away from zero. */
  private static double round(double x) {
    return Math.copySign(Math.floor(Math.abs(x) + Math.nextDown(0.5)), x);
  }

  /** Nanoseconds that were computed in floating point, as a duration of whole ones. */
  static Exact duration(Floating nanoseconds) {
    return new Exact(Expression.DURATION, BigDecimal.ONE) {
      @Override
      void fill(Frame frame, Exacts out) {
        double[] in = frame.get(nanoseconds).values;
        boolean allFit = true;
        for (int i = 0; i < out.count; i++) {
          boolean finite = Double.isFinite(in[i]);
          if (!finite) {
            out.setMissing(i);
          }
          out.steps[i] = finite ? (long) round(in[i]) : 0;
          allFit &= !finite || Math.abs(in[i]) < Exacts.MAX_BOUND;
        }
        if (!allFit) {
          out.fillSlowly(i -> new BigDecimal(round(in[i])));
        }
      }
    };
  }

  private static final class Nearest extends Floating {
    /** The greatest power of ten that is a double. */
    private static final double EXACT_POWER = 1e22;

    private final Exact input;

    /** The unit, as a fraction of whole numbers. */
    private final Units.Factor numerator;

    private final double denominator;

    Nearest(Exact input) {
      this.input = input;
      BigDecimal part = Units.of(input.unit, Family.NUMBER);
      numerator = Units.Factor.of(input.unit, part);
      denominator = Units.Factor.of(BigDecimal.ONE, part).size();
    }

    @Override
    void fill(Frame frame, Doubles out) {
      Exacts in = frame.get(input);
      // Either way there is only one rounding.
      double limit = denominator == 1 ? Exacts.MAX_BOUND : EXACT_INTEGERS;
      if (denominator <= EXACT_POWER && numerator.bound(in) < limit) {
        convert(in.steps, numerator.value(), denominator, out.values, out.count);
        out.bound = Exacts.MAX_BOUND;
      } else {
        for (int i = 0; i < out.count; i++) {
          out.values[i] = in.missing.get(i) ? 0 : in.value(i).doubleValue();
        }
      }
      out.copyMissing(in);
    }

    private static void convert(long[] steps, long times, double by, double[] out, int count) {
      for (int i = 0; i < count; i++) {
        out[i] = (double) (steps[i] * times);
      }
      for (int i = 0; by != 1 && i < count; i++) {
        out[i] /= by;
      }
    }
  }
}
