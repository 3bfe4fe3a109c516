package org.rapidash.constraint;

import java.util.EnumSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;

/** The columns whose own order a rule relies on: not {@code a} in {@code length(a) < 3}. */
public final class OrderedColumns {
  private static final Set<Function> KEEP_TEXT =
      EnumSet.of(Function.LOWER, Function.UPPER, Function.TRIM, Function.COALESCE);

  private OrderedColumns() {}

  public static List<String> of(Constraint rule) {
    Set<String> columns = new LinkedHashSet<>();
    addOrdered(rule.predicates(), columns);
    return List.copyOf(columns);
  }

  private static void addOrdered(List<Predicate> predicates, Set<String> columns) {
    for (Predicate predicate : predicates) {
      if (predicate instanceof Predicate.Junction junction) {
        addOrdered(junction.parts(), columns);
      } else if (predicate instanceof Predicate.Compare compare
          && compare.operator().isInequality()
          && !isNumber(compare.left())
          && !isNumber(compare.right())) {
        addCells(compare.operands(), columns);
      }
    }
  }

  /** Text is never ordered beside these: that is an error. */
  private static boolean isNumber(Operand operand) {
    return operand instanceof Operand.Numeral || operand instanceof Operand.Arithmetic;
  }

  private static void addCells(List<Operand> operands, Set<String> columns) {
    for (Operand operand : operands) {
      if (operand instanceof Operand.Cell cell) {
        columns.add(cell.column());
      } else if (operand instanceof Operand.Call call && KEEP_TEXT.contains(call.function())) {
        addCells(call.arguments(), columns);
      }
    }
  }
}
