package org.rapidash.spark;

import java.io.Serializable;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.Hashing;
import org.rapidash.table.Scale;
import org.rapidash.verify.eval.Evaluator;

/** Two operands, of row s and of row t, that a violation has equal. Rows are routed by them. */
record Equality(Operand s, Operand t) implements Serializable {
  /** The rule's equalities, in an order that does not depend on how it was written. */
  static List<Equality> of(Constraint rule) {
    return rule.analysis().joins().stream()
        .filter(Join::isEquality)
        .map(join -> new Equality(join.s(), join.t()))
        .distinct()
        .sorted(
            Comparator.comparing((Equality equality) -> RuleText.of(equality.s))
                .thenComparing(equality -> RuleText.of(equality.t)))
        .toList();
  }

  boolean isMirrored() {
    return s.equals(t);
  }

  /**
   * Takes one side's values into the rows' hashes, and marks the rows that have none. Equal values
   * get equal hashes on both sides, whatever other rows are with them.
   */
  void hash(Rows rows, Side side, long[] hashes, boolean[] missing) {
    if (s instanceof Operand.Cell left && t instanceof Operand.Cell right) {
      Cells first = rows.cells(left.column());
      Cells second = rows.cells(right.column());
      Cells cells = side == Side.S ? first : second;
      boolean canonical = !first.field.isHeldLike(second.field);
      for (int row = 0; row < rows.size(); row++) {
        hashes[row] = Hashing.combine(hashes[row], cells.hash(row, canonical));
        missing[row] |= cells.isMissing(row);
      }
      return;
    }
    List<Object> values =
        new Evaluator(rows.table(), NullMode.SKIP, new Execution(1))
            .values(side == Side.S ? s : t, IntList.range(rows.size()))
            .values();
    for (int row = 0; row < rows.size(); row++) {
      Object value = values.get(row);
      // Equal numbers have the same nearest double, whatever their types.
      long hash =
          value instanceof Number number
              ? Scale.keyOf(number.doubleValue())
              : Objects.hashCode(value);
      hashes[row] = Hashing.combine(hashes[row], hash);
      missing[row] |= value == null;
    }
  }
}
