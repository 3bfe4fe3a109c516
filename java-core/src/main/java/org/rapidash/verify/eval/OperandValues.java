package org.rapidash.verify.eval;

import java.nio.charset.StandardCharsets;
import java.util.Arrays;
import java.util.List;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;

/**
 * An operand's values in some rows, to show or to reason about.
 *
 * @param values null where missing. Else a {@code Double} if computed in floating point, a {@code
 *     Boolean}, a {@code String} for text and binary, and otherwise an exact {@code BigDecimal}.
 *     Times count nanoseconds since 1970 or since midnight, and durations nanoseconds.
 */
public record OperandValues(ColumnType type, List<Object> values) {
  static OperandValues of(Expression<?> expression, Scan scan, int rows) {
    Object[] values = new Object[rows];
    scan.forEachBlock(
        frame -> {
          Vector block = frame.get(expression);
          for (int i = 0; i < frame.count; i++) {
            values[frame.from + i] =
                block.missing.get(i) ? null : value(block, i, expression.family());
          }
        });
    return new OperandValues(expression.type, Arrays.asList(values));
  }

  private static Object value(Vector block, int row, Family family) {
    if (block instanceof Exacts numbers) {
      return family == Family.BOOLEAN ? (Object) (numbers.steps[row] != 0) : numbers.value(row);
    }
    return block instanceof Vector.Doubles numbers
        ? (Object) numbers.values[row]
        : new String(((Vector.Texts) block).values.get(row), StandardCharsets.UTF_8);
  }
}
