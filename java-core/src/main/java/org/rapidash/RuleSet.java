package org.rapidash;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.implication.Cover;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Execution;

/** Rules with the settings to check them by: the content of a rule file. Immutable. */
public final class RuleSet {
  private final List<Rule> rules;
  private final Nulls nulls;
  private final double tolerance;

  private RuleSet(List<Rule> rules, Nulls nulls, double tolerance) {
    this.rules = List.copyOf(rules);
    this.nulls = Objects.requireNonNull(nulls, "nulls");
    this.tolerance = RapidashException.requireTolerance(tolerance);
  }

  /** Returns the rules with {@link Nulls#SKIP} and no tolerance. */
  public static RuleSet of(List<Rule> rules) {
    return of(rules, Nulls.SKIP, 0);
  }

  /**
   * Returns the rules with these settings.
   *
   * @param tolerance the share of rows that may be wrong, from 0 to below 1
   */
  public static RuleSet of(List<Rule> rules, Nulls nulls, double tolerance) {
    return new RuleSet(rules, nulls, tolerance);
  }

  /**
   * Reads a file that Java or Python has saved, or a text file with one rule a line.
   *
   * @throws RapidashException if the file is unreadable, or holds a bad rule
   */
  public static RuleSet load(Path path) {
    Objects.requireNonNull(path, "path");
    RuleFile file = RapidashException.translating(() -> RuleFile.read(path));
    List<Rule> rules = file.entries().stream().map(Rule::new).toList();
    return new RuleSet(rules, Nulls.valueOf(file.nulls().name()), file.tolerance());
  }

  /**
   * Writes JSON. A reader sees the old file or the new one, never a part.
   *
   * @throws RapidashException if the file cannot be written
   */
  public void save(Path path) {
    Objects.requireNonNull(path, "path");
    List<RuleFile.Entry> entries = rules.stream().map(rule -> rule.entry).toList();
    RapidashException.translating(
        () -> {
          new RuleFile(entries, nulls.internal(), tolerance).write(path);
          return path;
        });
  }

  /** Returns the rules, in their order. */
  public List<Rule> rules() {
    return rules;
  }

  /** Returns what a missing value means to these rules. */
  public Nulls nulls() {
    return nulls;
  }

  /** Returns the share of rows that may be wrong. */
  public double tolerance() {
    return tolerance;
  }

  /** Returns the set without the rules that discovery found to be coincidences. */
  public RuleSet meaningful() {
    return with(rules.stream().filter(rule -> rule.meaningful().orElse(true)).toList());
  }

  /** Returns the set without each rule that the remaining ones imply, on any table. */
  public RuleSet cover() {
    List<Constraint> all = rules.stream().map(Rule::constraint).toList();
    Execution execution = Execution.interruptible(1);
    Set<Constraint> cover =
        new HashSet<>(
            RapidashException.translating(() -> Cover.of(all, nulls.internal(), execution::check)));
    List<Rule> kept = new ArrayList<>();
    for (Rule rule : rules) {
      if (cover.remove(rule.constraint())) {
        kept.add(rule);
      }
    }
    return with(kept);
  }

  private RuleSet with(List<Rule> others) {
    return new RuleSet(others, nulls, tolerance);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof RuleSet set
        && rules.equals(set.rules)
        && nulls == set.nulls
        && Double.compare(tolerance, set.tolerance) == 0;
  }

  @Override
  public int hashCode() {
    return Objects.hash(rules, nulls, tolerance);
  }

  @Override
  public String toString() {
    return rules.toString();
  }
}
