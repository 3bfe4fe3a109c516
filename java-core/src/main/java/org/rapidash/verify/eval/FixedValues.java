package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.Arrays;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;
import org.rapidash.verify.eval.Expression.Textual;

/** Expressions that have the same value in every row. */
final class FixedValues {
  /** Missing in every row. It goes with any type. */
  static final Exact MISSING =
      new Exact(new ColumnType(Family.NULL, "null"), BigDecimal.ONE) {
        @Override
        void fill(Frame frame, Exacts out) {
          for (int i = 0; i < out.count; i++) {
            out.setMissing(i);
          }
        }
      };

  private FixedValues() {}

  static final class ExactLiteral extends Exact {
    final BigDecimal value;
    private final Units.Factor steps;

    ExactLiteral(ColumnType type, BigDecimal value) {
      super(type, Units.of(value, type.family()));
      this.value = value;
      steps = Units.Factor.of(value, unit);
    }

    @Override
    void fill(Frame frame, Exacts out) {
      if (out.fits(steps.size())) {
        Arrays.fill(out.steps, 0, out.count, steps.value());
      } else {
        out.fillSlowly(i -> value);
      }
    }
  }

  static Exact number(long value) {
    return new ExactLiteral(Expression.NUMBER, BigDecimal.valueOf(value));
  }

  static Floating floating(double value) {
    return new Floating() {
      @Override
      void fill(Frame frame, Vector.Doubles out) {
        Arrays.fill(out.values, 0, out.count, value);
        out.bound = Math.abs(value);
      }
    };
  }

  static Textual bytes(ColumnType type, byte[] value) {
    return new Textual(type) {
      @Override
      void fill(Frame frame, Vector.Texts out) {
        for (int i = 0; i < out.count; i++) {
          out.values.add(value);
        }
      }
    };
  }
}
