package org.rapidash.constraint.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.sql.SqlOperands.Reading;

/**
 * Writes predicates as SQL that is true just where they are. What computes nothing is standard SQL.
 * The rest is DuckDB's, and asks for the columns' types with {@code typeof}.
 */
final class SqlConditions {
  private final SqlOperands operands;

  SqlConditions(Function<Operand.Cell, String> cells) {
    operands = new SqlOperands(cells);
  }

  String of(Predicate predicate) {
    if (predicate instanceof Compare comparison) {
      return comparison(comparison);
    }
    if (predicate instanceof Predicate.IsNull test) {
      return isNull(test.operand(), test.isNegated() ? " IS NOT NULL" : " IS NULL");
    }
    if (predicate instanceof Predicate.In test) {
      return membership(test);
    }
    if (predicate instanceof Predicate.Matches test) {
      return (test.isNegated() ? "NOT " : "")
          + ("regexp_full_match(" + operands.write(test.operand(), Reading.PLAIN))
          + (", " + RuleText.quote(test.pattern().source(), "'") + ")");
    }
    StringBuilder text = new StringBuilder();
    for (Predicate part : ((Predicate.Junction) predicate).parts()) {
      text.append(text.isEmpty() ? "(" : predicate instanceof Predicate.All ? " AND " : " OR ");
      text.append(of(part));
      SqlOperands.requireShort(text);
    }
    return text + ")";
  }

  private String isNull(Operand operand, String test) {
    if (!operand.isComputed()) {
      return operands.write(operand, Reading.PLAIN) + test;
    }
    TypeClue clue = TypeClue.of(operand);
    if (clue != TypeClue.NONE) {
      return operands.value(operand, reading(clue)) + test;
    }
    return byType(
        operand.cells(),
        operands.value(operand, Reading.DOUBLE) + test,
        "coalesce(TRY(%s)::VARCHAR, %s::VARCHAR)%s"
            .formatted(
                operands.write(operand, Reading.PLAIN),
                operands.write(operand, Reading.DECIMAL),
                test));
  }

  private String membership(Predicate.In test) {
    List<Operand> all = new ArrayList<>(test.values());
    all.add(test.operand());
    if (test.operand().isComputed() && TypeClue.of(all) != TypeClue.TEXT) {
      return of(test.asComparisons());
    }
    return operands.write(test.operand(), Reading.PLAIN)
        + test.values().stream()
            .map(value -> operands.write(value, Reading.PLAIN))
            .collect(Collectors.joining(", ", test.isNegated() ? " NOT IN (" : " IN (", ")"));
  }

  private String comparison(Compare comparison) {
    if (comparison.isPlain()) {
      return exactly(comparison, Reading.PLAIN);
    }
    List<Operand> all = new ArrayList<>(comparison.operands());
    if (comparison.within() != null) {
      all.add(comparison.within());
    }
    TypeClue clue = TypeClue.of(all);
    if (clue != TypeClue.NONE) {
      return loosely(comparison, reading(clue));
    }
    // Sums of cells, which may be times. Only integers and decimals can overflow.
    return byType(
        comparison.cells(),
        loosely(comparison, Reading.DOUBLE),
        "coalesce(TRY(%s), %s)"
            .formatted(exactly(comparison, Reading.PLAIN), exactly(comparison, Reading.DECIMAL)));
  }

  private static Reading reading(TypeClue clue) {
    return clue == TypeClue.NUMBER
        ? Reading.WIDE
        : clue == TypeClue.TIME ? Reading.NANOSECONDS : Reading.PLAIN;
  }

  private String byType(List<Operand.Cell> cells, String withFloats, String without) {
    return "CASE WHEN list_has_any([%s], ['FLOAT', 'DOUBLE']) THEN %s ELSE %s END"
        .formatted(types(cells), withFloats, without);
  }

  private String types(List<Operand.Cell> cells) {
    return cells.stream()
        .distinct()
        .map(cell -> "typeof(" + operands.write(cell, Reading.PLAIN) + ")")
        .collect(Collectors.joining(", "));
  }

  private String exactly(Compare comparison, Reading reading) {
    String symbol =
        switch (comparison.operator()) {
          case EQ -> "=";
          case NE -> "<>";
          default -> comparison.operator().symbol();
        };
    return operands.value(comparison.left(), reading)
        + (" " + symbol + " ")
        + operands.value(comparison.right(), reading);
  }

  /** With the margin and the allowance, inside which the sides count as equal. */
  private String loosely(Compare comparison, Reading reading) {
    String exactly = exactly(comparison, reading);
    boolean hasAllowance =
        (reading == Reading.WIDE || reading == Reading.DOUBLE) && !comparison.crossesRows();
    if (!hasAllowance && comparison.within() == null) {
      return exactly;
    }
    String left = operands.write(comparison.left(), reading);
    String right = operands.write(comparison.right(), reading);
    String near =
        ("abs(" + left + " - " + right + ")")
            + (comparison.within() == null
                ? ""
                : " - " + operands.write(comparison.within(), reading))
            + (" <= " + (hasAllowance ? allowance(comparison, reading, left, right) : "0"));
    Operator operator = comparison.operator();
    return "("
        + exactly
        + (operator.accepts(0) ? " OR " + near : " AND (" + near + ") IS NOT TRUE")
        + ")";
  }

  private String allowance(Compare comparison, Reading reading, String left, String right) {
    StringBuilder share = new StringBuilder("CASE");
    if (reading == Reading.WIDE) {
      share.append(" WHEN 'DOUBLE' NOT IN (typeof(" + left + "), typeof(" + right + ")) THEN 0");
    }
    if (comparison.within() == null
        && comparison.left().isComputed() != comparison.right().isComputed()) {
      // Whole numbers are compared with a stored float as they are.
      Operand computed = comparison.left().isComputed() ? comparison.left() : comparison.right();
      share.append(
          reading == Reading.WIDE
              ? " WHEN typeof(%s) SIMILAR TO '.*INT.*|.*,0\\)' THEN 0"
                  .formatted(operands.write(computed, reading))
              : " WHEN concat(%s) NOT SIMILAR TO '.*(FLOAT|DOUBLE|,[1-9]).*' THEN 0"
                  .formatted(types(computed.cells())));
    }
    share.append(
        " WHEN 'FLOAT' IN (" + types(comparison.cells()) + ") THEN " + Allowance.NARROW_SHARE);
    share.append(" ELSE " + Allowance.SHARE + " END");
    StringBuilder largest = new StringBuilder("greatest(0");
    for (Operand number : Allowance.numbers(comparison)) {
      largest.append(", nullif(abs(" + operands.value(number, reading) + "::DOUBLE), 'Infinity')");
      SqlOperands.requireShort(largest);
    }
    return share + " * " + largest + ")";
  }
}
