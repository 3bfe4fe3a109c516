package org.rapidash.audit;

/**
 * How far a rule is believed.
 *
 * @param odds that a row which clearly breaks it has a wrong cell, and is no real exception
 * @param exceptionsRecur whether rows that break it in the same way are real
 */
record Credibility(double odds, boolean exceptionsRecur) {
  /** A rule that the user gave is true. */
  static final Credibility GIVEN = new Credibility(1e6, false);
}
