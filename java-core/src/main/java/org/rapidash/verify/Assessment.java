package org.rapidash.verify;

import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Function;
import org.rapidash.constraint.Constraint;
import org.rapidash.support.Bitmap;
import org.rapidash.verify.eval.Hits;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.ListKernel;
import org.rapidash.verify.solve.Listing;

/**
 * All that a report says about one rule.
 *
 * @param rows how many rows take part in a violation
 * @param exceptions how many suspects there are
 * @param firstSuspects the first of them
 * @param sample the first violations, and their total
 * @param examples a few {@link Examples}, or none where the sample will do
 */
public record Assessment(
    long rows, long exceptions, List<Integer> firstSuspects, Listing sample, List<Pair> examples) {
  /** Nothing to report. */
  public static final Assessment NONE =
      new Assessment(0, 0, List.of(), new Listing(new int[0], new int[0], 0));

  public Assessment(long rows, long exceptions, List<Integer> firstSuspects, Listing sample) {
    this(rows, exceptions, firstSuspects, sample, List.of());
  }

  /**
   * Assesses any of these rules on request, or fails if it does not fit the table. The row rules
   * are judged at once, in passes that they share. The others share codes and partitions.
   */
  public static Function<Constraint, Assessment> of(
      Verifier verifier, List<Constraint> rules, long sampleSize) {
    Map<Constraint, Hits> judged =
        verifier
            .evaluator()
            .violations(
                rules.stream().filter(Constraint::isRowRule).toList(),
                (int) Math.min(sampleSize, ListKernel.MAX_LISTED));
    return rule ->
        judged.containsKey(rule)
            ? of(judged.get(rule), sampleSize)
            : of(verifier, rule, sampleSize);
  }

  public static Assessment of(Hits hits, long sampleSize) {
    int[] rows = Arrays.copyOf(hits.first(), ListKernel.listable(hits.total(), sampleSize));
    return new Assessment(
        hits.total(),
        hits.total(),
        Arrays.stream(rows).boxed().toList(),
        new Listing(rows, rows, hits.total()));
  }

  /** A rule that holds costs one verification. */
  private static Assessment of(Verifier verifier, Constraint rule, long sampleSize) {
    // A row rule is here only if it does not fit the table, and then this fails.
    if (verifier.holds(rule)) {
      return NONE;
    }
    Plan plan = verifier.plan(rule);
    int[] asS = CountKernel.asS(plan);
    long[] blame = Verifier.blame(plan, asS);
    Bitmap involved = new Bitmap(blame.length);
    for (int row = 0; row < blame.length; row++) {
      if (blame[row] > 0) {
        involved.set(row);
      }
    }
    Listing sample = ListKernel.list(plan.restrict(involved, involved), asS, sampleSize);
    int[] suspects = Suspects.of(plan, involved).toArray();
    return new Assessment(
        involved.count(),
        suspects.length,
        Arrays.stream(suspects).limit(sampleSize).boxed().toList(),
        sample,
        Examples.of(plan, suspects, blame));
  }
}
