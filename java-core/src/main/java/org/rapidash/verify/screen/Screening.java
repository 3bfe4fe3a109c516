package org.rapidash.verify.screen;

/** What a screen makes of a rule. */
public sealed interface Screening {
  /** An outcome that names no rows. */
  enum Plain implements Screening {
    /** The rule holds. */
    CLEARED,
    /** No screen fits the rule. */
    UNSCREENED
  }

  /** These few rows very likely hold a violation. If they do not, the rule is still open. */
  @SuppressWarnings("ArrayRecordComponent")
  record Doubt(int[] rows) implements Screening {}
}
