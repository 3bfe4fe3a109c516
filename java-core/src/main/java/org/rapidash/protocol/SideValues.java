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
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.words.Sides;
import org.rapidash.table.Family;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.eval.OperandValues;

/** What a formula computes in each row of a small table, for the client to show. */
public final class SideValues {
  private SideValues() {}

  /** Each of the {@link Sides}, and then their difference where they have one. */
  public static List<Object> of(Table table, Rule formula, CheckOptions options) {
    List<Operand> sides = Sides.of(Internals.constraint(formula));
    return Internals.ask(table, options, verifier -> of(sides, verifier.evaluator(), table.rows()));
  }

  private static List<Object> of(List<Operand> sides, Evaluator evaluator, int rowCount) {
    int[] rows = IntStream.range(0, rowCount).toArray();
    List<Object> columns = new ArrayList<>();
    List<Family> families = new ArrayList<>();
    for (Operand side : sides) {
      OperandValues values = evaluator.values(side, rows);
      columns.add(column(Sides.label(side), side, values));
      families.add(values.type().family());
    }
    if (sides.size() == 2 && families.get(0).isOrdered() && families.get(0) == families.get(1)) {
      Operand difference = new Operand.Arithmetic(sides.get(0), Operation.SUBTRACT, sides.get(1));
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
