package org.rapidash.audit;

import java.util.Arrays;
import java.util.List;
import java.util.function.IntToDoubleFunction;

/**
 * The weight of each row's vote where several reporters describe the same things. Bad reporters
 * copy each other and can outnumber the good, so each is weighed by how often it leaves a gap or is
 * outvoted, and the votes are counted again.
 */
final class Trust {
  private static final int ROUNDS = 5;
  private static final double LEAST_WEIGHT = 0.03;

  private Trust() {}

  static IntToDoubleFunction weights(String reporter, List<GroupShape> dependencies, Draft draft) {
    int[] reporters = draft.codes(reporter);
    double[] weights = new double[draft.domain(reporter).missing() + 1];
    Arrays.fill(weights, 1);
    IntToDoubleFunction byRow = row -> weights[reporters[row]];
    for (int round = 0; round < ROUNDS; round++) {
      double[] wrong = new double[weights.length];
      for (GroupShape shape : dependencies) {
        String subject = shape.subject().orElseThrow();
        // At first only gaps count, since the majority may be the one that is wrong.
        Votes votes = round == 0 ? null : new Votes(shape, Credibility.GIVEN, byRow, draft);
        for (int row = 0; row < reporters.length; row++) {
          double odds = votes == null ? 0.1 : votes.opinion(row).odds();
          boolean isGap = draft.codes(subject)[row] == draft.domain(subject).missing();
          wrong[reporters[row]] += isGap ? 1 : odds / (1 + odds);
        }
      }
      for (int code = 0; code < weights.length; code++) {
        double cells = (double) dependencies.size() * draft.domain(reporter).feature.count(code);
        double rate = (wrong[code] + 1) / (cells + 2);
        weights[code] = Math.max(LEAST_WEIGHT, Math.log((1 - rate) / rate));
      }
    }
    return byRow;
  }
}
