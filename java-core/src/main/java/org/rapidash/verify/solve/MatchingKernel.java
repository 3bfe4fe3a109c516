package org.rapidash.verify.solve;

import java.util.Optional;
import org.rapidash.support.Bitmap;
import org.rapidash.support.IntList;
import org.rapidash.verify.plan.Plan;

/**
 * Pairs off rows that violate the rule together, until no violation is left among the others. Any
 * mend must remove a row of each pair, so the paired rows are at most twice as many as needed.
 *
 * <p>The result must not depend on timing, so each group is solved by one thread; and all groups
 * are, where a row can lie in two.
 */
public final class MatchingKernel extends DivideAndConquer {
  private final boolean[] matched;
  private final long enough;
  private final IntList sRows = new IntList();
  private final IntList tRows = new IntList();
  private volatile boolean done;

  private MatchingKernel(int rows, long enough) {
    this.matched = new boolean[rows];
    this.enough = enough;
  }

  /** The paired rows, or nothing as soon as there are more than {@code maxPairs} pairs. */
  public static Optional<Bitmap> match(Plan plan, long maxPairs) {
    MatchingKernel kernel = pairOff(plan, maxPairs);
    return kernel.done ? Optional.empty() : Optional.of(Bitmap.of(kernel.matched));
  }

  /** Violations that share no row: a maximal set of them, or a few more than {@code wanted}. */
  public static Listing disjoint(Plan plan, long wanted) {
    MatchingKernel kernel = pairOff(plan, wanted);
    assert Bitmap.of(kernel.matched).count() == 2 * kernel.sRows.size() : "a row is in two pairs";
    return new Listing(kernel.sRows.toArray(), kernel.tRows.toArray(), kernel.sRows.size());
  }

  private static MatchingKernel pairOff(Plan plan, long enough) {
    MatchingKernel kernel = new MatchingKernel(plan.rows(), enough);
    kernel.run(plan.partition().isTwoSided() ? plan.sequential() : plan, false);
    return kernel;
  }

  @Override
  boolean mayEndEarly() {
    return true;
  }

  @Override
  boolean isDone() {
    return done;
  }

  @Override
  boolean sharesGroups() {
    return false;
  }

  @Override
  void all(Batch batch, Block block) {
    dropMatched(batch, block);
    int[] t = batch.t;
    int j = block.tFrom;
    for (int i = block.sFrom; i < block.sTo && !done; i++) {
      int s = batch.s[i];
      // An s passes over at most one free t, itself, which is then kept at the front.
      for (int at = j; at < block.tTo && !matched[batch.row(s)]; at++) {
        match(batch, s, t[at]);
        if (matched[batch.row(t[at])]) {
          int spent = t[at];
          t[at] = t[j];
          t[j++] = spent;
        }
      }
    }
  }

  @Override
  void some(Batch batch, int sFrom, long mask, int t) {
    for (long rest = mask; rest != 0 && !matched[batch.row(t)]; rest &= rest - 1) {
      match(batch, batch.s[sFrom + Long.numberOfTrailingZeros(rest)], t);
    }
  }

  private void match(Batch batch, int s, int t) {
    int first = batch.row(s);
    int second = batch.row(t);
    if (first != second && !matched[first] && !matched[second]) {
      matched[first] = true;
      matched[second] = true;
      record(first, second);
    }
  }

  private synchronized void record(int s, int t) {
    sRows.add(s);
    tRows.add(t);
    done = sRows.size() > enough;
  }

  @Override
  boolean shortcut(Workspace workspace, Block block) {
    dropMatched(workspace.batch, block);
    return block.pairs() == 0;
  }

  private void dropMatched(Batch batch, Block block) {
    block.sTo = keepFree(batch, batch.s, block.sFrom, block.sTo);
    block.tTo = keepFree(batch, batch.t, block.tFrom, block.tTo);
  }

  private int keepFree(Batch batch, int[] list, int from, int to) {
    int end = from;
    for (int i = from; i < to; i++) {
      int position = list[i];
      if (!matched[batch.row(position)]) {
        list[i] = list[end];
        list[end++] = position;
      }
    }
    return end;
  }
}
