package org.rapidash.discover.formula;

import java.math.BigDecimal;
import java.util.function.DoubleUnaryOperator;
import java.util.function.IntToDoubleFunction;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Precision;

/**
 * An operand, with its value in each row of a sample and the most that the rounding of its columns
 * can have changed that.
 */
record Computed(Operand operand, IntToDoubleFunction value, IntToDoubleFunction error) {
  static Computed of(Feature feature) {
    double[] values = feature.values();
    Precision precision = Terms.precisionOf(feature);
    return new Computed(feature.cell(), row -> values[row], row -> precision.error(values[row]));
  }

  static Computed constant(BigDecimal number) {
    double value = number.doubleValue();
    return new Computed(new Operand.Numeral(number), row -> value, row -> 0);
  }

  static Computed constant(long number) {
    return constant(BigDecimal.valueOf(number));
  }

  double at(int row) {
    return value.applyAsDouble(row);
  }

  double errorAt(int row) {
    return error.applyAsDouble(row);
  }

  Computed plus(Computed other) {
    return new Computed(
        join(Operation.ADD, other),
        row -> at(row) + other.at(row),
        row -> errorAt(row) + other.errorAt(row));
  }

  Computed minus(Computed other) {
    return new Computed(
        join(Operation.SUBTRACT, other),
        row -> at(row) - other.at(row),
        row -> errorAt(row) + other.errorAt(row));
  }

  Computed times(Computed other) {
    // Without this, 100 * a * b would be written 100 * (a * b).
    if (other.operand instanceof Operand.Arithmetic product
        && product.operation() == Operation.MULTIPLY) {
      Operand first = new Operand.Arithmetic(operand, Operation.MULTIPLY, product.left());
      return times(other, new Operand.Arithmetic(first, Operation.MULTIPLY, product.right()));
    }
    return times(other, join(Operation.MULTIPLY, other));
  }

  private Computed times(Computed other, Operand written) {
    return new Computed(
        written,
        row -> at(row) * other.at(row),
        row -> errorAt(row) * Math.abs(other.at(row)) + other.errorAt(row) * Math.abs(at(row)));
  }

  Computed over(Computed other) {
    return new Computed(
        join(Operation.DIVIDE, other),
        row -> at(row) / other.at(row),
        row ->
            (errorAt(row) + other.errorAt(row) * Math.abs(at(row) / other.at(row)))
                / Math.abs(other.at(row)));
  }

  Computed power(int exponent) {
    return map(join(Operation.POWER, constant(exponent)), x -> Math.pow(x, exponent));
  }

  Computed apply(Function function) {
    return map(
        Operand.Call.of(function, operand),
        switch (function) {
          case NEGATE -> x -> -x;
          case SQRT -> Math::sqrt;
          case LN -> Math::log;
          case LOG10 -> Math::log10;
          case EXP -> Math::exp;
          default -> throw new IllegalArgumentException("no formula has " + function);
        });
  }

  private Computed map(Operand written, DoubleUnaryOperator function) {
    return new Computed(
        written,
        row -> function.applyAsDouble(at(row)),
        row ->
            Math.abs(
                function.applyAsDouble(at(row) + Math.copySign(errorAt(row), at(row)))
                    - function.applyAsDouble(at(row))));
  }

  private Operand join(Operation operation, Computed other) {
    return new Operand.Arithmetic(operand, operation, other.operand);
  }
}
