package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * The combinations of some vectors, which grows one vector at a time: a QR decomposition by
 * Gram-Schmidt. Libraries decompose a matrix whole, and here each vector must be judged against the
 * rounding of those before it.
 */
final class Span {
  /**
   * A vector as a combination of the members.
   *
   * @param rest what the combination leaves over
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  record Projection(double[] weights, double[] rest) {
    double distance() {
      return Math.sqrt(dot(rest, rest));
    }
  }

  private final List<double[]> axes = new ArrayList<>();

  /** Each axis as a combination of the members up to its own. */
  private final List<double[]> recipes = new ArrayList<>();

  private double[] variances = {};

  int size() {
    return axes.size();
  }

  Projection project(double[] vector) {
    double[] rest = vector.clone();
    double[] weights = new double[size()];
    for (int k = 0; k < size(); k++) {
      double along = dot(axes.get(k), rest);
      addTo(rest, -along, axes.get(k));
      addTo(weights, along, recipes.get(k));
    }
    return new Projection(weights, rest);
  }

  /** Adds the vector that was just projected, which lies outside the span. */
  void add(Projection projection) {
    double distance = projection.distance();
    double[] axis = new double[projection.rest().length];
    addTo(axis, 1 / distance, projection.rest());
    double[] recipe = new double[size() + 1];
    addTo(recipe, -1 / distance, projection.weights());
    recipe[size()] = 1 / distance;
    variances = Arrays.copyOf(variances, recipe.length);
    for (int member = 0; member < recipe.length; member++) {
      variances[member] += recipe[member] * recipe[member];
    }
    axes.add(axis);
    recipes.add(recipe);
  }

  /** The standard error of a member's weight, for noise of size one. */
  double standardError(int member) {
    return Math.sqrt(variances[member]);
  }

  static double dot(double[] first, double[] second) {
    double sum = 0;
    for (int i = 0; i < first.length; i++) {
      sum += first[i] * second[i];
    }
    return sum;
  }

  private static void addTo(double[] sum, double factor, double[] vector) {
    for (int i = 0; i < vector.length; i++) {
      sum[i] += factor * vector[i];
    }
  }
}
