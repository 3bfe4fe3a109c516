package org.rapidash.constraint.sql;

import java.util.function.Function;
import org.rapidash.constraint.Operand;

/** How a query spells what it computes. What computes nothing is standard SQL in both. */
public enum SqlStyle {
  /** DuckDB runs it as it is. */
  DUCKDB,
  /** For the client to translate: see {@link PortableOperands}. */
  PORTABLE;

  SqlConditions conditions(Function<Operand.Cell, String> cells) {
    return this == DUCKDB ? new DuckDbConditions(cells) : new PortableConditions(cells);
  }
}
