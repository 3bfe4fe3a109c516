package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;

/**
 * Finds the most general rules that hold, one number of predicates at a time.
 *
 * <p>Once a level is done, the store refutes every false candidate of that size or less. So the
 * next level's rules are among the candidates that {@link Enumeration} lists, or are such a
 * candidate with stricter operators. Candidates on the same comparisons form a family, which one
 * thread works through with the more general first. Which counterexamples are found depends on
 * timing; which rules are found, and their order, does not.
 */
public final class Lattice<R> {
  /** Turns a candidate that holds into a result, on the thread that found it. */
  public interface Finisher<R> {
    R finish(Candidate candidate, Constraint rule, long exceptions);
  }

  private final PredicateSpace space;
  private final Counterexamples store;
  private final Judge judge;
  private final Finisher<R> finisher;
  private final Execution execution;
  private final Semaphore permits;
  private final AtomicLong verifications = new AtomicLong();

  /** At most {@code permits} families are judged at once; other threads help them from within. */
  public Lattice(
      PredicateSpace space,
      Counterexamples store,
      Judge judge,
      Finisher<R> finisher,
      int permits,
      Execution execution) {
    this.space = space;
    this.store = store;
    this.judge = judge;
    this.finisher = finisher;
    this.permits = new Semaphore(permits, true);
    this.execution = execution;
  }

  /** Searches the level after the last one, and returns whether there may be rules beyond it. */
  public boolean search(int level, Consumer<R> results, DoubleConsumer progress) {
    int known = store.snapshot().size;
    FamilyQueue queue = new FamilyQueue(space, store, judge.sieve(level), level, execution);
    InOrder<R> inOrder = new InOrder<>(results, progress);
    queue.forEachFamily(
        family -> inOrder.deliver(family.number(), judgeSeated(family), family.shareDone()));
    return level < space.size() && (queue.wasCutShort() || store.snapshot().size > known);
  }

  /** Gives a level's results from all the rules that hold, as {@link #search} would. */
  public boolean report(
      List<Candidate> holding, int level, Consumer<R> results, DoubleConsumer progress) {
    List<Candidate> own = holding.stream().filter(rule -> rule.size() == level).toList();
    InOrder<R> inOrder = new InOrder<>(results, progress);
    execution.forEach(
        own.size(),
        i -> {
          R result = finisher.finish(own.get(i), space.rule(own.get(i)), 0);
          inOrder.deliver(i, List.of(result), (i + 1.0) / own.size());
        });
    return holding.stream().anyMatch(rule -> rule.size() > level);
  }

  /** How many candidates have gone to the judge. */
  public long verifications() {
    return verifications.get();
  }

  private List<R> judgeSeated(FamilyQueue.Family family) {
    if (!permits.tryAcquire()) {
      execution.whileIdle(permits::acquireUninterruptibly);
    }
    try {
      return judge(family.candidates(), family.examplesSeen());
    } finally {
      permits.release();
    }
  }

  private List<R> judge(List<Candidate> family, int examplesSeen) {
    List<R> found = new ArrayList<>();
    List<Candidate> holding = new ArrayList<>();
    TreeSet<Candidate> queue = new TreeSet<>(family);
    while (!queue.isEmpty()) {
      execution.check();
      Candidate candidate = queue.pollFirst();
      Evidence known = store.snapshot();
      // All that is shorter has been judged, so one with an idle predicate follows from a rule.
      if (!family.contains(candidate)
          && (follows(candidate, holding) || !known.needsEveryPredicate(candidate))) {
        continue;
      }
      int example = known.refuting(candidate, examplesSeen);
      if (example < 0) {
        Constraint rule = space.rule(candidate);
        if (!space.canBeViolated(rule)) {
          continue;
        }
        verifications.incrementAndGet();
        long exceptions = judge.exceptions(candidate, rule);
        if (exceptions != Judge.REFUTED) {
          holding.add(candidate);
          found.add(finisher.finish(candidate, rule, exceptions));
          continue;
        }
        example = store.snapshot().refuting(candidate, known.size);
      }
      addStricter(candidate, example, queue);
    }
    return found;
  }

  private boolean follows(Candidate candidate, List<Candidate> holding) {
    if (holding.isEmpty()) {
      return false;
    }
    Candidate swapped = space.swapped(candidate);
    return holding.stream().anyMatch(rule -> rule.loosens(candidate) || rule.loosens(swapped));
  }

  /** Queues each stricter operator that escapes a counterexample, or with -1 all of them. */
  private void addStricter(Candidate candidate, int example, Set<Candidate> queue) {
    Evidence known = store.snapshot();
    for (int i = 0; i < candidate.size(); i++) {
      int comparison = candidate.comparison(i);
      int escapes =
          example < 0
              ? space.get(comparison).outcomes() & ~candidate.forbidden(i)
              : known.escapesOn(example, comparison);
      for (int rest = escapes; rest != 0; rest &= rest - 1) {
        int forbidden = candidate.forbidden(i) | Integer.lowestOneBit(rest);
        if (forbidden != space.get(comparison).outcomes()) {
          queue.add(space.canonical(candidate.withForbidden(i, forbidden)));
        }
      }
    }
  }
}
