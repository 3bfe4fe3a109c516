package org.rapidash.discover.propose;

import java.util.List;
import java.util.function.Function;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Predicate;
import org.rapidash.discover.sample.Sample;

/**
 * A rule that a sample suggests, with its evidence as shares of the rows.
 *
 * @param support the rows that it speaks of
 * @param expected the rows that would break it by chance
 * @param tolerated the rows that may break it before it is a mere tendency
 * @param refit fits its constants again, to a sample that has the rows which broke it
 */
public record Proposal(
    Constraint rule,
    Form form,
    double support,
    double expected,
    double tolerated,
    Function<Sample, List<Proposal>> refit) {

  /** What was looked for. Of two rules that say the same, one of an earlier form reads better. */
  public enum Form {
    FORMULA,
    /** One of the ranges of a number that together decide another column. */
    BAND,
    KEY,
    DEPENDENCY,
    ORDER,
    /** Indicators of which a row has at most one. */
    EXCLUSION,
    CONDITION,
    /** Two columns of a row, as in {@code a <= b}. */
    COMPARISON,
    /** A limit on the difference of two columns. */
    OFFSET,
    CONDITIONAL_KEY,
    CONDITIONAL_DEPENDENCY,
    COLUMN
  }

  public Proposal(Constraint rule, Form form, double support, double expected, double tolerated) {
    this(rule, form, support, expected, tolerated, sample -> List.of());
  }

  /** Whether it is a formula that holds only within rounding. */
  public boolean hasMargin() {
    return rule.predicates().get(0) instanceof Predicate.Compare test && test.within() != null;
  }

  /** For each row, the logarithm of the odds that all the rows it speaks of obey it by luck. */
  public double strength() {
    return -support * Math.log(Math.max(1e-3, 1 - expected / support));
  }

  public Proposal withRefit(Function<Sample, List<Proposal>> other) {
    return new Proposal(rule, form, support, expected, tolerated, other);
  }

  public Proposal toleratingAtLeast(double share) {
    return new Proposal(rule, form, support, expected, Math.max(tolerated, share), refit);
  }

  public Proposal withRule(Constraint other) {
    return new Proposal(other, form, support, expected, tolerated, refit);
  }
}
