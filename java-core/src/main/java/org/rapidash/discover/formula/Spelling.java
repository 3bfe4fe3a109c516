package org.rapidash.discover.formula;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.IntToDoubleFunction;
import org.rapidash.constraint.Function;
import org.rapidash.discover.sample.RoundNumbers;

/** The ways to write a fitted equation with simple numbers: one for each column it can define. */
final class Spelling {
  /**
   * An equation between two sides.
   *
   * @param cost about the digits and symbols that it takes beyond its columns
   * @param inputs the columns on the right
   */
  record Sides(Computed left, Computed right, double cost, List<Integer> inputs) {}

  private record Part(Weight weight, Computed expression, int place) {}

  private static final double MINUS_COST = 0.1;
  private static final double DIVISION_COST = 0.3;
  private static final double FUNCTION_COST = 0.5;
  private static final int LARGEST_POWER = 4;

  private final Fit fit;
  private final Equation equation;
  private final Terms values;

  Spelling(Fit fit, Terms values) {
    this.fit = fit;
    this.equation = fit.equation();
    this.values = values;
  }

  List<Sides> all() {
    List<Sides> all = new ArrayList<>();
    for (int index = 0; index < equation.size(); index++) {
      Term term = equation.terms().get(index);
      if (equation.isProduct()) {
        product(index).ifPresent(all::add);
      } else if (term.shape() == Term.Shape.PLAIN) {
        sum(index, term.first(), term.inner(values.sample()), null).ifPresent(all::add);
      } else if (term.shape() == Term.Shape.PRODUCT && term.first() != term.second()) {
        sum(index, term.first(), column(term.first()), column(term.second())).ifPresent(all::add);
        sum(index, term.second(), column(term.second()), column(term.first())).ifPresent(all::add);
      }
    }
    total().ifPresent(all::add);
    return all;
  }

  private Computed column(int column) {
    return Computed.of(values.sample().feature(column));
  }

  /** The weight of one term, where another stands alone on the other side. */
  private double weight(int index, int alone) {
    return -equation.weights().get(index) / equation.weights().get(alone);
  }

  private double doubt(int index, int alone) {
    return Math.abs(weight(index, alone)) * (relativeDoubt(index) + relativeDoubt(alone));
  }

  private double relativeDoubt(int index) {
    return equation.doubts().get(index) / Math.abs(equation.weights().get(index));
  }

  private List<Integer> columnsBut(int column) {
    return equation.columns().stream().filter(other -> other != column).toList();
  }

  private boolean occursOnce(int column) {
    return equation.terms().stream().filter(term -> term.columns().contains(column)).count() == 1;
  }

  /** {@code target == sum}, or {@code target == sum / divisor} where there is a divisor. */
  private Optional<Sides> sum(int alone, int column, Computed target, Computed divisor) {
    List<Part> parts = new ArrayList<>();
    for (int index = 0; index < equation.size(); index++) {
      if (index != alone) {
        part(index, alone).ifPresent(parts::add);
      }
    }
    if (parts.size() < equation.size() - 1 || !occursOnce(column)) {
      return Optional.empty();
    }
    Computed whole = divisor == null ? target : target.times(divisor);
    Computed unshifted = added(parts);
    Interval shift = typical(row -> whole.at(row) - unshifted.at(row), 2.5);
    Optional<Double> shiftCost = addConstant(parts, shift);
    if (shiftCost.isEmpty()) {
      return Optional.empty();
    }
    // A weight that all parts share is written once.
    Weight shared = parts.get(0).weight().abs();
    boolean factors =
        parts.size() > 1
            && shared.cost() > 0
            && parts.stream().allMatch(part -> part.weight().abs().equals(shared));
    if (factors) {
      parts.replaceAll(part -> new Part(sign(part.weight()), part.expression(), part.place()));
    }
    Computed right = factors ? shared.times(added(parts)) : added(parts);
    double cost = shiftCost.get() + (factors ? shared.cost() : 0);
    for (Part part : parts) {
      cost += part.weight().cost();
    }
    cost +=
        MINUS_COST
            * Math.pow(
                (double) parts.stream().filter(part -> part.weight().isNegative()).count(), 2);
    cost += (equation.isLinear() ? 0 : FUNCTION_COST) + (divisor == null ? 0 : DIVISION_COST);
    right = divisor == null ? right : right.over(divisor);
    return Optional.of(new Sides(target, right, cost, columnsBut(column)));
  }

  private static Weight sign(Weight weight) {
    return weight.isNegative() ? Weight.ONE.negated() : Weight.ONE;
  }

  private Optional<Part> part(int index, int alone) {
    Term term = equation.terms().get(index);
    Computed inner = term.inner(values.sample());
    double weight = weight(index, alone);
    double doubt = doubt(index, alone);
    if (!term.isLog()) {
      return Weight.near(weight, doubt).map(near -> new Part(near, inner, term.first()));
    }
    List<Part> logs = new ArrayList<>();
    Weight.near(weight, doubt)
        .ifPresent(near -> logs.add(new Part(near, inner.apply(Function.LN), term.first())));
    Weight.near(weight * Math.log(10), doubt * Math.log(10))
        .ifPresent(near -> logs.add(new Part(near, inner.apply(Function.LOG10), term.first())));
    return logs.stream().min(Comparator.comparingDouble(part -> part.weight().cost()));
  }

  /** Adds the constant, on its own or as in {@code (month - 1) / 12}, and returns its cost. */
  private static Optional<Double> addConstant(List<Part> parts, Interval shift) {
    if (Math.abs(shift.middle()) <= shift.doubt()) {
      return Optional.of(0.0);
    }
    Optional<Weight> own = Weight.near(shift.middle(), shift.doubt()).filter(Spelling::isDecimal);
    for (int i = 0; i < parts.size(); i++) {
      Part part = parts.get(i);
      double weight = part.weight().value();
      Optional<Weight> inside =
          Weight.near(shift.middle() / weight, shift.doubt() / Math.abs(weight))
              .filter(Weight::isWhole);
      if (inside.isPresent() && (own.isEmpty() || inside.get().cost() + 1 < own.get().cost())) {
        Computed steps = Computed.constant(inside.get().numerator().abs());
        Computed shifted =
            inside.get().isNegative()
                ? part.expression().minus(steps)
                : part.expression().plus(steps);
        parts.set(i, new Part(part.weight(), shifted, part.place()));
        return Optional.of(inside.get().cost() + FUNCTION_COST);
      }
    }
    own.ifPresent(
        weight ->
            parts.add(
                new Part(
                    sign(weight), Computed.constant(weight.numerator().abs()), Integer.MAX_VALUE)));
    return own.map(weight -> weight.cost() + MINUS_COST);
  }

  private static boolean isDecimal(Weight weight) {
    return weight.denominator().compareTo(BigDecimal.ONE) == 0;
  }

  /** In the table's order, with what is added before what is taken away. */
  private static Computed added(List<Part> parts) {
    List<Part> sorted = new ArrayList<>(parts);
    sorted.sort(
        Comparator.comparing((Part part) -> part.weight().isNegative()).thenComparing(Part::place));
    Part first = sorted.get(0);
    Computed sum =
        first.weight().equals(Weight.ONE.negated())
            ? first.expression().apply(Function.NEGATE)
            : first.weight().times(first.expression());
    for (Part part : sorted.subList(1, sorted.size())) {
      Computed next = part.weight().abs().times(part.expression());
      sum = part.weight().isNegative() ? sum.minus(next) : sum.plus(next);
    }
    return sum;
  }

  /** {@code a + b + c == 100}. */
  private Optional<Sides> total() {
    List<Part> parts = new ArrayList<>();
    for (int index = 0; index < equation.size() && equation.isLinear(); index++) {
      part(index, 0)
          .filter(part -> part.weight().equals(Weight.ONE.negated()))
          .ifPresent(part -> parts.add(new Part(Weight.ONE, part.expression(), part.place())));
    }
    if (parts.size() < equation.size()) {
      return Optional.empty();
    }
    Computed sum = added(parts);
    Interval total = typical(sum::at, 2.5);
    BigDecimal round = RoundNumbers.simplest(total.low(), total.high());
    double cost = RoundNumbers.digits(round) > 1 ? RoundNumbers.digits(round) : 0;
    return Optional.of(new Sides(sum, Computed.constant(round), cost, List.of()));
  }

  /** {@code target == k * a * b / c}. */
  private Optional<Sides> product(int alone) {
    Term own = equation.terms().get(alone);
    if (own.shape() != Term.Shape.LOG || !occursOnce(own.first())) {
      return Optional.empty();
    }
    List<Part> factors = new ArrayList<>();
    double cost = 0;
    for (int index = 0; index < equation.size(); index++) {
      double exponent = Math.rint(2 * weight(index, alone)) / 2;
      double size = Math.abs(exponent);
      if (Math.abs(exponent - weight(index, alone)) > Math.min(0.1, 2 * doubt(index, alone) + 1e-6)
          || size == 0
          || size > LARGEST_POWER
          || (size > 1 && size % 1 != 0)) {
        return Optional.empty();
      }
      Term term = equation.terms().get(index);
      Computed base = term.inner(values.sample());
      if (index != alone) {
        Computed factor =
            size == 1 ? base : size < 1 ? base.apply(Function.SQRT) : base.power((int) size);
        int place = term.first() + (term.shape() == Term.Shape.LOG ? 0 : Short.MAX_VALUE);
        factors.add(new Part(exponent < 0 ? Weight.ONE.negated() : Weight.ONE, factor, place));
        cost += (exponent < 0 ? DIVISION_COST : 0) + (size == 1 ? 0 : FUNCTION_COST / size);
        cost += term.shape() == Term.Shape.LOG ? 0 : FUNCTION_COST;
      }
    }
    Computed target = column(own.first());
    Computed unscaled = multiplied(Weight.ONE, factors);
    Interval log = typical(row -> Math.log(Math.abs(target.at(row) / unscaled.at(row))), 0.5);
    int first = fit.rows().get(0);
    double scale = Math.copySign(Math.exp(log.middle()), target.at(first) / unscaled.at(first));
    double known = cost;
    boolean isTurned = scale < 0 && turnsDifference(factors, alone);
    return Weight.near(isTurned ? -scale : scale, Math.abs(scale) * log.doubt())
        .map(
            weight ->
                new Sides(
                    target,
                    multiplied(weight, factors),
                    known + weight.cost(),
                    columnsBut(own.first())));
  }

  /** Writes {@code a - b} for {@code b - a} in a factor, if there is one, to spare a minus sign. */
  private boolean turnsDifference(List<Part> factors, int alone) {
    for (int index = 0; index < equation.size(); index++) {
      Term term = equation.terms().get(index);
      if (term.shape() == Term.Shape.LOG_DIFFERENCE
          && Math.abs(Math.rint(2 * weight(index, alone))) == 2) {
        int at = index < alone ? index : index - 1;
        Computed turned = column(term.second()).minus(column(term.first()));
        factors.set(at, new Part(factors.get(at).weight(), turned, factors.get(at).place()));
        return true;
      }
    }
    return false;
  }

  private static Computed multiplied(Weight weight, List<Part> factors) {
    List<Part> sorted = new ArrayList<>(factors);
    sorted.sort(
        Comparator.comparing((Part part) -> part.weight().isNegative()).thenComparing(Part::place));
    boolean startsWithFactor =
        weight.numerator().compareTo(BigDecimal.ONE) == 0 && !sorted.get(0).weight().isNegative();
    Computed product =
        startsWithFactor ? sorted.remove(0).expression() : Computed.constant(weight.numerator());
    for (Part part : sorted) {
      product =
          part.weight().isNegative()
              ? product.over(part.expression())
              : product.times(part.expression());
    }
    return new Weight(BigDecimal.ONE, weight.denominator()).times(product);
  }

  private record Interval(double middle, double doubt) {
    double low() {
      return middle - doubt;
    }

    double high() {
      return middle + doubt;
    }
  }

  /**
   * The mean of what should be a constant. Rounding may lean one way, so the doubt stays at some
   * multiple of the scatter however many rows there are.
   */
  private Interval typical(IntToDoubleFunction function, double scatters) {
    double origin = function.applyAsDouble(fit.rows().get(0));
    double weights = 0;
    double sum = 0;
    double squares = 0;
    double size = 0;
    for (int i = 0; i < fit.rows().size(); i++) {
      int row = fit.rows().get(i);
      double weight = Math.pow(Fit.noise(equation, values, row), -2);
      double value = function.applyAsDouble(row) - origin;
      weights += weight;
      sum += weight * value;
      squares += weight * value * value;
      size += weight * Math.abs(values.value(equation.terms().get(0), row));
    }
    double mean = sum / weights;
    double scatter = Math.sqrt(Math.max(0, squares / weights - mean * mean));
    double multiple = Math.max(scatters, 5 / Math.sqrt(fit.rows().size()));
    return new Interval(origin + mean, multiple * scatter + 1e-11 * (1 + size / weights));
  }
}
