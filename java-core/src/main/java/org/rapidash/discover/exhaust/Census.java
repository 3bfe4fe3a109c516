package org.rapidash.discover.exhaust;

import java.util.Arrays;
import java.util.List;
import org.rapidash.discover.space.Candidate;

/** Counts the pairs that satisfy a candidate, by adding up the patterns that it lets through. */
final class Census {
  /** Reading more counts takes longer than a kernel does on a small table. */
  private static final int MAX_PATTERNS = 1 << 18;

  private final List<PatternDigit> digits;
  private final long[] counts;
  private final int[] weights;
  private final int[] digitOfComparison;

  Census(List<PatternDigit> digits, long[] counts) {
    this.digits = digits;
    this.counts = counts;
    weights = PatternDigit.weights(digits);
    digitOfComparison = new int[digits.size()];
    for (int d = 0; d < digits.size(); d++) {
      digitOfComparison[digits.get(d).number()] = d;
    }
  }

  /** The count, or -1 if the candidate lets too many patterns through. */
  long count(Candidate candidate) {
    int[] passing = new int[digits.size()];
    Arrays.setAll(passing, d -> (1 << digits.get(d).radix()) - 1);
    for (int i = 0; i < candidate.size(); i++) {
      int d = digitOfComparison[candidate.comparison(i)];
      passing[d] = digits.get(d).comparison().outcomes() & ~candidate.forbidden(i);
    }
    int patterns = 1;
    for (int values : passing) {
      patterns *= Integer.bitCount(values);
    }
    return patterns > MAX_PATTERNS ? -1 : sum(passing, 0, 0);
  }

  private long sum(int[] passing, int d, int from) {
    long sum = 0;
    for (int rest = passing[d]; rest != 0; rest &= rest - 1) {
      int pattern = from + Integer.numberOfTrailingZeros(rest) * weights[d + 1];
      sum += d + 1 == passing.length ? counts[pattern] : sum(passing, d + 1, pattern);
    }
    return sum;
  }
}
