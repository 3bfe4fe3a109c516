package org.rapidash;

import java.util.List;
import java.util.Optional;
import org.rapidash.verify.Assessment;

/**
 * One rule's part of a {@link Report}. A rule that does not fit the table has an {@link #error},
 * has not passed, and counts nothing. Immutable.
 */
public final class Finding {
  private final Rule rule;
  private final boolean passed;
  final Assessment assessment;
  private final long checked;
  private final Optional<String> error;

  Finding(Rule rule, boolean passed, Assessment assessment, long checked, Optional<String> error) {
    this.rule = rule;
    this.passed = passed;
    this.assessment = assessment;
    this.checked = checked;
    this.error = error;
  }

  /** Returns the rule that was checked. */
  public Rule rule() {
    return rule;
  }

  /** Returns whether the tolerance allows the rule's {@link #exceptions}. */
  public boolean passed() {
    return passed;
  }

  /** Returns the first violations, and their total. */
  public Violations violations() {
    return new Violations(assessment.sample());
  }

  /** Returns how many rows take part in a violation. */
  public long rows() {
    return assessment.rows();
  }

  /** Returns how many rows must go for the rule to hold: those of {@link Table#suspects}. */
  public long exceptions() {
    return assessment.exceptions();
  }

  /** Returns the first of those rows. */
  public List<Integer> suspects() {
    return assessment.firstSuspects();
  }

  /** Returns how many rows had the values that the rule needs. With none, it passes. */
  public long checked() {
    return checked;
  }

  /** Returns why the rule does not fit the table, as when it names an unknown column. */
  public Optional<String> error() {
    return error;
  }

  @Override
  public String toString() {
    String counts =
        checked == 0
            ? "no row had the values that it needs"
            : "violations " + violations().total() + ", exceptions " + exceptions();
    String name = rule.name().map(given -> given + ": ").orElse("");
    return name + (passed ? "passed " : "failed ") + rule + ": " + error.orElse(counts);
  }
}
