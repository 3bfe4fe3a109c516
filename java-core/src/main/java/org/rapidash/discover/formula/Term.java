package org.rapidash.discover.formula;

import java.util.List;
import org.rapidash.constraint.Function;
import org.rapidash.discover.sample.Sample;

/**
 * A function of one or two columns, which a formula gives a weight. Columns are known by their
 * place in the sample, so that a term outlives it.
 *
 * @param second the other column of a product, sum or difference, and else the same as {@code
 *     first}
 */
record Term(Shape shape, int first, int second) {
  enum Shape {
    PLAIN,
    PRODUCT,
    ROOT,
    LOG,
    /** The logarithm of 1 + x, as for a count that may be zero, or a surcharge. */
    LOG_ONE_PLUS,
    /** The logarithm of 1 - x, as for a discount. */
    LOG_ONE_MINUS,
    LOG_PERCENT_PLUS,
    LOG_PERCENT_MINUS,
    LOG_SUM,
    LOG_DIFFERENCE
  }

  static Term of(Shape shape, int column) {
    return new Term(shape, column, column);
  }

  List<Integer> columns() {
    return first == second ? List.of(first) : List.of(first, second);
  }

  boolean isLog() {
    return shape.compareTo(Shape.LOG) >= 0;
  }

  /** What a logarithm is taken of is {@code shift() + slope() * x}. */
  private double shift() {
    return shape == Shape.LOG ? 0 : 1;
  }

  private double slope() {
    return switch (shape) {
      case LOG_ONE_MINUS -> -1;
      case LOG_PERCENT_PLUS -> 0.01;
      case LOG_PERCENT_MINUS -> -0.01;
      default -> 1;
    };
  }

  /** Not finite where a value is missing or outside the function's domain. */
  double value(double x, double y) {
    return switch (shape) {
      case PLAIN -> x;
      case PRODUCT -> x * y;
      case ROOT -> Math.sqrt(x);
      case LOG_SUM -> Math.log(Math.abs(x + y));
      case LOG_DIFFERENCE -> Math.log(Math.abs(x - y));
      default -> Math.log(Math.abs(shift() + slope() * x));
    };
  }

  /** The derivative by y. In a square, x and y are the same column. */
  double byY(double x, double y) {
    return switch (shape) {
      case PRODUCT -> x;
      case LOG_SUM -> 1 / (x + y);
      case LOG_DIFFERENCE -> 1 / (y - x);
      default -> 0;
    };
  }

  double byX(double x, double y) {
    return switch (shape) {
      case PLAIN -> 1;
      case PRODUCT -> y;
      case LOG_SUM -> 1 / (x + y);
      case LOG_DIFFERENCE -> 1 / (x - y);
      case ROOT -> x == 0 ? 0 : 0.5 / Math.sqrt(x);
      default -> slope() / (shift() + slope() * x);
    };
  }

  /** The term itself, or for a logarithm what it is taken of. */
  Computed inner(Sample sample) {
    Computed x = Computed.of(sample.feature(first));
    return switch (shape) {
      case PLAIN, LOG -> x;
      case ROOT -> x.apply(Function.SQRT);
      case PRODUCT -> first == second ? x.power(2) : x.times(Computed.of(sample.feature(second)));
      case LOG_SUM -> x.plus(Computed.of(sample.feature(second)));
      case LOG_DIFFERENCE -> x.minus(Computed.of(sample.feature(second)));
      case LOG_ONE_PLUS -> Computed.constant(1).plus(x);
      case LOG_ONE_MINUS -> Computed.constant(1).minus(x);
      case LOG_PERCENT_PLUS -> Computed.constant(1).plus(x.over(Computed.constant(100)));
      case LOG_PERCENT_MINUS -> Computed.constant(1).minus(x.over(Computed.constant(100)));
    };
  }
}
