package org.rapidash.verify.screen;

import java.util.function.Supplier;
import org.rapidash.constraint.NullMode;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Encoding;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.table.Operands;
import org.rapidash.verify.plan.Link;
import org.rapidash.verify.plan.Plan;

/** Keys that compare exactly as the two sides of a link do, for the rows that the plan admits. */
record Values(KeyReader s, KeyReader t) {
  /** A text is too long to serve as its own key. */
  static final class LongText extends RuntimeException {
    private static final long serialVersionUID = 1;

    private LongText() {
      super(null, null, false, false);
    }
  }

  /** Codes if they are at hand or needed, else the column's own keys, straight from the input. */
  static Values of(Plan plan, Link link) {
    Operands operands = link.operands();
    if (plan.table().peekEncoding(operands, link.isInequality()) == null
        && canReadKeys(plan, operands)) {
      return new Values((KeyColumn) operands.s(), (KeyColumn) operands.t());
    }
    Encoding codes = plan.encoding(link);
    return new Values(codes.s(), codes.t());
  }

  /**
   * Gives a thread keys that are equal as the values of a link's one column are. With {@code
   * triesWords} text needs no codes, and its reader may throw {@link LongText}.
   */
  static Supplier<KeyReader> forEquality(Plan plan, Link link, boolean triesWords) {
    if (triesWords
        && link.operands().s() instanceof BytesColumn text
        && ignoresMissing(plan, link.operands())
        && plan.table().peekEncoding(link.operands(), link.isInequality()) == null) {
      return () ->
          text.words(
              () -> {
                throw new LongText();
              });
    }
    KeyReader keys = of(plan, link).s();
    return () -> keys;
  }

  static boolean canReadKeys(Plan plan, Operands operands) {
    return operands.s() instanceof KeyColumn && ignoresMissing(plan, operands);
  }

  /** Whether the plan admits no row in which an operand is missing. */
  static boolean ignoresMissing(Plan plan, Operands operands) {
    return plan.nulls() == NullMode.SKIP
        || (!operands.s().hasMissing(plan.execution())
            && !operands.t().hasMissing(plan.execution()));
  }

  /** The same keys in the opposite order, if {@code invert}. */
  Values inverted(boolean invert) {
    return invert ? new Values(inverted(s), inverted(t)) : this;
  }

  private static KeyReader inverted(KeyReader keys) {
    return (from, count, out) -> {
      keys.read(from, count, out);
      for (int i = 0; i < count; i++) {
        out[i] = ~out[i];
      }
    };
  }
}
