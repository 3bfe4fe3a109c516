package org.rapidash.constraint.sql;

import java.math.BigDecimal;
import java.math.RoundingMode;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.rapidash.constraint.Analysis;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.PairPattern;
import org.rapidash.constraint.PairPattern.Trend;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.Side;

/**
 * Writes a query that has no result where a rule passes, and else the rows that would have to go.
 *
 * <p>The query is a chain of steps, each of which reads the one before. The rule's columns are c0,
 * c1, ... in them, so that no name of the user's can meet one of the query's own.
 */
public final class SuspectsQuery {
  /** A finer share is less than one row of any table. */
  private static final int TOLERANCE_PLACES = 18;

  private final Constraint rule;
  private final NullMode nulls;
  private final SqlStyle spelling;
  private final List<String> columns;
  private final List<String> steps = new ArrayList<>();
  private String lastStep;

  private SuspectsQuery(Constraint rule, NullMode nulls, SqlStyle spelling) {
    this.rule = rule;
    this.nulls = nulls;
    this.spelling = spelling;
    columns = rule.columns();
  }

  /** {@code table} is one identifier. */
  public static String of(
      Constraint rule, NullMode nulls, double tolerance, String table, SqlStyle spelling) {
    return Sql.requireNoNul(
        new SuspectsQuery(rule, nulls, spelling).query(Sql.quote(table), tolerance));
  }

  /** A query that has a result where the table has fewer rows. */
  public static String ofRowCount(long minRows, String table) {
    return "SELECT n AS row_count FROM (SELECT COUNT(*) AS n FROM %s) AS counted WHERE n < %s"
        .formatted(Sql.quote(table), minRows);
  }

  private String query(String table, double tolerance) {
    List<String> read = new ArrayList<>();
    List<String> shown = new ArrayList<>();
    for (String column : columns) {
      boolean isPosition = column.equals(Operand.ROW_POSITION);
      String source = isPosition ? "ROW_NUMBER() OVER () - 1" : "r." + Sql.quote(column);
      read.add(source + " AS " + alias(column));
      shown.add(alias(column) + " AS " + Sql.quote(column));
    }
    step("given", "SELECT " + String.join(", ", read) + " FROM " + table + " AS r");
    SqlConditions writer = spelling.conditions(cell -> alias(cell.column()));
    if (rule.isRowRule()) {
      keep("broken", writer.all(meant(rule.predicates())));
    } else if (!addWindows(writer)) {
      addJoin();
    }
    return ("WITH " + String.join(",\n", steps))
        + ("\nSELECT " + String.join(", ", shown) + " FROM broken")
        + (tolerance > 0 ? "\nWHERE " + exceeds(tolerance, writer.operands) : "");
  }

  /** In whole numbers, so that 0.29 of 100 rows are 29. */
  private static String exceeds(double tolerance, SqlOperands operands) {
    BigDecimal share =
        BigDecimal.valueOf(tolerance)
            .setScale(TOLERANCE_PLACES, RoundingMode.FLOOR)
            .stripTrailingZeros();
    return "%s * %s > %s * %s"
        .formatted(
            operands.whole("(SELECT COUNT(*) FROM broken)"),
            BigDecimal.TEN.pow(share.scale()),
            operands.whole("(SELECT COUNT(*) FROM given)"),
            share.unscaledValue());
  }

  /** Adds the steps for a key, a dependency or an order rule, on all rows or on some. */
  private boolean addWindows(SqlConditions writer) {
    Analysis analysis = rule.analysis();
    if (analysis.joins().isEmpty()
        || !analysis.joins().stream().allMatch(join -> join.s().equals(join.t()))
        || !new Constraint(analysis.sFilters()).equals(new Constraint(analysis.tFilters()))) {
      return false;
    }
    List<Operand> compared = analysis.joins().stream().map(Join::s).distinct().toList();
    List<Predicate> onValues = new ArrayList<>();
    for (Join join : analysis.joins()) {
      Operand value = new Operand.Cell(Side.S, "v" + compared.indexOf(join.s()));
      onValues.add(new Predicate.Compare(value, join.operator(), value.swapped()));
    }
    PairPattern pair = new PairPattern(new Constraint(onValues));
    if (pair.kind() == RuleKind.GENERAL) {
      return false;
    }
    List<String> values = new ArrayList<>();
    List<Predicate> filters = new ArrayList<>(meant(analysis.sFilters()));
    for (Operand operand : compared) {
      values.add(writer.value(operand) + " AS v" + values.size());
      if (nulls == NullMode.SKIP) {
        filters.add(new Predicate.IsNull(operand, true));
      }
    }
    step(
        "compared",
        ("SELECT *, " + String.join(", ", values) + " FROM given")
            + (filters.isEmpty() ? "" : " WHERE " + writer.all(filters)));
    switch (pair.kind()) {
      case KEY -> addKey(pair.equal);
      case ORDER -> addOrder(pair.equal, pair.leading(), pair.following());
      default -> addDependency(pair.equal, pair.unequal.get(0));
    }
    return true;
  }

  /** All rows of a group but one. */
  private void addKey(List<String> key) {
    add("numbered", "ROW_NUMBER()" + over(key, "v0") + " AS place");
    keep("broken", "place > 1");
  }

  /** The rows that lack their group's most frequent value. */
  private void addDependency(List<String> key, String value) {
    List<String> both = new ArrayList<>(key);
    both.add(value);
    add("counted", "COUNT(*)" + over(both, "") + " AS votes");
    add("ranked", "DENSE_RANK()" + over(key, "votes DESC, " + value) + " AS place");
    keep("broken", "place > 1");
  }

  /**
   * Ranks a group's rows by x and by y, with ties broken so that the violations are just the pairs
   * that the two ranks put in opposite orders.
   *
   * <p>The fewest rows to remove lie outside a longest rising subsequence, which no window finds.
   * So each group gives the greater of two lower bounds. Each descent costs a row, which is exact
   * for scattered errors. And if k rows are each k or more places from their other rank, then k
   * rows must go, which catches a run that has shifted.
   */
  private void addOrder(List<String> key, Trend x, Trend y) {
    boolean rises = x.lowerInS() != y.lowerInS();
    String byX = sorted(x.column(), true) + ", " + sorted(y.column(), rises == x.strict());
    add("by_x", "ROW_NUMBER()" + over(key, byX) + " AS x_rank");
    String byY = sorted(y.column(), rises) + ", " + sorted("x_rank", y.strict());
    add("by_y", "ROW_NUMBER()" + over(key, byY) + " AS y_rank");
    add(
        "marked",
        flag("LAG(y_rank)" + over(key, "x_rank") + " > y_rank", "descends"),
        flag(
            "ROW_NUMBER()" + over(key, "abs(x_rank - y_rank) DESC") + " <= abs(x_rank - y_rank)",
            "strays"));
    add("weighed", "SUM(strays - descends)" + over(key, "") + " AS more_strays");
    keep("broken", "CASE WHEN more_strays > 0 THEN strays ELSE descends END = 1");
  }

  /** Joins the rows on the rule's predicates, and of each pair takes the row in more violations. */
  private void addJoin() {
    // Rows that tie are alike, so it does not matter if each reader numbers them anew.
    String all = columns.stream().map(this::alias).collect(Collectors.joining(", "));
    add("numbered", "ROW_NUMBER()" + over(List.of(), all) + " AS id");
    SqlConditions writer =
        spelling.conditions(cell -> (cell.side() == Side.S ? "s." : "t.") + alias(cell.column()));
    step(
        "pairs",
        "SELECT s.id AS s_id, t.id AS t_id FROM numbered AS s, numbered AS t WHERE "
            + (writer.all(meant(rule.predicates())) + " AND s.id <> t.id"));
    step(
        "blame",
        "SELECT id, COUNT(*) AS n FROM (SELECT s_id AS id FROM pairs UNION ALL"
            + " SELECT t_id AS id FROM pairs) AS ends GROUP BY id");
    step(
        "broken",
        "SELECT * FROM numbered WHERE id IN (SELECT CASE WHEN s.n > t.n OR s.n = t.n AND s.id >"
            + " t.id THEN s.id ELSE t.id END FROM pairs JOIN blame AS s ON s.id = s_id"
            + " JOIN blame AS t ON t.id = t_id)");
  }

  private List<Predicate> meant(List<Predicate> predicates) {
    return nulls == NullMode.SKIP
        ? predicates
        : predicates.stream().map(MissingAsValue::of).toList();
  }

  private String alias(String column) {
    return "c" + columns.indexOf(column);
  }

  private void step(String name, String query) {
    steps.add(name + " AS (\n  " + query + "\n)");
    lastStep = name;
  }

  private void add(String name, String... values) {
    step(name, "SELECT *, " + String.join(", ", values) + " FROM " + lastStep);
  }

  private void keep(String name, String condition) {
    step(name, "SELECT * FROM " + lastStep + " WHERE " + condition);
  }

  private static String flag(String condition, String name) {
    return "CASE WHEN " + condition + " THEN 1 ELSE 0 END AS " + name;
  }

  private static String over(List<String> groups, String order) {
    String partition = groups.isEmpty() ? "" : "PARTITION BY " + String.join(", ", groups);
    return " OVER (" + (partition + (order.isEmpty() ? "" : " ORDER BY " + order)).strip() + ")";
  }

  /** Missing is the greatest value. */
  private static String sorted(String value, boolean ascending) {
    return value + (ascending ? " NULLS LAST" : " DESC NULLS FIRST");
  }
}
