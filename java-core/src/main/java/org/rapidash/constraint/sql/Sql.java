package org.rapidash.constraint.sql;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.Side;
import org.rapidash.support.Failure;

/**
 * Writes the SQL query for a rule's violations.
 *
 * <p>SQL has no portable row identity, and identical rows are still different rows. So the query
 * numbers the rows, and materialises the result so that s and t see the same numbering.
 */
public final class Sql {
  private final Constraint rule;
  private final List<String> columns;
  private final String position;
  private final SqlStyle spelling;

  private Sql(Constraint rule, SqlStyle spelling) {
    this.spelling = spelling;
    this.rule = rule;
    columns = new ArrayList<>(rule.columns());
    columns.remove(Operand.ROW_POSITION);
    position = quote(alias(Operand.ROW_POSITION));
  }

  /**
   * A query with one result row for each violation: the positions {@code s} and {@code t}, then the
   * values that the rule reads. Missing values are skipped. {@code table} is one identifier.
   */
  public static String violations(Constraint rule, String table, SqlStyle spelling) {
    return requireNoNul(new Sql(rule, spelling).query(table));
  }

  /** In DuckDB's spelling. */
  public static String violations(Constraint rule, String table) {
    return violations(rule, table, SqlStyle.DUCKDB);
  }

  static String requireNoNul(String query) {
    if (query.indexOf('\0') >= 0) {
      throw Failure.constraint(
          "SQL cannot spell a NUL character. Remove it from the name or string.");
    }
    return query;
  }

  private String query(String table) {
    String numbered = quote(unusedName("numbered", List.of(table)));
    List<String> read = new ArrayList<>(List.of("ROW_NUMBER() OVER () - 1 AS " + position));
    for (String column : columns) {
      // SQLite takes an unknown quoted name for a string, unless it is qualified.
      String source = "r." + quote(column);
      read.add(alias(column).equals(column) ? source : source + " AS " + quote(alias(column)));
    }
    SqlConditions writer = spelling.conditions(this::cell);
    List<String> conditions = new ArrayList<>();
    for (Predicate predicate : rule.predicates()) {
      conditions.add(writer.of(predicate));
    }
    String s = "s";
    String t = "t";
    String from = numbered + " AS s, " + numbered + " AS t";
    if (rule.isRowRule()) {
      s = rule.predicates().get(0).reads(Side.S) ? "s" : "t";
      t = s;
      from = numbered + " AS " + s;
    } else {
      conditions.add("s." + position + " <> t." + position);
    }
    List<String> selected = new ArrayList<>();
    selected.add(s + "." + position + " AS \"s\"");
    selected.add(t + "." + position + " AS \"t\"");
    selected.addAll(values());
    return String.join(
        "\n",
        "WITH " + numbered + " AS MATERIALIZED (",
        "  SELECT " + String.join(", ", read) + " FROM " + quote(table) + " AS r",
        ")",
        "SELECT " + String.join(", ", selected),
        "FROM " + from,
        "WHERE " + String.join(" AND ", conditions),
        "ORDER BY 1, 2");
  }

  private List<String> values() {
    List<String> values = new ArrayList<>();
    for (String column : columns) {
      for (Side side : Side.values()) {
        Operand.Cell cell = new Operand.Cell(side, column);
        if (reads(cell)) {
          values.add(cell(cell) + " AS " + quote(prefix(side) + column));
        }
      }
    }
    return values;
  }

  private boolean reads(Operand.Cell cell) {
    for (Predicate predicate : rule.predicates()) {
      if (predicate.cells().contains(cell)) {
        return true;
      }
    }
    return false;
  }

  private String cell(Operand.Cell cell) {
    return prefix(cell.side()) + quote(alias(cell.column()));
  }

  /** A column's name among the numbered rows. SQLite lets no subquery name one true or false. */
  private String alias(String column) {
    boolean reserved =
        column.equals(Operand.ROW_POSITION) || isTaken(column, List.of("true", "false"));
    return reserved ? unusedName(column, columns) : column;
  }

  private static String prefix(Side side) {
    return side == Side.S ? "s." : "t.";
  }

  private static String unusedName(String wanted, List<String> taken) {
    String name = wanted;
    while (isTaken(name, taken)) {
      name += "_";
    }
    return name;
  }

  /** DuckDB and SQLite ignore the case of a name even when it is quoted. */
  private static boolean isTaken(String name, List<String> taken) {
    for (String other : taken) {
      if (other.equalsIgnoreCase(name)) {
        return true;
      }
    }
    return false;
  }

  static String quote(String name) {
    return RuleText.quote(name, "\"");
  }
}
