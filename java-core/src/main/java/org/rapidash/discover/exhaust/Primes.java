package org.rapidash.discover.exhaust;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.rapidash.discover.space.Candidate;
import org.rapidash.support.Execution;

/**
 * The most general candidates that no pattern satisfies, found as the prime implicants of a logic
 * function are (Coudert and Madre).
 *
 * <p>An operator on the first digit lets some patterns through. It starts the primes of what
 * remains of those, except the ones that a weaker operator starts as well. The same remainder turns
 * up under many operators, and is solved once. A prime is a long with each digit's forbidden
 * outcomes, the first digit highest, so the lists ascend.
 */
final class Primes {
  private static final long[] NONE = {};
  private static final long[] NO_PREDICATE = {0};
  private static final int NODE_BYTES = 96;

  private final List<PatternDigit> digits;
  private final int[] weights;
  private final int[] shifts;
  private final long budget;
  private final Execution execution;
  private final Diagrams diagrams = new Diagrams();
  private long[][] solved = {NO_PREDICATE, NONE};
  private long[] buffer = new long[0];
  private long stored;

  private Primes(List<PatternDigit> digits, long budget, Execution execution) {
    this.digits = digits;
    this.budget = budget;
    this.execution = execution;
    weights = PatternDigit.weights(digits);
    shifts = new int[digits.size()];
    for (int d = digits.size() - 2; d >= 0; d--) {
      shifts[d] = shifts[d + 1] + Integer.bitCount(outcomes(d + 1));
    }
  }

  /** Null if it needs more than {@code budget} bytes. */
  static List<Candidate> of(
      long[] counts, List<PatternDigit> digits, long budget, Execution execution) {
    Primes primes = new Primes(digits, budget, execution);
    long[] found = primes.solve(primes.diagram(counts, 0, 0), 0);
    if (primes.isOverBudget()) {
      return null;
    }
    List<Candidate> candidates = new ArrayList<>();
    for (long prime : found) {
      execution.check();
      candidates.add(primes.candidate(prime));
    }
    return candidates;
  }

  private int outcomes(int d) {
    return digits.get(d).comparison().outcomes();
  }

  private boolean isOverBudget() {
    return (long) NODE_BYTES * diagrams.size() + Long.BYTES * stored > budget;
  }

  /** The set of the patterns that have the first {@code d} digits of {@code from}. */
  private int diagram(long[] counts, int d, int from) {
    if (d == digits.size()) {
      return counts[from] == 0 ? Diagrams.NOTHING : Diagrams.END;
    }
    int step = weights[d + 1];
    int radix = digits.get(d).radix();
    return diagrams.node(
        diagram(counts, d + 1, from),
        diagram(counts, d + 1, from + step),
        radix > 2 ? diagram(counts, d + 1, from + 2 * step) : Diagrams.NOTHING,
        radix > 3 ? diagram(counts, d + 1, from + 3 * step) : Diagrams.NOTHING);
  }

  private long[] solve(int node, int d) {
    if (node < solved.length && solved[node] != null) {
      return solved[node];
    }
    if (isOverBudget()) {
      return NONE;
    }
    execution.check();
    long[][] byOperator = new long[outcomes(d)][];
    for (int forbidden = 0; forbidden < byOperator.length; forbidden++) {
      byOperator[forbidden] = solve(passing(node, d, forbidden), d + 1);
    }
    long[] primes = combine(byOperator, shifts[d]);
    if (node >= solved.length) {
      solved = Arrays.copyOf(solved, 2 * node);
    }
    solved[node] = primes;
    return primes;
  }

  /** What follows the first digit, in the patterns that an operator lets through. */
  private int passing(int node, int d, int forbidden) {
    // Without a predicate, missing values pass too.
    int values = forbidden == 0 ? (1 << Diagrams.WIDTH) - 1 : outcomes(d) & ~forbidden;
    int rest = Diagrams.NOTHING;
    for (; values != 0; values &= values - 1) {
      rest = diagrams.union(rest, diagrams.child(node, Integer.numberOfTrailingZeros(values)));
    }
    return rest;
  }

  private long[] combine(long[][] byOperator, int shift) {
    int size = 0;
    for (int forbidden = 1; forbidden < byOperator.length; forbidden++) {
      int lowest = Integer.lowestOneBit(forbidden);
      long[] weaker = byOperator[forbidden - lowest];
      long[] otherWeaker = lowest == forbidden ? NONE : byOperator[lowest];
      size = append(byOperator[forbidden], weaker, otherWeaker, (long) forbidden << shift, size);
    }
    long[] without = byOperator[0];
    if (size == 0) {
      return without;
    }
    long[] primes = Arrays.copyOf(without, without.length + size);
    System.arraycopy(buffer, 0, primes, without.length, size);
    stored += primes.length;
    return primes;
  }

  /** Adds the operator to the primes that are in neither other list. Returns the buffer's end. */
  private int append(long[] primes, long[] first, long[] second, long operator, int at) {
    if (primes == first || primes == second) {
      return at;
    }
    if (buffer.length < at + primes.length) {
      buffer = Arrays.copyOf(buffer, 2 * (at + primes.length));
    }
    int end = at;
    int i = 0;
    int j = 0;
    for (long prime : primes) {
      while (i < first.length && first[i] < prime) {
        i++;
      }
      while (j < second.length && second[j] < prime) {
        j++;
      }
      if ((i == first.length || first[i] != prime) && (j == second.length || second[j] != prime)) {
        buffer[end++] = operator | prime;
      }
    }
    return end;
  }

  private Candidate candidate(long prime) {
    int[] atoms = new int[Long.bitCount(prime)];
    int count = 0;
    for (int d = 0; d < shifts.length; d++) {
      for (int rest = (int) (prime >>> shifts[d]) & outcomes(d); rest != 0; rest &= rest - 1) {
        atoms[count++] =
            Candidate.SLOTS * digits.get(d).number() + Integer.numberOfTrailingZeros(rest);
      }
    }
    return Candidate.of(atoms, count);
  }
}
