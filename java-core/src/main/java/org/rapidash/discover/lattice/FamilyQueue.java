package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.support.Lazy;

/**
 * Hands one level's families to the threads, in their order.
 *
 * <p>They are enumerated in parts, one for each first comparison, so that later parts profit from
 * the counterexamples of earlier ones. One thread prepares the next part while the others judge,
 * and none waits for a part's last family to end.
 */
final class FamilyQueue {
  /**
   * Candidates on the same comparisons.
   *
   * @param examplesSeen the counterexamples that they are all known to escape
   */
  record Family(long number, List<Candidate> candidates, int examplesSeen, double shareDone) {}

  private record Part(
      long firstNumber, List<List<Candidate>> families, int examplesSeen, AtomicInteger taken) {}

  private final PredicateSpace space;
  private final Counterexamples store;
  private final Optional<QuickMatching> sieve;
  private final int level;
  private final Execution execution;
  private final List<Lazy<Part>> parts = new ArrayList<>();
  private volatile boolean cutShort;
  private volatile boolean failed;

  FamilyQueue(
      PredicateSpace space,
      Counterexamples store,
      Optional<QuickMatching> sieve,
      int level,
      Execution execution) {
    this.space = space;
    this.store = store;
    this.sieve = sieve;
    this.level = level;
    this.execution = execution;
    for (int first = 0; first <= space.size() - level; first++) {
      parts.add(new Lazy<>());
    }
  }

  void forEachFamily(Consumer<Family> task) {
    execution.forEach(
        execution.threads(),
        thread -> {
          try {
            for (int first = 0; first < parts.size() && !failed; first++) {
              workOn(first, task);
            }
          } catch (RuntimeException | Error thrown) {
            failed = true;
            throw thrown;
          }
        });
  }

  /** Whether there may be candidates with more predicates. */
  boolean wasCutShort() {
    return cutShort;
  }

  private void workOn(int first, Consumer<Family> task) {
    Part part = part(first);
    int size = part.families().size();
    double from = shareBefore(first);
    double step = (shareBefore(first + 1) - from) / size;
    for (int i; !failed && (i = part.taken().getAndIncrement()) < size; ) {
      List<Candidate> candidates = part.families().set(i, null);
      task.accept(
          new Family(
              part.firstNumber() + i, candidates, part.examplesSeen(), from + step * (i + 1)));
      if (i == 0 && first + 1 < parts.size() && execution.threads() > 1) {
        part(first + 1);
      }
    }
  }

  /** The part before it must be there. */
  private Part part(int first) {
    return parts
        .get(first)
        .get(
            execution,
            () -> {
              Enumeration found =
                  new Enumeration(space, store.snapshot(), sieve, level, first, execution);
              if (found.wasCutShort()) {
                cutShort = true;
              }
              Part before = first == 0 ? null : parts.get(first - 1).peek();
              long number = before == null ? 0 : before.firstNumber() + before.families().size();
              return new Part(number, found.families(), found.examplesSeen(), new AtomicInteger());
            });
  }

  /** The share of the sets of comparisons that start before this one. */
  private double shareBefore(int first) {
    double later = 1;
    for (int i = 0; i < level; i++) {
      later *= Math.max(0, space.size() - first - i) / (double) (space.size() - i);
    }
    return 1 - later;
  }
}
