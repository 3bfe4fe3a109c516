package org.rapidash;

import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.rapidash.constraint.CommonRules;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.sql.Sql;
import org.rapidash.constraint.words.Explanation;
import org.rapidash.constraint.words.Statement;
import org.rapidash.discover.Found;
import org.rapidash.discover.score.Score;
import org.rapidash.rulefile.RuleFile;

/**
 * A denial constraint: no two different rows s and t may satisfy all its predicates. Immutable.
 *
 * <p>Two rules are equal when they differ only in the order of predicates, the side that an operand
 * stands on, or by swapping s and t. Their names, tolerances and scores are no part of equality.
 */
public final class Rule {
  /** What a rule amounts to, in whichever equivalent form it is written. */
  public enum Kind {
    /** No two rows agree on some columns. */
    KEY,
    /** A column has one value. */
    CONSTANT,
    /** A column has no value. */
    EMPTY,
    /** Some columns determine another. */
    DEPENDENCY,
    /** One column rises or falls with another, perhaps within groups. */
    ORDER,
    /** A column rises or falls with the row's position, perhaps within groups. */
    SORTED,
    /** A condition on each single row. */
    ROW,
    /** Any other rule. */
    GENERAL
  }

  final RuleFile.Entry entry;

  Rule(RuleFile.Entry entry) {
    this.entry = entry;
  }

  static Rule of(Found found) {
    Score score = found.score();
    return new Rule(
        new RuleFile.Entry(
            found.rule(), score.meaningful(), score.expectedViolations(), found.exceptions()));
  }

  private static Rule unscored(Supplier<Constraint> rule) {
    return new Rule(new RuleFile.Entry(RapidashException.translating(rule)));
  }

  /**
   * Reads a statement such as {@code total == net + tax} or {@code zip -> state}, or a denial such
   * as {@code not(s.zip == t.zip and s.state != t.state)}.
   *
   * @throws RapidashException if the text is no rule
   */
  public static Rule parse(String text) {
    Objects.requireNonNull(text, "text");
    return unscored(() -> RuleParser.parse(text));
  }

  /** Returns the rule that no two rows agree on all these columns. */
  public static Rule unique(String... columns) {
    List<String> key = List.of(columns);
    return unscored(() -> CommonRules.unique(key));
  }

  /** Returns the rule that rows that agree on {@code columns} agree on {@code column}. */
  public static Rule determines(List<String> columns, String column) {
    List<String> given = List.copyOf(columns);
    Objects.requireNonNull(column, "column");
    return unscored(() -> CommonRules.determines(given, column));
  }

  /**
   * Returns the rule that, among rows that agree on {@code within}, a greater x never has a lower
   * y, or if {@code decreasing} a higher one.
   */
  public static Rule monotone(String x, String y, boolean decreasing, String... within) {
    List<String> groups = List.of(within);
    Objects.requireNonNull(x, "x");
    Objects.requireNonNull(y, "y");
    return unscored(() -> CommonRules.monotone(x, y, groups, decreasing));
  }

  /**
   * Returns the rule that, among rows that agree on {@code within}, no two intervals overlap. They
   * may touch.
   */
  public static Rule noOverlap(String start, String end, String... within) {
    List<String> groups = List.of(within);
    Objects.requireNonNull(start, "start");
    Objects.requireNonNull(end, "end");
    return unscored(() -> CommonRules.noOverlap(start, end, groups));
  }

  /** Returns the same rule under a name, which reports lead with. */
  public Rule withName(String name) {
    Objects.requireNonNull(name, "name");
    return new Rule(RapidashException.translating(() -> entry.withName(name)));
  }

  /** Returns the same rule with a share of rows that may break it, in place of its set's. */
  public Rule withTolerance(double share) {
    return new Rule(entry.withTolerance(RapidashException.requireTolerance(share)));
  }

  /** Returns the rule's name, if it was given one. */
  public Optional<String> name() {
    return Optional.ofNullable(entry.name());
  }

  /** Returns the rule's own tolerance, if it was given one. */
  public Optional<Double> tolerance() {
    return Optional.ofNullable(entry.tolerance());
  }

  /**
   * Returns the rule as what must be true, such as {@code price > 0}, if it has such a spelling.
   */
  public Optional<String> statement() {
    return Statement.of(constraint());
  }

  Constraint constraint() {
    return entry.rule();
  }

  /** Returns the text of each predicate. */
  public List<String> predicates() {
    return constraint().predicates().stream().map(Object::toString).toList();
  }

  /** Returns what the rule amounts to. */
  public Kind kind() {
    return Kind.valueOf(RuleKind.of(constraint()).name());
  }

  /** Returns a query for the violations in the named table, with names and constants quoted. */
  public String toSql(String table) {
    Objects.requireNonNull(table, "table");
    return RapidashException.translating(() -> Sql.violations(constraint(), table));
  }

  /** Returns the columns that the rule reads, in order of appearance. */
  public List<String> columns() {
    return constraint().columns();
  }

  /** Returns one plain sentence, such as "Rows with the same zip have the same state." */
  public String explain() {
    return Explanation.of(constraint());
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
    return other instanceof Rule rule && constraint().equals(rule.constraint());
  }

  @Override
  public int hashCode() {
    return constraint().hashCode();
  }

  /** Returns the rule's text, which {@link #parse} reads back. */
  @Override
  public String toString() {
    return constraint().toString();
  }
}
