package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.List;

/**
 * What a rule asks of each row and of the pair, worked out with no data. The engine binds it to a
 * table, Spark routes rows by it, and the wording starts from it. Each list keeps the rule's order.
 *
 * @param sFilters the predicates that read only row s
 * @param tFilters those that read only row t
 * @param joins those that read both
 */
public record Analysis(List<Predicate> sFilters, List<Predicate> tFilters, List<Join> joins) {
  static Analysis of(List<Predicate> predicates) {
    List<Predicate> sFilters = new ArrayList<>();
    List<Predicate> tFilters = new ArrayList<>();
    List<Join> joins = new ArrayList<>();
    for (Predicate predicate : predicates) {
      if (predicate.crossesRows()) {
        joins.add(Join.of((Predicate.Compare) predicate));
      } else {
        (predicate.reads(Side.T) ? tFilters : sFilters).add(predicate);
      }
    }
    return new Analysis(List.copyOf(sFilters), List.copyOf(tFilters), List.copyOf(joins));
  }

  /** Whether the rule mentions only one row, and so is judged row by row. */
  public boolean isRowRule() {
    return joins.isEmpty() && (sFilters.isEmpty() || tFilters.isEmpty());
  }
}
