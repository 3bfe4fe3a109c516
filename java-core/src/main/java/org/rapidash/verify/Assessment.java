package org.rapidash.verify;

import java.util.Arrays;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.verify.solve.Listing;

/**
 * All that a report says about one rule.
 *
 * @param rows how many rows take part in a violation
 * @param exceptions how many suspects there are
 * @param firstSuspects the first of them
 * @param sample the first violations, and their total
 */
public record Assessment(long rows, long exceptions, List<Integer> firstSuspects, Listing sample) {
  /** Nothing to report. */
  public static final Assessment NONE =
      new Assessment(0, 0, List.of(), new Listing(new int[0], new int[0], 0));

  /** A rule that holds costs one verification. Rules on one table share codes and partitions. */
  public static Assessment of(Verifier verifier, Constraint rule, long sampleSize) {
    Listing sample = verifier.list(rule, sampleSize);
    if (sample.total == 0) {
      return NONE;
    }
    long rows = Arrays.stream(verifier.blame(rule)).filter(count -> count > 0).count();
    int[] suspects = verifier.suspects(rule);
    return new Assessment(
        rows, suspects.length, Arrays.stream(suspects).limit(sampleSize).boxed().toList(), sample);
  }
}
