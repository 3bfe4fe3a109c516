package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/**
 * That weighted terms add up to a constant. Where all terms are logarithms, it stands for a
 * product.
 *
 * @param weights the first is 1
 * @param doubts for each weight, how far off it may be
 */
record Equation(List<Term> terms, List<Double> weights, List<Double> doubts) {
  Equation(List<Term> terms, List<Double> weights) {
    this(terms, weights, weights.stream().map(weight -> 0.0).toList());
  }

  int size() {
    return terms.size();
  }

  boolean isProduct() {
    return terms.stream().allMatch(Term::isLog);
  }

  boolean isPlainProduct() {
    return terms.stream().allMatch(term -> term.shape() == Term.Shape.LOG);
  }

  boolean isLinear() {
    return terms.stream().allMatch(term -> term.shape() == Term.Shape.PLAIN);
  }

  List<Integer> columns() {
    return terms.stream().flatMap(term -> term.columns().stream()).distinct().sorted().toList();
  }

  double sum(Terms values, int row) {
    double sum = 0;
    for (int i = 0; i < size(); i++) {
      sum += weights.get(i) * values.value(terms.get(i), row);
    }
    return sum;
  }

  /** The most that rounding can have changed the sum. */
  double error(Terms values, int row) {
    double error = 0;
    for (int i = 0; i < size(); i++) {
      error += Math.abs(weights.get(i)) * values.error(terms.get(i), row);
    }
    return error;
  }

  Equation with(Term term, double weight) {
    return new Equation(
        Stream.concat(terms.stream(), Stream.of(term)).toList(),
        Stream.concat(weights.stream(), Stream.of(weight)).toList());
  }

  /** The product with a sum in place of two factors of equal power, for each such two. */
  List<Equation> withMeans() {
    List<Equation> variants = new ArrayList<>();
    for (int j = 0; j < size() && size() > 3 && isPlainProduct(); j++) {
      for (int i = 0; i < j; i++) {
        if (Math.abs(weights.get(i) / weights.get(j) - 1) < 0.1) {
          int first = terms.get(i).first();
          int second = terms.get(j).first();
          Term sum = new Term(Term.Shape.LOG_SUM, Math.min(first, second), Math.max(first, second));
          variants.add(without(j).without(i).with(sum, weights.get(i) + weights.get(j)).scaled());
        }
      }
    }
    return variants;
  }

  private Equation scaled() {
    return new Equation(terms, weights.stream().map(each -> each / weights.get(0)).toList());
  }

  Equation without(int index) {
    List<Term> fewerTerms = new ArrayList<>(terms);
    List<Double> fewerWeights = new ArrayList<>(weights);
    fewerTerms.remove(index);
    fewerWeights.remove(index);
    return new Equation(fewerTerms, fewerWeights);
  }
}
