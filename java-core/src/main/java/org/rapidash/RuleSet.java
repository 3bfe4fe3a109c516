package org.rapidash;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.implication.Cover;
import org.rapidash.rulefile.RuleFile;
import org.rapidash.support.Execution;

/** Rules with the settings to check them by: the content of a rule file. Immutable. */
public final class RuleSet {
  private final List<Rule> rules;
  private final Nulls nulls;
  private final double tolerance;
  private final long minRows;

  private RuleSet(List<Rule> rules, Nulls nulls, double tolerance, long minRows) {
    this.rules = List.copyOf(rules);
    this.nulls = Objects.requireNonNull(nulls, "nulls");
    this.tolerance = RapidashException.requireTolerance(tolerance);
    RapidashException.require(minRows >= 0, "minRows must be at least 0", minRows);
    this.minRows = minRows;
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
    return new RuleSet(rules, nulls, tolerance, 0);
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
    return new RuleSet(rules, Nulls.valueOf(file.nulls().name()), file.tolerance(), file.minRows());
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
          new RuleFile(entries, nulls.internal(), tolerance, minRows).write(path);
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

  /** Returns the fewest rows that a table must have to pass a check. */
  public long minRows() {
    return minRows;
  }

  /** Returns the same set, which a table with fewer rows than this fails. */
  public RuleSet withMinRows(long count) {
    return new RuleSet(rules, nulls, tolerance, count);
  }

  /** The rule's own tolerance, or else the set's. */
  double toleranceOf(Rule rule) {
    return rule.tolerance().orElse(tolerance);
  }

  /**
   * Returns the set with these rules at its end, and its settings unchanged. A rule that it has
   * already stays in its place, and takes the name and the tolerance that the new one has.
   */
  public RuleSet plus(List<Rule> others) {
    List<Rule> all = new ArrayList<>(rules);
    Map<Rule, Integer> places = new HashMap<>();
    for (int i = 0; i < all.size(); i++) {
      places.putIfAbsent(all.get(i), i);
    }
    for (Rule other : others) {
      Integer place = places.putIfAbsent(Objects.requireNonNull(other, "rule"), all.size());
      if (place == null) {
        all.add(other);
      } else {
        Rule named = other.name().map(all.get(place)::withName).orElse(all.get(place));
        all.set(place, other.tolerance().map(named::withTolerance).orElse(named));
      }
    }
    return with(all);
  }

  /**
   * As {@link #plus(List)}. Each rule keeps the tolerance that it has in the other set.
   *
   * @throws RapidashException if the sets differ in {@link #nulls}
   */
  public RuleSet plus(RuleSet other) {
    requireSameNulls(other);
    if (other.tolerance == tolerance) {
      return plus(other.rules);
    }
    return plus(
        other.rules.stream().map(rule -> rule.withTolerance(other.toleranceOf(rule))).toList());
  }

  /** Returns the set without these rules, whatever their names and tolerances. */
  public RuleSet minus(List<Rule> others) {
    Set<Rule> unwanted = Set.copyOf(others);
    return filter(rule -> !unwanted.contains(rule));
  }

  /**
   * As {@link #minus(List)}.
   *
   * @throws RapidashException if the sets differ in {@link #nulls}
   */
  public RuleSet minus(RuleSet other) {
    requireSameNulls(other);
    return minus(other.rules);
  }

  private void requireSameNulls(RuleSet other) {
    if (other.nulls != nulls) {
      throw new RapidashException(
          RapidashException.Kind.OPTION,
          "the rule sets differ in nulls, so their rules mean different things. Check them apart,"
              + " or make one anew with the other's nulls.");
    }
  }

  /** Returns the rules that pass a test, with the same settings. */
  public RuleSet filter(Predicate<? super Rule> test) {
    return with(rules.stream().filter(test).toList());
  }

  /** Returns the first rule of this name. */
  public Optional<Rule> named(String name) {
    Optional<String> wanted = Optional.of(name);
    return rules.stream().filter(rule -> rule.name().equals(wanted)).findFirst();
  }

  /** Returns the set without the rules that discovery found to be coincidences. */
  public RuleSet meaningful() {
    return filter(rule -> rule.meaningful().orElse(true));
  }

  /**
   * Returns the set without each rule that the remaining ones imply, on any table. Only rules with
   * one tolerance stand for each other.
   */
  public RuleSet cover() {
    Execution execution = Execution.interruptible(1);
    Map<Double, List<Constraint>> byTolerance = new HashMap<>();
    for (Rule rule : rules) {
      byTolerance.computeIfAbsent(toleranceOf(rule), t -> new ArrayList<>()).add(rule.constraint());
    }
    Map<Double, Set<Constraint>> covers = new HashMap<>();
    byTolerance.forEach(
        (share, alike) ->
            covers.put(
                share,
                new HashSet<>(
                    RapidashException.translating(
                        () -> Cover.of(alike, nulls.internal(), execution::check)))));
    List<Rule> kept = new ArrayList<>();
    for (Rule rule : rules) {
      if (covers.get(toleranceOf(rule)).remove(rule.constraint())) {
        kept.add(rule);
      }
    }
    return with(kept);
  }

  private RuleSet with(List<Rule> others) {
    return new RuleSet(others, nulls, tolerance, minRows);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof RuleSet set
        && rules.equals(set.rules)
        && nulls == set.nulls
        && Double.compare(tolerance, set.tolerance) == 0
        && minRows == set.minRows;
  }

  @Override
  public int hashCode() {
    return Objects.hash(rules, nulls, tolerance, minRows);
  }

  @Override
  public String toString() {
    return rules.toString();
  }
}
