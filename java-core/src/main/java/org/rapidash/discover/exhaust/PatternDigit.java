package org.rapidash.discover.exhaust;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.table.Codes;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/**
 * One comparison as a digit of a pair's pattern, the number that holds all its outcomes. The digit
 * is the outcome, or the greatest digit for a skipped missing value.
 *
 * @param ranks for each row, its value's rank among the column's
 * @param skipped the rank of a missing value where those are skipped, else -1
 */
@SuppressWarnings("ArrayRecordComponent") // Digits are never compared.
record PatternDigit(int number, Comparison comparison, int[] ranks, int values, int skipped) {
  /** The number of patterns, known before any column is encoded. */
  static double patterns(
      PredicateSpace space, Relation table, NullMode nulls, Execution execution) {
    double patterns = 1;
    for (int c = 0; c < space.size(); c++) {
      Comparison comparison = space.get(c);
      patterns *= radix(comparison, skips(comparison.operands(table, execution), nulls, execution));
    }
    return patterns;
  }

  /** The most significant first. Those have few values, so that sorted rows share them. */
  static List<PatternDigit> all(
      PredicateSpace space, Relation table, NullMode nulls, Execution execution) {
    List<PatternDigit> digits = new ArrayList<>();
    for (int c = 0; c < space.size(); c++) {
      execution.check();
      Comparison comparison = space.get(c);
      Operands operands = comparison.operands(table, execution);
      Codes codes = table.encoding(operands, comparison.ordered(), execution).s();
      long[] keys = new long[table.rows()];
      codes.read(0, keys.length, keys);
      long[] distinct = distinct(keys);
      int[] ranks = new int[keys.length];
      Arrays.setAll(ranks, row -> Arrays.binarySearch(distinct, keys[row]));
      int skipped = skips(operands, nulls, execution) ? distinct.length - 1 : -1;
      digits.add(new PatternDigit(c, comparison, ranks, distinct.length, skipped));
    }
    digits.sort(Comparator.comparingInt(PatternDigit::values));
    return digits;
  }

  private static long[] distinct(long[] keys) {
    long[] sorted = keys.clone();
    Arrays.sort(sorted);
    int size = 1;
    for (long key : sorted) {
      if (key != sorted[size - 1]) {
        sorted[size++] = key;
      }
    }
    return Arrays.copyOf(sorted, size);
  }

  private static boolean skips(Operands operands, NullMode nulls, Execution execution) {
    return nulls == NullMode.SKIP && operands.s().hasMissing(execution);
  }

  private static int radix(Comparison comparison, boolean skips) {
    return Integer.bitCount(comparison.outcomes()) + (skips ? 1 : 0);
  }

  int radix() {
    return radix(comparison, skipped >= 0);
  }

  int swapped(int value) {
    return value < Comparison.MISSING ? comparison.swapped(value) : value;
  }

  /** For each digit what one of it is worth, after the number of patterns. */
  static int[] weights(List<PatternDigit> digits) {
    int[] weights = new int[digits.size() + 1];
    weights[digits.size()] = 1;
    for (int d = digits.size() - 1; d >= 0; d--) {
      weights[d] = weights[d + 1] * digits.get(d).radix();
    }
    return weights;
  }
}
