package org.rapidash.verify.eval;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.support.Execution;
import org.rapidash.table.BytesColumn;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Scale;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;
import org.rapidash.verify.eval.Expression.Textual;

/** Picks the test for each predicate on one row, by the types that it meets in a table. */
final class ConditionBinder {
  private static final List<Function> KEEPING_FRACTIONS =
      List.of(Function.NEGATE, Function.ABS, Function.COALESCE);

  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private final ExpressionBinder expressions;
  private final Reads reads;

  ConditionBinder(Relation table, NullMode nulls, Execution execution) {
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
    expressions = new ExpressionBinder(table, execution);
    reads = expressions.reads;
  }

  /** Fails with a message for users if the types do not fit. */
  Condition bind(Predicate predicate) {
    if (predicate instanceof Predicate.Junction junction) {
      List<Condition> parts = junction.parts().stream().map(this::bind).toList();
      return predicate instanceof Predicate.All ? Condition.all(parts) : Condition.any(parts);
    }
    if (predicate instanceof Predicate.IsNull test) {
      Expression<?> operand =
          test.operand() instanceof Operand.Cell cell
              ? reads.presence(table.column(cell.column()))
              : expressions.bind(test.operand());
      return MissingGuard.of(operand, !test.isNegated(), Condition.constant(test.isNegated()));
    }
    Predicate test = predicate.oriented();
    // This comes first even for a category, so that errors speak of the table's own rows.
    Condition byRow = bindTest(test);
    return CategoryTests.of(test, table, nulls, execution, reads).orElse(byRow);
  }

  private Condition bindTest(Predicate test) {
    if (test instanceof Predicate.In list) {
      return among(list);
    }
    if (test instanceof Predicate.Matches match) {
      return matches(match);
    }
    Predicate.Compare comparison = (Predicate.Compare) test;
    if (!comparison.isPlain() || !(comparison.left() instanceof Operand.Cell cell)) {
      return computed(comparison);
    }
    if (comparison.right() instanceof Operand.Cell other) {
      Column left = table.column(cell.column());
      Column right = table.column(other.column());
      expressions.errors.requireComparable(cell, left, comparison.operator(), other, right);
      return between(table.operands(left, right, execution), comparison.operator());
    }
    return against(cell, comparison.operator(), comparison.right());
  }

  /** Compares two columns as they are. */
  Condition between(Operands operands, Operator operator) {
    if (operands.s() instanceof KeyColumn keys) {
      Exact left = reads.keys(keys);
      Exact right = reads.keys((KeyColumn) operands.t());
      return MissingGuard.of(
          left, operator, right, nulls, ExactTests.between(left, operator, right));
    }
    Textual left = reads.bytes((BytesColumn) operands.s());
    Textual right = reads.bytes((BytesColumn) operands.t());
    return MissingGuard.of(left, operator, right, nulls, TextTests.between(left, operator, right));
  }

  private Condition against(Operand.Cell cell, Operator operator, Operand literal) {
    Column column = column(cell, operator, literal);
    if (column.type().family() == Family.NULL) {
      return guard(FixedValues.MISSING, operator, Condition.NEVER);
    }
    Constant constant = expressions.constant(cell, column.type(), operator, literal);
    if (column instanceof KeyColumn keys) {
      Exact read = reads.keys(keys);
      return guard(
          read, operator, ExactTests.against(read, operator, constant.place(keys.scale())));
    }
    Textual read = reads.bytes((BytesColumn) column);
    return guard(read, operator, TextTests.against(read, operator, constant));
  }

  /** A cell's column as it meets a literal. */
  private Column column(Operand.Cell cell, Operator operator, Operand literal) {
    Column column = table.column(cell.column());
    column.type().requireAllows(cell.column(), operator);
    return expressions.decoded(
        literal instanceof Operand.Text ? OddColumns.meeting(column, Family.TEXT) : column);
  }

  /** For a test against something that is never missing. */
  private Condition guard(Expression<?> operand, Operator operator, Condition values) {
    return MissingGuard.of(operand, nulls == NullMode.VALUE && operator.accepts(1), values);
  }

  private Condition among(Predicate.In list) {
    boolean negated = list.isNegated();
    Operator operator = negated ? Operator.NE : Operator.EQ;
    Operand operand = list.operand();
    Column column =
        operand instanceof Operand.Cell cell ? column(cell, operator, list.values().get(0)) : null;
    Expression<?> values =
        column == null
            ? expressions.bind(operand)
            : column instanceof KeyColumn keys
                ? reads.keys(keys)
                : reads.bytes((BytesColumn) column);
    if (values.family() == Family.NULL) {
      return guard(values, operator, Condition.NEVER);
    }
    List<Constant> constants =
        list.values().stream()
            .map(value -> expressions.constant(operand, values.type, operator, value))
            .toList();
    Condition test;
    if (column instanceof KeyColumn keys) {
      test = ExactTests.among((Exact) values, keys.scale(), constants, negated);
    } else if (values instanceof Exact exact) {
      test = ExactTests.among(exact, constants, negated);
    } else if (values instanceof Floating floats) {
      test =
          floatTests(new Predicate.Compare(operand, operator, operand))
              .among(floats, constants, negated);
    } else {
      test = TextTests.among((Textual) values, constants, negated);
    }
    return guard(values, operator, test);
  }

  private Condition matches(Predicate.Matches match) {
    Expression<?> values = expressions.bindAsText(match.operand());
    Operator operator = match.isNegated() ? Operator.NE : Operator.EQ;
    if (values.family() == Family.NULL) {
      return guard(values, operator, Condition.NEVER);
    }
    if (values.family() != Family.TEXT) {
      throw expressions.errors.argument("matches", Family.TEXT, match.operand(), values.type);
    }
    return guard(
        values, operator, TextTests.matches((Textual) values, match.pattern(), match.isNegated()));
  }

  private Condition computed(Predicate.Compare comparison) {
    if (comparison.left().isLiteral() && !comparison.right().isLiteral()) {
      return computed(comparison.flipped());
    }
    Expression<?> left = side(comparison.left(), comparison.right());
    Expression<?> right = side(comparison.right(), comparison.left());
    Operator operator = comparison.operator();
    if (left.family() == Family.NULL || right.family() == Family.NULL) {
      return MissingGuard.of(left, operator, right, nulls, Condition.NEVER);
    }
    if (comparison.right().isLiteral()) {
      Constant constant =
          expressions.constant(comparison.left(), left.type, operator, comparison.right());
      if (!(left instanceof Floating)) {
        BigDecimal within = within(comparison, left.type);
        return guard(
            left,
            operator,
            left instanceof Exact exact
                ? ExactTests.against(
                    exact,
                    operator,
                    constant.number().subtract(within),
                    constant.number().add(within))
                : TextTests.against((Textual) left, operator, constant));
      }
    } else if (left.family() != right.family()) {
      throw expressions.errors.mismatch(
          comparison.left(), left.type, comparison.right(), right.type);
    }
    return MissingGuard.of(left, operator, right, nulls, sides(comparison, left, right));
  }

  private Expression<?> side(Operand operand, Operand other) {
    boolean meetsText =
        operand instanceof Operand.Cell && expressions.bind(other).family() == Family.TEXT;
    return meetsText ? expressions.bindAsText(operand) : expressions.bind(operand);
  }

  /** Compares two sides of one family. */
  private Condition sides(Predicate.Compare comparison, Expression<?> left, Expression<?> right) {
    Operator operator = comparison.operator();
    BigDecimal within = within(comparison, left.type);
    if (left instanceof Textual text) {
      return TextTests.between(text, operator, (Textual) right);
    }
    if (left instanceof Exact a && right instanceof Exact b) {
      Exact difference = new ExactOperation.Sum(a.type, a, true, b);
      return ExactTests.against(difference, operator, within.negate(), within);
    }
    if (left instanceof Exact) {
      return sides(comparison.flipped(), /* left= */ right, /* right= */ left);
    }
    if (comparison.within() == null
        && !comparison.left().isComputed()
        && right instanceof Exact wholes
        && isWhole(comparison.right())) {
      return FloatTests.exactly((Floating) left, operator, wholes);
    }
    return floatTests(comparison)
        .compare((Floating) left, operator, FloatOperations.of(right), within.doubleValue());
  }

  private BigDecimal within(Predicate.Compare comparison, ColumnType type) {
    Operand within = comparison.within();
    if (within == null) {
      return BigDecimal.ZERO;
    }
    if (within instanceof Operand.Numeral numeral && type.family() == Family.NUMBER) {
      return numeral.value();
    }
    if (within instanceof Operand.Interval interval
        && (type.family() == Family.DURATION || ExpressionBinder.isTime(type.family()))) {
      return interval.nanoseconds();
    }
    throw expressions.errors.within(comparison.left(), type, within);
  }

  /** Whether an exact operand is a whole number whatever the values are. */
  private boolean isWhole(Operand operand) {
    if (operand instanceof Operand.Numeral numeral) {
      return numeral.isWhole();
    }
    if (operand instanceof Operand.Cell cell) {
      return expressions.decoded(table.column(cell.column())) instanceof KeyColumn keys
          && Units.divides(BigDecimal.ONE, keys.scale().unit());
    }
    List<Operand> inputs = operand.inputs();
    if (operand instanceof Operand.Call call && call.function() == Function.ROUND) {
      return inputs.size() == 1
          || ((Operand.Numeral) inputs.get(1)).value().signum() <= 0
          || isWhole(inputs.get(0));
    }
    if (operand instanceof Operand.Call call && !KEEPING_FRACTIONS.contains(call.function())) {
      return true;
    }
    // A stream would take too much stack for a sum of a thousand terms.
    for (Operand input : inputs) {
      if (!isWhole(input)) {
        return false;
      }
    }
    return true;
  }

  private FloatTests floatTests(Predicate.Compare comparison) {
    List<Floating> involved = new ArrayList<>();
    for (Operand number : Allowance.numbers(comparison)) {
      Expression<?> expression = expressions.bind(number);
      if (expression.family() == Family.NUMBER) {
        involved.add(FloatOperations.of(expression));
      }
    }
    boolean narrow = false;
    for (Operand.Cell cell : comparison.cells()) {
      narrow |=
          expressions.decoded(table.column(cell.column())) instanceof KeyColumn keys
              && keys.scale().isFloat()
              && keys.scale().precision() < Scale.DOUBLE.precision();
    }
    return new FloatTests(involved, narrow ? Allowance.NARROW_SHARE : Allowance.SHARE);
  }
}
