package org.rapidash.discover.score;

/** How many violations chance would give a rule, and whether that is too many for luck. */
public record Score(double expectedViolations, boolean meaningful) {
  /** Luck leaves out this many expected violations once in a thousand tries. */
  private static final double LEAST_THRESHOLD = 7;

  /** Keeps the chance that any of a level's candidates passes by luck near one in twenty. */
  private static final double MARGIN = 3;

  /** With a tolerance, a rule may have this share of the violations that chance would give it. */
  static final double TOLERATED_SHARE = 0.25;

  /** The independent violations that a rule must be spared, if it is one of e^x candidates. */
  static double threshold(double logCandidates) {
    return Math.max(LEAST_THRESHOLD, logCandidates + MARGIN);
  }

  /** A key, a constant or an empty column: a fact, if enough rows show it. */
  public static Score ofFact(long rows) {
    return new Score(0, rows > LEAST_THRESHOLD);
  }
}
