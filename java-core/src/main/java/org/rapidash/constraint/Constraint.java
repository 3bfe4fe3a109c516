package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A denial constraint: no two different rows may satisfy all its predicates. */
public final class Constraint {
  private final List<Predicate> predicates;

  // Computed on first use. A race only repeats the work.
  private String key;

  public Constraint(List<Predicate> predicates) {
    this.predicates = List.copyOf(predicates);
  }

  /**
   * Reads a rule in our form, or as another miner writes it.
   *
   * @throws org.rapidash.support.Failure if the text is no rule, or is beyond a limit
   */
  public static Constraint parse(String text) {
    return RuleParser.parse(text);
  }

  public List<Predicate> predicates() {
    return predicates;
  }

  /** The columns that the rule reads, each once, in order of appearance. */
  public List<String> columns() {
    Set<String> columns = new LinkedHashSet<>();
    for (Predicate predicate : predicates) {
      if (predicate.left() instanceof Operand.Cell cell) {
        columns.add(cell.column());
      }
      if (predicate.right() instanceof Operand.Cell cell) {
        columns.add(cell.column());
      }
    }
    return List.copyOf(columns);
  }

  /** Whether the rule mentions only one row, and so is judged row by row. */
  public boolean isRowRule() {
    return !(reads(Side.S) && reads(Side.T));
  }

  /** The same rule with s and t exchanged. */
  public Constraint swapped() {
    List<Predicate> swapped = new ArrayList<>();
    for (Predicate predicate : predicates) {
      swapped.add(predicate.swapped());
    }
    return new Constraint(swapped);
  }

  /**
   * A string that two rules share exactly when they differ only in the order of predicates, the
   * side that an operand stands on, the spelling of a number, or by swapping s and t.
   */
  public String key() {
    String known = key;
    if (known == null) {
      known = RuleText.key(this);
      key = known;
    }
    return known;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Constraint rule && key().equals(rule.key());
  }

  @Override
  public int hashCode() {
    return key().hashCode();
  }

  /** The text of the rule, which {@link #parse} reads back. */
  @Override
  public String toString() {
    return RuleText.of(predicates);
  }

  private boolean reads(Side side) {
    for (Predicate predicate : predicates) {
      if (predicate.reads(side)) {
        return true;
      }
    }
    return false;
  }
}
