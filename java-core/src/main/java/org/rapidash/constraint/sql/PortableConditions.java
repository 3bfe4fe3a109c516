package org.rapidash.constraint.sql;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.sql.SqlOperands.Reading;

/**
 * Predicates on {@link PortableOperands}. Most databases check the types in every branch of a
 * query, so it cannot ask whether a sum of cells is a time, and takes it for a number.
 */
final class PortableConditions extends SqlConditions {
  PortableConditions(Function<Operand.Cell, String> cells) {
    super(new PortableOperands(cells));
  }

  @Override
  Reading readingOfSums(List<Operand> sums) {
    return sums.stream().allMatch(PortableConditions::isChoiceOfCells)
        ? Reading.PLAIN
        : Reading.WIDE;
  }

  /** Nothing is computed then, and the cells may be of any type. */
  private static boolean isChoiceOfCells(Operand operand) {
    return operand instanceof Operand.Call call
        ? call.function() == org.rapidash.constraint.Function.COALESCE
            && call.arguments().stream().allMatch(PortableConditions::isChoiceOfCells)
        : operand instanceof Operand.Cell;
  }

  @Override
  String comparisonOfSums(Compare comparison) {
    return loosely(
        comparison,
        comparison.within() == null ? readingOfSums(comparison.operands()) : Reading.WIDE);
  }

  @Override
  String nullTestOfSum(Operand operand, String test) {
    return value(operand) + test;
  }

  @Override
  String matches(String text, String pattern) {
    return "rd_matches(" + text + ", " + pattern + ")";
  }

  @Override
  String allowance(Compare comparison, Reading reading, String left, String right) {
    StringBuilder text =
        new StringBuilder("CASE WHEN NOT rd_is_float(" + left + " - " + right + ") THEN 0");
    if (comparison.within() == null
        && comparison.left().isComputed() != comparison.right().isComputed()) {
      // Whole numbers are compared with a stored float as they are.
      String computed = comparison.left().isComputed() ? left : right;
      text.append(" WHEN NOT rd_is_float(%1$s) AND %1$s = floor(%1$s) THEN 0".formatted(computed));
    }
    text.append(
        comparison.cells().stream()
            .distinct()
            .map(cell -> "rd_is_narrow(" + operands.write(cell, Reading.PLAIN) + ")")
            .collect(Collectors.joining(" OR ", " WHEN ", " THEN " + Allowance.NARROW_SHARE)));
    text.append(" ELSE " + Allowance.SHARE + " END * rd_greatest(0");
    for (Operand number : Allowance.numbers(comparison)) {
      String size = "abs(" + operands.read(operands.value(number, reading), Reading.DOUBLE) + ")";
      text.append(", CASE WHEN %1$s <= 1e308 THEN %1$s ELSE 0 END".formatted(size));
      SqlOperands.requireShort(text);
    }
    return text + ")";
  }
}
