package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.rapidash.support.Failure;

/** A denial constraint: no two different rows may satisfy all its predicates. */
public final class Constraint {
  public static final int MAX_PREDICATES = 64;

  private final List<Predicate> predicates;

  // Computed on first use. A race only repeats the work.
  private String key;
  private Analysis analysis;
  private List<String> columns;

  public Constraint(List<Predicate> predicates) {
    this.predicates = Predicate.flat(predicates, Predicate.All.class);
  }

  /** The rule that a row breaks where this statement is false. */
  public static Constraint stating(Predicate statement) {
    return new Constraint(List.of(statement.negated()));
  }

  /** Refuses more predicates than a rule from a user may have. */
  public static void requireFewPredicates(int count) {
    if (count > MAX_PREDICATES) {
      throw Failure.limit("a rule may have at most " + MAX_PREDICATES + " predicates. Use fewer.");
    }
  }

  /** None is a {@link Predicate.All}. */
  public List<Predicate> predicates() {
    return predicates;
  }

  /** The columns that the rule reads, each once, in order of appearance. */
  public List<String> columns() {
    List<String> known = columns;
    if (known == null) {
      Set<String> read = new LinkedHashSet<>();
      for (Predicate predicate : predicates) {
        for (Operand.Cell cell : predicate.cells()) {
          read.add(cell.column());
        }
      }
      known = List.copyOf(read);
      columns = known;
    }
    return known;
  }

  /** Whether the rule mentions only one row, and so is judged row by row. */
  public boolean isRowRule() {
    return analysis().isRowRule();
  }

  public Analysis analysis() {
    Analysis known = analysis;
    if (known == null) {
      known = Analysis.of(predicates);
      analysis = known;
    }
    return known;
  }

  /** Whether it only compares cells and literals as they are, and tests cells for a value. */
  public boolean isPlain() {
    for (Predicate predicate : predicates) {
      if (!(predicate instanceof Predicate.Compare comparison && comparison.isPlain())
          && !(predicate instanceof Predicate.IsNull test && !test.operand().isComputed())) {
        return false;
      }
    }
    return true;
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
   * A string that two rules share exactly when they differ only in the order of predicates or of a
   * list, the side that an operand stands on, the spelling of a number, or by swapping s and t.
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

  /** The text of the rule, as {@code not(...)}, which parses back. */
  @Override
  public String toString() {
    return RuleText.OPENING + RuleText.DENIAL.join(predicates, RuleText.CONJUNCTION) + ")";
  }
}
