package org.rapidash;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Tolerance;
import org.rapidash.support.Failure;
import org.rapidash.verify.Assessment;

/** What {@link Table#check} found. Immutable. */
public final class Report {
  private final RuleSet rules;
  private final long rows;
  private final List<Finding> findings;

  /**
   * Decides which rules pass, wherever their rows are counted: on this machine or on Spark.
   *
   * @param countChecked the rows that have the values that a fitting rule needs
   */
  Report(
      RuleSet rules,
      long rows,
      Function<Constraint, Assessment> assess,
      ToLongFunction<Constraint> countChecked) {
    this.rules = rules;
    this.rows = rows;
    List<Finding> found = new ArrayList<>();
    for (Rule rule : rules.rules()) {
      long allowed = Tolerance.allowedRows(rules.toleranceOf(rule), rows);
      try {
        Assessment counts = assess.apply(rule.constraint());
        long checked = countChecked.applyAsLong(rule.constraint());
        found.add(
            new Finding(rule, counts.exceptions() <= allowed, counts, checked, Optional.empty()));
      } catch (Failure failure) {
        // A rule that does not fit the table fails on its own, without hiding the others.
        if (failure.kind() != Failure.Kind.CONSTRAINT) {
          throw failure;
        }
        found.add(new Finding(rule, false, Assessment.NONE, 0, Optional.of(failure.getMessage())));
      }
    }
    findings = List.copyOf(found);
  }

  /** Returns whether the table has enough rows, and every rule passed. */
  public boolean passed() {
    return hasEnoughRows() && findings.stream().allMatch(Finding::passed);
  }

  /** Returns whether the table has the rules' {@link RuleSet#minRows}. */
  public boolean hasEnoughRows() {
    return rows >= rules.minRows();
  }

  /** Returns a finding for each rule, in the rules' order. */
  public List<Finding> findings() {
    return findings;
  }

  /** Returns the rules, with the settings that they were checked by. */
  public RuleSet rules() {
    return rules;
  }

  /** Returns the number of rows in the table. */
  public long rows() {
    return rows;
  }

  /** Returns a line for each rule. */
  @Override
  public String toString() {
    String shortfall = "failed: " + rows + " rows, where " + rules.minRows() + " are needed\n";
    return (hasEnoughRows() ? "" : shortfall)
        + findings.stream().map(Finding::toString).collect(Collectors.joining("\n"));
  }
}
