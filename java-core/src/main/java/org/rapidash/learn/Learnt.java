package org.rapidash.learn;

import java.util.Locale;
import org.rapidash.discover.propose.Proposal;
import org.rapidash.discover.propose.Referee;
import org.rapidash.discover.sample.RoundNumbers;

/**
 * A rule that is worth keeping.
 *
 * @param expected the rows that would break it by chance
 * @param tolerance what a further batch of such data should pass with
 * @param evidence a few words on what bears it out
 */
public record Learnt(
    Proposal proposal, long exceptions, double expected, double tolerance, String evidence) {

  /** The rarest of exceptions turn up in one batch in this many, of whatever size. */
  private static final double ODDS = 50;

  /** A rule that {@code mayHaveExceptions} gets room for some, though this table shows none. */
  public static Learnt of(
      Referee.Upheld upheld, long rows, boolean mayHaveExceptions, double mostTolerance) {
    Proposal proposal = upheld.proposal();
    long exceptions = upheld.exceptions();
    return new Learnt(
        proposal,
        exceptions,
        proposal.expected() * rows,
        Math.min(
            mostTolerance,
            tolerance(Math.max((double) exceptions, mayHaveExceptions ? 0.5 : 0), rows)),
        evidence(proposal, exceptions, rows));
  }

  /**
   * An exact rule stays exact. Otherwise the tolerance covers the luck of a batch of the same size,
   * and of a small one, in which a single exception is a larger share.
   */
  private static double tolerance(double exceptions, long rows) {
    if (exceptions == 0) {
      return 0;
    }
    double rate = exceptions / rows;
    double sameSize = (exceptions + 3 * Math.sqrt(2.0 * exceptions) + 2) / rows;
    double small = Math.min(ODDS * rate, 2 * rate + 0.005);
    return Math.min(0.9, RoundNumbers.up(Math.max(sameSize, small), 2).doubleValue());
  }

  private static String evidence(Proposal proposal, long exceptions, long rows) {
    String outcome = exceptions == 0 ? "no exception" : counted(exceptions, "exception");
    String among =
        proposal.support() > 0.995
            ? counted(rows, "row")
            : "about " + counted(rounded(proposal.support() * rows), "row");
    boolean needsComparison =
        switch (proposal.form()) {
          case COLUMN, FORMULA, ORDER -> false;
          case KEY -> proposal.rule().columns().size() > 1;
          default -> true;
        };
    return outcome
        + " in "
        + among
        + (needsComparison
            ? String.format(Locale.ROOT, "; by chance %,d", rounded(proposal.expected() * rows))
            : "");
  }

  /** To two digits, since it comes from a sample. */
  private static long rounded(double count) {
    long unit = (long) Math.pow(10, Math.max(0, Math.floor(Math.log10(Math.max(1, count))) - 1));
    return Math.round(count / unit) * unit;
  }

  private static String counted(long count, String noun) {
    return String.format(Locale.ROOT, "%,d %s%s", count, noun, count == 1 ? "" : "s");
  }
}
