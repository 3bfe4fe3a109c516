package org.rapidash.constraint.sql;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.sql.SqlOperands.Reading;

/** Predicates in DuckDB's own SQL, which asks for the columns' types with {@code typeof}. */
final class DuckDbConditions extends SqlConditions {
  DuckDbConditions(Function<Operand.Cell, String> cells) {
    super(new DuckDbOperands(cells));
  }

  @Override
  Reading readingOfSums(List<Operand> sums) {
    return Reading.PLAIN;
  }

  @Override
  String matches(String text, String pattern) {
    return "regexp_full_match(" + text + ", " + pattern + ")";
  }

  @Override
  String nullTestOfSum(Operand operand, String test) {
    return byType(
        operand.cells(),
        operands.value(operand, Reading.DOUBLE) + test,
        "coalesce(TRY(%s)::VARCHAR, %s::VARCHAR)%s"
            .formatted(
                operands.write(operand, Reading.PLAIN),
                operands.write(operand, Reading.DECIMAL),
                test));
  }

  @Override
  String comparisonOfSums(Compare comparison) {
    // Only integers and decimals can overflow.
    return byType(
        comparison.cells(),
        loosely(comparison, Reading.DOUBLE),
        "coalesce(TRY(%s), %s)"
            .formatted(exactly(comparison, Reading.PLAIN), exactly(comparison, Reading.DECIMAL)));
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

  @Override
  String allowance(Compare comparison, Reading reading, String left, String right) {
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
