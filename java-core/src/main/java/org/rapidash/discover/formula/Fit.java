package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.IntStream;
import org.ejml.data.DMatrixRMaj;
import org.ejml.dense.row.CommonOps_DDRM;
import org.ejml.dense.row.factory.LinearSolverFactory_DDRM;
import org.ejml.interfaces.linsol.LinearSolverDense;
import org.rapidash.discover.sample.Feature;
import org.rapidash.support.IntList;
import org.rapidash.table.Hashing;

/**
 * An equation fitted to a whole sample by weighted least squares, without its bad rows.
 *
 * @param rows different rows that obey it
 */
record Fit(Equation equation, IntList rows) {
  /** An equation from a subset is first tried on so many rows, which most false ones fail. */
  private static final int GLANCED_ROWS = 48;

  private static final int FITTED_ROWS = 256;

  /** Of a term that is nearly always zero, so many other rows are fitted too. */
  private static final int RARE_ROWS = 8;

  private static final double OBEYING_SHARE = 0.7;

  /** Rough weights leave more than rounding does. The slack shrinks as they get better. */
  private static final double[] SLACK = {8, 2.5};

  private static final double STANDARD_ERRORS = 5;

  /** Refines the weights, drops the terms that the fit can spare, and adds rare ones it needs. */
  static Optional<Fit> of(Equation rough, Terms values) {
    int[] glanced = filled(rough, values, GLANCED_ROWS);
    if (obeying(rough, values, glanced, SLACK[0]).size() == 0) {
      return Optional.empty();
    }
    return refined(rough, values, withRareRows(rough, values))
        .map(fit -> fit.withRareTerms(values));
  }

  private Fit withRareTerms(Terms values) {
    return withRareTerm(equation, values)
        .flatMap(longer -> refined(longer, values, withRareRows(longer, values)))
        .filter(longer -> longer.equation().size() > equation.size())
        .map(longer -> longer.withRareTerms(values))
        .orElse(this);
  }

  private static Optional<Fit> refined(Equation rough, Terms values, int[] filled) {
    Equation equation = rough;
    IntList rows = new IntList();
    for (double slack : SLACK) {
      rows = distinct(equation, values, obeying(equation, values, filled, slack));
      Optional<Equation> better = pruned(equation, values, rows);
      if (better.isEmpty()) {
        return Optional.empty();
      }
      equation = better.get();
    }
    return Optional.of(new Fit(equation, rows));
  }

  /** The first rows, and for each column some in which it is not at its usual value. */
  private static int[] withRareRows(Equation equation, Terms values) {
    IntList rows = new IntList();
    for (int column : equation.columns()) {
      Feature feature = values.sample().feature(column);
      int mode = feature.mode();
      for (int row = 0, end = rows.size() + RARE_ROWS;
          row < feature.rows() && rows.size() < end;
          row++) {
        if (feature.codes()[row] != mode && Double.isFinite(equation.sum(values, row))) {
          rows.add(row);
        }
      }
    }
    return IntStream.concat(
            Arrays.stream(filled(equation, values, FITTED_ROWS)), Arrays.stream(rows.toArray()))
        .toArray();
  }

  /** The first rows in which all its terms have values. */
  static int[] filled(Equation equation, Terms values, int most) {
    IntList rows = new IntList();
    for (int row = 0; row < values.sample().rows() && rows.size() < most; row++) {
      if (Double.isFinite(equation.sum(values, row))) {
        rows.add(row);
      }
    }
    return rows.toArray();
  }

  private static double median(Equation equation, Terms values, int[] rows) {
    double[] sums = new double[rows.length];
    Arrays.setAll(sums, i -> equation.sum(values, rows[i]));
    Arrays.sort(sums);
    return sums.length == 0 ? Double.NaN : sums[sums.length / 2];
  }

  /** The rows that obey the equation, or none where too few do. */
  private static IntList obeying(Equation equation, Terms values, int[] rows, double slack) {
    double usual = median(equation, values, rows);
    IntList obeying = new IntList();
    for (int row : rows) {
      if (Math.abs(equation.sum(values, row) - usual) <= slack * noise(equation, values, row)) {
        obeying.add(row);
      }
    }
    return obeying.size() >= OBEYING_SHARE * rows.length ? obeying : new IntList();
  }

  /** A row's rounding, with a floor for the error in the weights of an exact equation. */
  static double noise(Equation equation, Terms values, int row) {
    double size = 1;
    for (int i = 0; i < equation.size(); i++) {
      size += Math.abs(equation.weights().get(i) * values.value(equation.terms().get(i), row));
    }
    return equation.error(values, row) + 1e-11 * size;
  }

  /** Rows that differ, since repeats have the same rounding and add no evidence. */
  private static IntList distinct(Equation equation, Terms values, IntList rows) {
    Set<Long> seen = new HashSet<>();
    IntList distinct = new IntList();
    for (int i = 0; i < rows.size(); i++) {
      long hash = 0;
      for (Term term : equation.terms()) {
        hash =
            Hashing.finish(
                Hashing.combine(hash, Double.doubleToLongBits(values.value(term, rows.get(i)))));
      }
      if (seen.add(hash)) {
        distinct.add(rows.get(i));
      }
    }
    return distinct;
  }

  private static Optional<Equation> pruned(Equation equation, Terms values, IntList rows) {
    Optional<Equation> fitted = leastSquares(equation, values, rows);
    if (fitted.isEmpty()) {
      return fitted;
    }
    int weakest = 0;
    double least = 1;
    for (int i = 1; i < equation.size(); i++) {
      double strength = Math.abs(fitted.get().weights().get(i)) / fitted.get().doubts().get(i);
      if (strength < least) {
        weakest = i;
        least = strength;
      }
    }
    return weakest == 0 ? fitted : pruned(fitted.get().without(weakest), values, rows);
  }

  /** Fits the first term to the others and a constant, which takes its place among the unknowns. */
  private static Optional<Equation> leastSquares(Equation equation, Terms values, IntList rows) {
    int size = equation.size();
    if (size < 2 || rows.size() < size) {
      return Optional.empty();
    }
    DMatrixRMaj inputs = new DMatrixRMaj(rows.size(), size);
    DMatrixRMaj target = new DMatrixRMaj(rows.size(), 1);
    double[] origin = new double[size];
    Arrays.setAll(origin, t -> values.value(equation.terms().get(t), rows.get(0)));
    for (int i = 0; i < rows.size(); i++) {
      double weight = 1 / noise(equation, values, rows.get(i));
      for (int t = 0; t < size; t++) {
        double value = values.value(equation.terms().get(t), rows.get(i)) - origin[t];
        (t == 0 ? target : inputs).set(i, t, weight * value);
      }
      inputs.set(i, 0, weight);
    }
    LinearSolverDense<DMatrixRMaj> solver = LinearSolverFactory_DDRM.qr(rows.size(), size);
    DMatrixRMaj solution = new DMatrixRMaj(size, 1);
    DMatrixRMaj covariance = new DMatrixRMaj(size, size);
    CommonOps_DDRM.multInner(inputs, covariance);
    if (!solver.setA(inputs.copy()) || !CommonOps_DDRM.invert(covariance)) {
      return Optional.empty();
    }
    solver.solve(target.copy(), solution);
    CommonOps_DDRM.multAdd(-1, inputs, solution, target);
    double rest = Math.sqrt(Span.dot(target.data, target.data) / Math.max(1, rows.size() - size));
    // Where whole numbers are exact, the rows that were thought surest have the largest residuals.
    rest = Math.max(rest, CommonOps_DDRM.elementMaxAbs(target) / 2);
    List<Double> weights = new ArrayList<>(List.of(1.0));
    List<Double> doubts = new ArrayList<>(List.of(0.0));
    for (int t = 1; t < size; t++) {
      weights.add(-solution.get(t));
      // The floor keeps a term whose weight is mere arithmetic noise from looking certain.
      doubts.add(STANDARD_ERRORS * Math.max(rest, 1e-3) * Math.sqrt(covariance.get(t, t)));
    }
    return doubts.stream().allMatch(Double::isFinite) && weights.stream().allMatch(Double::isFinite)
        ? Optional.of(new Equation(equation.terms(), weights, doubts))
        : Optional.empty();
  }

  /** A column that is nearly always zero, such as a late fee, shows only in the exceptions. */
  private static Optional<Equation> withRareTerm(Equation equation, Terms values) {
    if (equation.isProduct()) {
      return Optional.empty();
    }
    double usual = median(equation, values, filled(equation, values, GLANCED_ROWS));
    List<Integer> used = equation.columns();
    for (int column : values.columns()) {
      Term term = Term.of(Term.Shape.PLAIN, column);
      int[] rows = used.contains(column) ? new int[0] : values.rareNonZeroRows(column);
      for (int sign = -1; sign <= 1; sign += 2) {
        int mended = 0;
        for (int row : rows) {
          double residual = equation.sum(values, row) - usual;
          double noise = noise(equation, values, row);
          double left = Math.abs(residual + sign * values.value(term, row));
          mended += Math.abs(residual) > noise && left <= noise + values.error(term, row) ? 1 : 0;
        }
        if (2 * mended > rows.length) {
          return Optional.of(equation.with(term, sign));
        }
      }
    }
    return Optional.empty();
  }
}
