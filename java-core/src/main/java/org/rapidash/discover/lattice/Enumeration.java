package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;

/**
 * The most general candidates that escape all stored counterexamples, for one number of predicates
 * and one first comparison.
 */
final class Enumeration {
  /** Beyond this many predicates, too many candidates are false for each to be tried. */
  private static final int SHORT_LEVEL = 3;

  private final List<Candidate> found = new ArrayList<>();
  private final int examplesSeen;
  private boolean cutShort;

  /** Candidates that the sieve refutes may be left out. */
  Enumeration(
      PredicateSpace space,
      Evidence evidence,
      Optional<QuickMatching> sieve,
      int level,
      int first,
      Execution execution) {
    examplesSeen = evidence.size;
    // A candidate that starts at the second twin is the swapped form of one from the first.
    if (space.get(first).twin() < first) {
      return;
    }
    if (level == 1 || level > execution.threshold(SHORT_LEVEL)) {
      walk(space, evidence, level, first, execution);
    } else {
      tryAll(space, evidence, sieve, level, first, execution);
    }
    found.sort(null);
  }

  private void walk(
      PredicateSpace space, Evidence evidence, int level, int first, Execution execution) {
    AtomicInteger tickets = new AtomicInteger();
    for (HittingSets walk :
        execution.forEach(
            level == 1 ? 1 : execution.threads(),
            () -> new HittingSets(space, evidence, level, tickets, execution),
            (own, task) -> own.walk(first))) {
      found.addAll(walk.found);
      cutShort |= walk.cutShort;
    }
  }

  private void tryAll(
      PredicateSpace space,
      Evidence evidence,
      Optional<QuickMatching> sieve,
      int level,
      int first,
      Execution execution) {
    for (ShortHittingSets sets :
        execution.forEach(
            level == 2 ? 1 : space.size() - first - 2,
            () -> new ShortHittingSets(space, evidence, sieve, level, execution),
            (own, task) ->
                own.complete(
                    level == 2 ? new int[] {first} : new int[] {first, first + 1 + task}))) {
      found.addAll(sets.found);
      cutShort |= sets.cutShort;
    }
  }

  /** The counterexamples that all candidates escape. */
  int examplesSeen() {
    return examplesSeen;
  }

  /** Whether there may be candidates with more predicates. */
  boolean wasCutShort() {
    return cutShort;
  }

  /** The candidates in their order, in lists that share their comparisons. */
  List<List<Candidate>> families() {
    List<List<Candidate>> families = new ArrayList<>();
    Candidate previous = Candidate.EMPTY;
    for (Candidate candidate : found) {
      if (candidate.compareComparisons(previous) != 0) {
        families.add(new ArrayList<>());
      }
      if (!candidate.equals(previous)) {
        families.get(families.size() - 1).add(candidate);
      }
      previous = candidate;
    }
    return families;
  }
}
