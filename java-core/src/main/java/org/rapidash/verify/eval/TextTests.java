package org.rapidash.verify.eval;

import java.util.List;
import java.util.function.IntPredicate;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.TextPattern;
import org.rapidash.table.BytesSet;
import org.rapidash.table.Slices;
import org.rapidash.verify.eval.Expression.Textual;

/** Tests of byte strings, for rows that have values. */
final class TextTests {
  /** Up to this share of a block, matching only the rows in question is the faster way. */
  private static final int FEW_ROWS_SHARE = 4;

  private TextTests() {}

  static Condition between(Textual left, Operator operator, Textual right) {
    boolean ifEqual = operator.accepts(0);
    return (frame, rows) -> {
      Slices a = frame.get(left).values;
      Slices b = frame.get(right).values;
      if (operator.isInequality()) {
        Condition.keepEach(rows, i -> operator.accepts(a.compare(i, b, i)));
      } else {
        Condition.keepEach(rows, i -> a.same(i, b, i) == ifEqual);
      }
    };
  }

  static Condition against(Textual text, Operator operator, Constant constant) {
    if (!operator.isInequality()) {
      return among(text, List.of(constant), operator == Operator.NE);
    }
    Slices other = new Slices();
    other.add(constant.bytes());
    return (frame, rows) -> {
      Slices values = frame.get(text).values;
      Condition.keepEach(rows, i -> operator.accepts(values.compare(i, other, 0)));
    };
  }

  static Condition among(Textual text, List<Constant> constants, boolean negated) {
    BytesSet listed = new BytesSet(constants.stream().map(Constant::bytes).toList());
    return (frame, rows) -> {
      listed.mark(frame.get(text).values, frame.signs);
      frame.keepMarked(rows, negated);
    };
  }

  static Condition matches(Textual text, TextPattern pattern, boolean negated) {
    return (frame, rows) -> {
      Slices values = frame.get(text).values;
      byte[] bytes = values.bytes();
      int[] starts = values.starts();
      IntPredicate matches =
          Condition.count(rows) > frame.count / FEW_ROWS_SHARE && values.isAscii()
              ? pattern.matchAll(bytes, starts, frame.count, frame.bytes(values.end() + 1))
              : i -> pattern.matches(bytes, starts[i], starts[i + 1]);
      Condition.keepEach(rows, i -> matches.test(i) != negated);
    };
  }
}
