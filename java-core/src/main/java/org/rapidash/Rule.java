package org.rapidash;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.rapidash.constraint.words.Explanation;
import org.rapidash.rulefile.RuleFile;

/**
 * A denial constraint: no two different rows s and t may satisfy all its predicates. Immutable.
 *
 * <p>Two rules are equal when they differ only in the order of predicates, the side that an operand
 * stands on, or by swapping s and t. What discovery measured is no part of equality.
 */
public final class Rule {
  final RuleFile.Entry entry;

  Rule(RuleFile.Entry entry) {
    this.entry = entry;
  }

  /**
   * Reads a rule such as {@code not(s.zip == t.zip and s.state != t.state)}.
   *
   * @throws RapidashException if the text is no rule
   */
  public static Rule parse(String text) {
    Objects.requireNonNull(text, "text");
    var parsed =
        RapidashException.translating(() -> org.rapidash.constraint.parse.RuleParser.parse(text));
    return new Rule(new RuleFile.Entry(parsed, null, null, null));
  }

  /** Returns the columns that the rule reads, in order of appearance. */
  public List<String> columns() {
    return entry.rule().columns();
  }

  /** Returns one plain sentence, such as "Rows with the same zip have the same state." */
  public String explain() {
    return Explanation.of(entry.rule());
  }

  /** Returns whether the rule is more than a coincidence. Set by discovery. */
  public Optional<Boolean> meaningful() {
    return Optional.ofNullable(entry.meaningful());
  }

  /** Returns how many violations unrelated predicates would give. Set by discovery. */
  public Optional<Double> expectedViolations() {
    return Optional.ofNullable(entry.expectedViolations());
  }

  /** Returns how many rows must go for the rule to hold. Set by discovery. */
  public Optional<Long> exceptions() {
    return Optional.ofNullable(entry.exceptions());
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Rule rule && entry.rule().equals(rule.entry.rule());
  }

  @Override
  public int hashCode() {
    return entry.rule().hashCode();
  }

  /** Returns the rule's text, which {@link #parse} reads back. */
  @Override
  public String toString() {
    return entry.rule().toString();
  }
}
