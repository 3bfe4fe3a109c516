package org.rapidash;

import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.rapidash.rulefile.RuleFile;

/** Rules with the settings to check them by: the content of a rule file. Immutable. */
public final class RuleSet {
  private final RuleFile file;
  private final List<Rule> rules;

  private RuleSet(RuleFile file) {
    this.file = file;
    rules = file.entries().stream().map(Rule::new).toList();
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
    List<RuleFile.Entry> entries = rules.stream().map(rule -> rule.entry).toList();
    var mode = nulls.internal();
    return new RuleSet(RapidashException.translating(() -> new RuleFile(entries, mode, tolerance)));
  }

  /**
   * Reads a file that Java or Python has saved, or a text file with one rule a line.
   *
   * @throws RapidashException if the file is unreadable, or holds a bad rule
   */
  public static RuleSet load(Path path) {
    Objects.requireNonNull(path, "path");
    return new RuleSet(RapidashException.translating(() -> RuleFile.read(path)));
  }

  /**
   * Writes JSON. A reader sees the old file or the new one, never a part.
   *
   * @throws RapidashException if the file cannot be written
   */
  public void save(Path path) {
    Objects.requireNonNull(path, "path");
    RapidashException.translating(
        () -> {
          file.write(path);
          return path;
        });
  }

  /** Returns the rules, in their order. */
  public List<Rule> rules() {
    return rules;
  }

  /** Returns what a missing value means to these rules. */
  public Nulls nulls() {
    return Nulls.valueOf(file.nulls().name());
  }

  /** Returns the share of rows that may be wrong. */
  public double tolerance() {
    return file.tolerance();
  }
}
