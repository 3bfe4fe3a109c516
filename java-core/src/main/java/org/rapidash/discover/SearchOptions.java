package org.rapidash.discover;

import java.util.List;
import java.util.Set;
import org.rapidash.constraint.NullMode;

/**
 * What a search looks for.
 *
 * @param maxPredicates {@link #UNBOUNDED} for no bound
 */
public record SearchOptions(
    List<String> columns,
    int maxPredicates,
    List<String> unordered,
    boolean crossColumn,
    boolean rowRules,
    boolean rowOrder,
    NullMode nulls,
    double tolerance,
    Set<Extra> extras) {
  public static final int UNBOUNDED = Integer.MAX_VALUE;

  /** Kinds of rule that the lattice does not have. */
  public enum Extra {
    FORMULAS,
    CONDITIONS,
    COLUMN_RULES
  }

  public SearchOptions withoutExtras() {
    return new SearchOptions(
        columns,
        maxPredicates,
        unordered,
        crossColumn,
        rowRules,
        rowOrder,
        nulls,
        tolerance,
        Set.of());
  }
}
