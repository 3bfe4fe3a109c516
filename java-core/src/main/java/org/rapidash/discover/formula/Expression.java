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
record Expression(Operand operand, IntToDoubleFunction value, IntToDoubleFunction error) {
  static Expression of(Feature feature) {
    double[] values = feature.values();
    Precision precision = Terms.precisionOf(feature);
    return new Expression(feature.cell(), row -> values[row], row -> precision.error(values[row]));
  }

  static Expression constant(BigDecimal number) {
    double value = number.doubleValue();
    return new Expression(new Operand.Numeral(number), row -> value, row -> 0);
  }

  static Expression constant(long number) {
    return constant(BigDecimal.valueOf(number));
  }

  double at(int row) {
    return value.applyAsDouble(row);
  }

  double errorAt(int row) {
    return error.applyAsDouble(row);
  }

  Expression plus(Expression other) {
    return new Expression(
        join(Operation.ADD, other),
        row -> at(row) + other.at(row),
        row -> errorAt(row) + other.errorAt(row));
  }

  Expression minus(Expression other) {
    return new Expression(
        join(Operation.SUBTRACT, other),
        row -> at(row) - other.at(row),
        row -> errorAt(row) + other.errorAt(row));
  }

  Expression times(Expression other) {
    // Without this, 100 * a * b would be written 100 * (a * b).
    if (other.operand instanceof Operand.Arithmetic product
        && product.operation() == Operation.MULTIPLY) {
      Operand first = new Operand.Arithmetic(operand, Operation.MULTIPLY, product.left());
      return times(other, new Operand.Arithmetic(first, Operation.MULTIPLY, product.right()));
    }
    return times(other, join(Operation.MULTIPLY, other));
  }

  private Expression times(Expression other, Operand written) {
    return new Expression(
        written,
        row -> at(row) * other.at(row),
        row -> errorAt(row) * Math.abs(other.at(row)) + other.errorAt(row) * Math.abs(at(row)));
  }

  Expression over(Expression other) {
    return new Expression(
        join(Operation.DIVIDE, other),
        row -> at(row) / other.at(row),
        row ->
            (errorAt(row) + other.errorAt(row) * Math.abs(at(row) / other.at(row)))
                / Math.abs(other.at(row)));
  }

  Expression power(int exponent) {
    return map(join(Operation.POWER, constant(exponent)), x -> Math.pow(x, exponent));
  }

  Expression apply(Function function) {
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

  private Expression map(Operand written, DoubleUnaryOperator function) {
    return new Expression(
        written,
        row -> function.applyAsDouble(at(row)),
        row ->
            Math.abs(
                function.applyAsDouble(at(row) + Math.copySign(errorAt(row), at(row)))
                    - function.applyAsDouble(at(row))));
  }

  private Operand join(Operation operation, Expression other) {
    return new Operand.Arithmetic(operand, operation, other.operand);
  }
}
