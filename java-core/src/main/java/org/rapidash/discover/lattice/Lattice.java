package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.function.DoubleConsumer;
import org.rapidash.constraint.Rule;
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
    R finish(Candidate candidate, Rule rule, long exceptions);
  }

  private final PredicateSpace space;
  private final Counterexamples store;
  private final Judge judge;
  private final Finisher<R> finisher;
  private final Execution execution;
  private final Semaphore seats;

  /** At most {@code seats} families are judged at once; other threads help them from within. */
  public Lattice(
      PredicateSpace space,
      Counterexamples store,
      Judge judge,
      Finisher<R> finisher,
      int seats,
      Execution execution) {
    this.space = space;
    this.store = store;
    this.judge = judge;
    this.finisher = finisher;
    this.seats = new Semaphore(seats, true);
    this.execution = execution;
  }

  /** Searches the level after the last one, and returns whether there may be rules beyond it. */
  public boolean search(int level, Consumer<R> results, DoubleConsumer progress) {
    int known = store.snapshot().size;
    int firsts = space.size() - level + 1;
    boolean cutShort = false;
    AtomicReference<Enumeration> next = new AtomicReference<>();
    for (int first = 0; first < firsts; first++) {
      Enumeration current = first == 0 ? enumerate(level, 0) : next.get();
      int following = first + 1;
      double from = shareBefore(first, level);
      double to = shareBefore(following, level);
      execution.both(
          () -> judge(current, results, done -> progress.accept(from + done * (to - from))),
          () -> next.set(following < firsts ? enumerate(level, following) : null));
      cutShort |= current.wasCutShort();
    }
    return level < space.size() && (cutShort || store.snapshot().size > known);
  }

  private Enumeration enumerate(int level, int first) {
    return new Enumeration(space, store.snapshot(), level, first, execution);
  }

  /** The share of the sets of comparisons that start before this one. */
  private double shareBefore(int first, int level) {
    double later = 1;
    for (int i = 0; i < level; i++) {
      later *= Math.max(0, space.size() - first - i) / (double) (space.size() - i);
    }
    return 1 - later;
  }

  private void judge(Enumeration candidates, Consumer<R> results, DoubleConsumer progress) {
    List<List<Candidate>> families = candidates.families();
    InOrder<R> inOrder = new InOrder<>(families.size(), results, progress);
    execution.forEach(
        families.size(),
        index -> {
          if (!seats.tryAcquire()) {
            execution.whileIdle(seats::acquireUninterruptibly);
          }
          List<R> found;
          try {
            found = judge(families.get(index), candidates.examplesSeen());
          } finally {
            seats.release();
          }
          inOrder.deliver(index, found);
        });
  }

  private List<R> judge(List<Candidate> family, int examplesSeen) {
    List<R> found = new ArrayList<>();
    TreeSet<Candidate> queue = new TreeSet<>(family);
    while (!queue.isEmpty()) {
      execution.check();
      Candidate candidate = queue.pollFirst();
      Evidence known = store.snapshot();
      // All that is more general has been judged, so one with an idle atom follows from a rule.
      if (!family.contains(candidate) && !known.needsEveryAtom(candidate)) {
        continue;
      }
      int example = known.refuting(candidate, examplesSeen);
      if (example < 0) {
        Rule rule = space.rule(candidate);
        if (!space.canBeViolated(rule)) {
          continue;
        }
        long exceptions = judge.exceptions(candidate, rule);
        if (exceptions != Judge.REFUTED) {
          found.add(finisher.finish(candidate, rule, exceptions));
          continue;
        }
        example = store.snapshot().refuting(candidate, known.size);
      }
      addStricter(candidate, example, queue);
    }
    return found;
  }

  /** Queues each way to escape a counterexample by a stricter operator. */
  private void addStricter(Candidate candidate, int example, Set<Candidate> queue) {
    Evidence known = store.snapshot();
    for (int i = 0; i < candidate.size(); i++) {
      int comparison = candidate.comparison(i);
      for (int rest = known.escapesOn(example, comparison); rest != 0; rest &= rest - 1) {
        int forbidden = candidate.forbidden(i) | Integer.lowestOneBit(rest);
        if (forbidden != space.get(comparison).outcomes()) {
          queue.add(space.canonical(candidate.withForbidden(i, forbidden)));
        }
      }
    }
  }
}
