package org.rapidash.protocol;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.stream.IntStream;
import org.rapidash.CheckOptions;
import org.rapidash.Internals;
import org.rapidash.Rule;
import org.rapidash.Table;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.words.Sides;
import org.rapidash.table.Family;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.eval.OperandValues;

/** What a formula computes in each row of a small table, for the client to show. */
public final class SideValues {
  private SideValues() {}

  /** The left side, the right side, and their difference where they have one. */
  public static List<Object> of(Table table, Rule formula, CheckOptions options) {
    Sides sides = Sides.of(Internals.constraint(formula)).orElseThrow();
    return Internals.ask(table, options, verifier -> of(sides, verifier.evaluator(), table.rows()));
  }

  private static List<Object> of(Sides sides, Evaluator evaluator, int rowCount) {
    int[] rows = IntStream.range(0, rowCount).toArray();
    OperandValues left = evaluator.values(sides.left(), rows);
    OperandValues right = evaluator.values(sides.right(), rows);
    List<String> labels = sides.labels();
    List<Object> columns = new ArrayList<>();
    columns.add(column(labels.get(0), sides.left(), left));
    columns.add(column(labels.get(1), sides.right(), right));
    Family family = left.type().family();
    if (family.isOrdered() && family == right.type().family()) {
      Operand difference = sides.difference();
      columns.add(column("difference", difference, evaluator.values(difference, rows)));
    }
    return columns;
  }

  /** Values go as text, since JSON has no infinity and its readers round long numbers. */
  private static Map<String, Object> column(String label, Operand operand, OperandValues values) {
    List<String> texts = new ArrayList<>();
    for (Object value : values.values()) {
      texts.add(
          value instanceof BigDecimal exact
              ? exact.stripTrailingZeros().toPlainString()
              : value == null ? null : value.toString());
    }
    return Map.of(
        "label", label,
        "computed", operand.isComputed(),
        "family", values.type().family().name().toLowerCase(Locale.ROOT),
        "exact", values.values().stream().noneMatch(value -> value instanceof Double),
        "values", texts);
  }
}
