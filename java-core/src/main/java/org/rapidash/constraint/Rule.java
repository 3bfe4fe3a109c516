package org.rapidash.constraint;

import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** A denial constraint: no two different rows may satisfy all its predicates. */
public final class Rule {
  private final List<Predicate> predicates;

  public Rule(List<Predicate> predicates) {
    this.predicates = List.copyOf(predicates);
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

  private boolean reads(Side side) {
    return predicates.stream().anyMatch(predicate -> predicate.reads(side));
  }
}
