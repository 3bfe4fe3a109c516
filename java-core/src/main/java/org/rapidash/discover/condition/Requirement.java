package org.rapidash.discover.condition;

import org.rapidash.constraint.Constraint;
import org.rapidash.discover.propose.Leniency;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.sample.Sample;

/**
 * What a condition must show in a sample.
 *
 * @param fewest the violations that chance would give it
 * @param tolerated the share of those that it may have
 * @param sureFrom with fewer, it may have a smaller share
 */
record Requirement(int rows, double fewest, double tolerated, double sureFrom) {
  /** Luck alone needs half of this. The rest keeps out holes that are mere tendencies. */
  private static final double FEWEST_EXPECTED = 25;

  private static final double TOLERATED = 0.025;

  /** Below this, one exception says more of a tendency than of a slip. */
  private static final double SURE_FROM = 200;

  /** More columns than this offer more tendencies that happen to have no exception. */
  private static final double FEW_COLUMNS = 25;

  /** A law keeps the rows on one of its sides away from at least this share of the others. */
  private static final double NARROWEST = 0.15;

  static Requirement of(Sample sample, Leniency leniency) {
    // In a small table the rows that were held back count too, since the rule must hold on them.
    double scale = sample.isSparse() ? 1 : sample.scale();
    double crowding = Math.sqrt(Math.max(1, sample.names().size() / FEW_COLUMNS));
    return new Requirement(
        sample.rows(), crowding * FEWEST_EXPECTED / scale, leniency.share(TOLERATED), SURE_FROM);
  }

  /** For a table with so few conditions that one with exceptions is hardly a tendency. */
  Requirement relaxed() {
    return new Requirement(rows, fewest, Math.min(0.25, 2 * tolerated), fewest);
  }

  boolean tolerates(int exceptions, double expected) {
    return exceptions <= allowed(expected);
  }

  private double allowed(double expected) {
    return tolerated * expected * Math.min(1, expected / sureFrom);
  }

  /** Whether two sets of rows that never meet are more than thin tails. */
  boolean isWide(int first, int second, int among) {
    return Math.max(first, second) >= NARROWEST * among;
  }

  Proposal propose(Constraint rule, Proposal.Form form, int support, double expected) {
    return new Proposal(
        rule, form, (double) support / rows, expected / rows, allowed(expected) / rows);
  }
}
