package org.rapidash.constraint;

import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.rapidash.constraint.parse.RuleParser;

/** Judges rules by looking at every pair of a tiny table, whose columns are a, b, c and so on. */
final class PlainScan {
  static final int MISSING = Integer.MAX_VALUE;

  private PlainScan() {}

  static boolean holds(Constraint rule, int[][] rows, NullMode nulls) {
    for (int s = 0; s < rows.length; s++) {
      for (int t = 0; t < rows.length; t++) {
        if ((s == t) == rule.isRowRule() && violates(rule, rows, s, t, nulls)) {
          return false;
        }
      }
    }
    return true;
  }

  private static boolean violates(Constraint rule, int[][] rows, int s, int t, NullMode nulls) {
    for (Predicate given : rule.predicates()) {
      if (given instanceof Predicate.IsNull test) {
        if ((value(test.operand(), rows, s, t) == MISSING) == test.isNegated()) {
          return false;
        }
        continue;
      }
      Predicate.Compare predicate = (Predicate.Compare) given;
      Operator operator = predicate.operator();
      int left = value(predicate.left(), rows, s, t);
      int right = value(predicate.right(), rows, s, t);
      boolean skipped = nulls == NullMode.SKIP && (left == MISSING || right == MISSING);
      if (skipped || !operator.accepts(Integer.compare(left, right))) {
        return false;
      }
    }
    return true;
  }

  private static int value(Operand operand, int[][] rows, int s, int t) {
    if (operand instanceof Operand.Cell cell) {
      int row = cell.side() == Side.S ? s : t;
      return cell.column().equals(Operand.ROW_POSITION)
          ? row
          : rows[row][cell.column().charAt(0) - 'a'];
    }
    return ((Operand.Numeral) operand).value().intValueExact();
  }

  /** Every table of this size whose cells come from {@code values}. */
  static List<int[][]> allTables(int rows, int columns, int... values) {
    List<int[][]> tables = new ArrayList<>();
    for (int code = 0; code < Math.pow(values.length, rows * columns); code++) {
      int[][] table = new int[rows][columns];
      int rest = code;
      for (int cell = 0; cell < rows * columns; cell++) {
        table[cell / columns][cell % columns] = values[rest % values.length];
        rest /= values.length;
      }
      tables.add(table);
    }
    return tables;
  }

  static String pick(Random random, String... choices) {
    return choices[random.nextInt(choices.length)];
  }

  static String anyOperator(Random random) {
    return pick(random, " == ", " != ", " < ", " <= ", " > ", " >= ");
  }

  static Constraint rule(List<String> predicates) {
    return RuleParser.parse("not(" + String.join(" and ", predicates) + ")");
  }
}
