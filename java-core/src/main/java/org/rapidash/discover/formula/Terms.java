package org.rapidash.discover.formula;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.IntStream;
import org.rapidash.discover.sample.Feature;
import org.rapidash.discover.sample.Precision;
import org.rapidash.discover.sample.Sample;

/** The values of terms in the rows of a sample, and their rounding errors. */
final class Terms {
  /** Whole numbers with fewer values are counts or codes, and were not rounded. */
  private static final int ROUNDED_FROM_VALUES = 25;

  private static final int RARE_ROWS = 16;

  private final Sample sample;
  private final List<Integer> columns = new ArrayList<>();
  private final double[][] values;
  private final Precision[] precisions;
  private final int[][] rareRows;

  Terms(Sample sample) {
    this.sample = sample;
    values = new double[sample.names().size()][];
    precisions = new Precision[values.length];
    rareRows = new int[values.length][];
    for (int column = 0; column < values.length; column++) {
      Feature feature = sample.feature(column);
      if (feature.isNumber() && feature.size() > 1) {
        columns.add(column);
        values[column] = feature.values();
        precisions[column] = precisionOf(feature);
        rareRows[column] = findRareRows(feature);
      }
    }
  }

  private static int[] findRareRows(Feature feature) {
    double[] values = feature.values();
    int mode = feature.mode();
    if (feature.numbers()[mode] != 0 || feature.count(mode) < 0.7 * feature.present()) {
      return new int[0];
    }
    return IntStream.range(0, values.length)
        .filter(row -> Math.abs(values[row]) > 0)
        .limit(RARE_ROWS)
        .toArray();
  }

  /** Of a column that is mostly zero, a few rows in which it is not. Of another, none. */
  int[] rareNonZeroRows(int column) {
    return rareRows[column];
  }

  static Precision precisionOf(Feature feature) {
    Precision precision = feature.precision();
    return precision.isWhole() && feature.size() < ROUNDED_FROM_VALUES
        ? new Precision(0, precision.relative())
        : precision;
  }

  Sample sample() {
    return sample;
  }

  /** The columns of numbers that vary. */
  List<Integer> columns() {
    return columns;
  }

  double value(Term term, int row) {
    return term.value(values[term.first()][row], values[term.second()][row]);
  }

  double error(Term term, int row) {
    double x = values[term.first()][row];
    double y = values[term.second()][row];
    return Math.abs(term.byX(x, y)) * precisions[term.first()].error(x)
        + Math.abs(term.byY(x, y)) * precisions[term.second()].error(y);
  }

  /** Adds a weighted term's derivatives by the columns. */
  void addGradient(Term term, double weight, int row, double[] gradient) {
    double x = values[term.first()][row];
    double y = values[term.second()][row];
    gradient[term.first()] += weight * term.byX(x, y);
    gradient[term.second()] += weight * term.byY(x, y);
  }
}
