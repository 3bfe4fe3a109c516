package org.rapidash.discover.exhaust;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;

/**
 * Finds all levels at once, by comparing every pair of rows. On a small and narrow table that is
 * far cheaper than verifying the many thousands of rules of a deep search one by one.
 */
public final class Exhaustion {
  /** Their counts take 128 MB for each thread. */
  private static final long MAX_PATTERNS = 1 << 24;

  /** All pairs of so many rows take ten seconds on two cores, in which no rule comes out. */
  private static final int MAX_ROWS = 1 << 17;

  /** On a smaller table the levels are quick anyway. */
  private static final int MIN_VERIFICATIONS = 64;

  /**
   * All pairs cost about as much as one verification for every 16 rows. The levels get an eighth of
   * that first, since each costs several times the one before.
   */
  private static final int ROWS_PER_VERIFICATION = 128;

  /** With fewer levels left to search, most of the work would be on rules that nobody wants. */
  private static final int LEVELS_LEFT = 3;

  /** Primes that outgrow this take seconds, and the levels would give rules sooner. */
  private static final long MAX_BYTES = 1L << 30;

  private final PredicateSpace space;
  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private boolean tried;
  private volatile Census census;

  /** For a space of one-column comparisons, and a search without tolerance. */
  public Exhaustion(PredicateSpace space, Relation table, NullMode nulls, Execution execution) {
    this.space = space;
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
  }

  /** The ordered pairs that satisfy a candidate, or -1 where no quick answer is at hand. */
  public long count(Candidate candidate) {
    return census == null ? -1 : census.count(candidate);
  }

  /** What {@link #candidates} gives, or null while going on by levels seems the better way. */
  public List<Candidate> ifWorthwhile(int levelsLeft, long verifications) {
    if (tried
        || table.rows() > MAX_ROWS
        || levelsLeft < LEVELS_LEFT
        || verifications
            < Math.max(
                table.rows() / ROWS_PER_VERIFICATION, execution.threshold(MIN_VERIFICATIONS))) {
      return null;
    }
    tried = true;
    return candidates(Math.min(MAX_BYTES, Runtime.getRuntime().maxMemory() / 4));
  }

  /** The most general candidates that hold, in their order, or null if they do not fit. */
  public List<Candidate> candidates(long budget) {
    if (PatternDigit.patterns(space, table, nulls, execution)
        > Math.min(MAX_PATTERNS, budget / 2 / Long.BYTES)) {
      return null;
    }
    List<PatternDigit> digits = PatternDigit.all(space, table, nulls, execution);
    long[] counts = Patterns.count(digits, budget, execution);
    census = new Census(digits, counts);
    List<Candidate> primes = Primes.of(counts, digits, budget, execution);
    if (primes == null) {
      return null;
    }
    List<Candidate> found = new ArrayList<>();
    for (Candidate prime : primes) {
      execution.check();
      if (space.canonical(prime).equals(prime) && space.canBeViolated(space.rule(prime))) {
        found.add(prime);
      }
    }
    found.sort(null);
    return found;
  }
}
