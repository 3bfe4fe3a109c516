package org.rapidash.verify;

import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.support.Bitmap;
import org.rapidash.support.RowSet;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.ListKernel;
import org.rapidash.verify.solve.Listing;
import org.rapidash.verify.solve.MatchingKernel;
import org.rapidash.verify.solve.RemovalKernel;

/**
 * Picks rows whose removal mends a rule, without listing its violations.
 *
 * <p>The set is a smallest one for keys, dependencies and order rules. For other rules that problem
 * is NP-hard, so the set starts as both rows of each pair in a maximal matching, at most twice the
 * smallest. Most such pairs are a wrong row and an innocent one, and the innocent are let go again.
 */
public final class Suspects {
  /** Rows that could each be let go may conflict with each other. So many conflicts are listed. */
  private static final int LISTED_CONFLICTS = 1 << 20;

  private Suspects() {}

  /** The rows, for the plan of a rule on two rows. */
  public static Bitmap of(Plan plan) {
    return of(plan, RowSet.ALL);
  }

  /** The same rows, sooner, given at least all rows that take part in a violation. */
  static Bitmap of(Plan plan, RowSet involved) {
    return of(plan, Long.MAX_VALUE, involved).orElseThrow();
  }

  /** The rows. It may give nothing instead once they are sure to be more than {@code limit}. */
  public static Optional<Bitmap> of(Plan plan, long limit) {
    return of(plan, limit, RowSet.ALL);
  }

  private static Optional<Bitmap> of(Plan plan, long limit, RowSet involved) {
    Optional<Plan> simple = RemovalKernel.simplify(plan);
    if (simple.isPresent()) {
      return RemovalKernel.fewest(simple.get(), limit);
    }
    Optional<Bitmap> suspects = MatchingKernel.match(plan, limit);
    if (suspects.isPresent() && !suspects.get().isEmpty()) {
      release(plan.restrict(involved, involved), suspects.get());
    }
    return suspects;
  }

  /** Whether the fewest rows are sure to be more than {@code limit}. */
  static boolean exceed(Plan plan, long limit) {
    Optional<Plan> simple = RemovalKernel.simplify(plan);
    return simple.isPresent()
        ? RemovalKernel.fewest(simple.get(), limit).isEmpty()
        : MatchingKernel.match(plan, limit).isEmpty();
  }

  private static void release(Plan plan, Bitmap suspects) {
    Bitmap kept = suspects.complement();
    Bitmap innocent = withoutViolations(suspects, CountKernel.asS(plan.restrict(suspects, kept)));
    if (!plan.isSymmetric() && !innocent.isEmpty()) {
      innocent = withoutViolations(innocent, CountKernel.asT(plan.restrict(kept, innocent)));
    }
    if (innocent.isEmpty()) {
      return;
    }
    Plan among = plan.restrict(innocent, innocent);
    Listing conflicts = ListKernel.list(among, plan.execution().threshold(LISTED_CONFLICTS));
    if (conflicts.total > conflicts.s.length) {
      innocent =
          innocent.and(MatchingKernel.match(among, Long.MAX_VALUE).orElseThrow().complement());
    } else {
      settle(conflicts, innocent, plan.rows());
    }
    for (int row : innocent.toArray()) {
      suspects.clear(row);
    }
  }

  private static Bitmap withoutViolations(Bitmap rows, int[] violations) {
    return Bitmap.of(
        violations.length, IntStream.of(rows.toArray()).filter(i -> violations[i] == 0).toArray());
  }

  /** Of each two rows that still conflict, the one with more conflicts stays a suspect. */
  private static void settle(Listing conflicts, Bitmap innocent, int rows) {
    int[] degree = new int[rows];
    for (int i = 0; i < conflicts.s.length; i++) {
      degree[conflicts.s[i]]++;
      degree[conflicts.t[i]]++;
    }
    for (int i = 0; i < conflicts.s.length; i++) {
      int s = conflicts.s[i];
      int t = conflicts.t[i];
      if (innocent.get(s) && innocent.get(t)) {
        innocent.clear(degree[s] > degree[t] ? s : t);
      }
    }
  }
}
