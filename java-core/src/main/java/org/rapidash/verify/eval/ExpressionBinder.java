package org.rapidash.verify.eval;

import java.math.RoundingMode;
import java.time.DateTimeException;
import java.time.ZoneId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;
import org.rapidash.table.OddColumns;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Expression.Exact;
import org.rapidash.verify.eval.Expression.Floating;
import org.rapidash.verify.eval.Expression.Textual;

/** Gives operands their types on one table. Equal operands get one expression, on either row. */
final class ExpressionBinder {
  private static final List<Family> TIMES =
      List.of(Family.NAIVE_TIME, Family.ZONED_TIME, Family.TIME_OF_DAY);

  final Reads reads = new Reads();
  final TypeErrors errors;

  private final Relation table;
  private final Execution execution;
  private final Map<Operand, Expression<?>> bound = new HashMap<>();

  ExpressionBinder(Relation table, Execution execution) {
    this.table = table;
    this.execution = execution;
    errors = new TypeErrors(table, execution);
  }

  static boolean isTime(Family family) {
    return TIMES.contains(family);
  }

  /** Fails with a message for users if the types do not fit. */
  Expression<?> bind(Operand operand) {
    // A sum of a thousand terms is that deep on its left. Binding from within keeps the stack
    // short.
    List<Operand> chain = new ArrayList<>(List.of(operand.on(Side.S)));
    while (!bound.containsKey(chain.get(chain.size() - 1))
        && chain.get(chain.size() - 1) instanceof Operand.Arithmetic outer) {
      chain.add(outer.left());
    }
    for (int i = chain.size() - 1; i > 0; i--) {
      expression(chain.get(i));
    }
    return expression(chain.get(0));
  }

  /** The same, where an operand meets text: integers with leading zeros are then their spelling. */
  Expression<?> bindAsText(Operand operand) {
    return operand instanceof Operand.Cell cell && table.column(cell.column()).type().paddedTo() > 0
        ? reads.values(OddColumns.meeting(table.column(cell.column()), Family.TEXT))
        : bind(operand);
  }

  /** A column's values, where it is a category. */
  Column decoded(Column column) {
    return column instanceof CategoryColumn category ? category.decoded(execution) : column;
  }

  /** A literal as a value of the type of the operand that it meets. */
  Constant constant(Operand other, ColumnType type, Operator operator, Operand literal) {
    return Constant.of(literal, type)
        .orElseThrow(() -> errors.literal(other, type, operator, literal));
  }

  private Expression<?> expression(Operand operand) {
    Expression<?> expression = bound.get(operand);
    if (expression == null) {
      expression = create(operand);
      bound.put(operand, expression);
    }
    return expression;
  }

  private Expression<?> create(Operand operand) {
    if (operand instanceof Operand.Cell cell) {
      Column column = table.column(cell.column());
      if (!column.type().isSearchable()) {
        throw column.type().refusal(cell.column());
      }
      return reads.values(decoded(column));
    }
    if (operand instanceof Operand.Arithmetic arithmetic) {
      return arithmetic(arithmetic);
    }
    if (operand instanceof Operand.Call call) {
      return call.function() == Function.COALESCE ? coalesce(call) : call(call);
    }
    ColumnType type = Constant.ownType(operand);
    return Constant.of(operand, type).orElseThrow().expression(type);
  }

  private Expression<?> arithmetic(Operand.Arithmetic arithmetic) {
    Expression<?> left = timeOrValue(arithmetic.left());
    Expression<?> right = timeOrValue(arithmetic.right());
    Operation operation = arithmetic.operation();
    if (left.family() == Family.NULL || right.family() == Family.NULL) {
      return FixedValues.MISSING;
    }
    Optional<ColumnType> type = resultType(left.type, operation, right.type);
    if (type.isEmpty()) {
      throw errors.arithmetic(arithmetic, left.type, right.type);
    }
    if (left instanceof Exact a && right instanceof Exact b) {
      if (operation.isSum()) {
        return new ExactOperation.Sum(type.get(), a, operation == Operation.SUBTRACT, b);
      }
      if (operation == Operation.MULTIPLY) {
        return new ExactOperation.Product(type.get(), a, b);
      }
      if (operation == Operation.REMAINDER) {
        return new ExactOperation.Remainder(type.get(), a, b);
      }
    }
    Floating result =
        FloatOperations.arithmetic(FloatOperations.of(left), operation, FloatOperations.of(right));
    return type.get().family() == Family.DURATION ? FloatOperations.duration(result) : result;
  }

  /** Where text has no use, a string can only be a time or a duration in ISO 8601. */
  private Expression<?> timeOrValue(Operand operand) {
    if (operand instanceof Operand.Text) {
      for (Family family : Family.values()) {
        ColumnType type = new ColumnType(family, family == Family.DURATION ? "duration" : "time");
        Optional<Constant> time =
            family.isOrdered() ? Constant.of(operand, type) : Optional.empty();
        if (time.isPresent()) {
          return time.get().expression(type);
        }
      }
    }
    return expression(operand);
  }

  private static Optional<ColumnType> resultType(
      ColumnType left, Operation operation, ColumnType right) {
    Family first = left.family();
    Family second = right.family();
    boolean adds = operation == Operation.ADD;
    boolean multiplies = operation == Operation.MULTIPLY;
    boolean durations = first == Family.DURATION && second == Family.DURATION;
    if ((first == Family.NUMBER && second == Family.NUMBER)
        || (durations && operation == Operation.DIVIDE)) {
      return Optional.of(Expression.NUMBER);
    }
    if (isTime(first) && second == Family.DURATION && operation.isSum()) {
      return Optional.of(left);
    }
    if (first == Family.DURATION && isTime(second) && adds) {
      return Optional.of(right);
    }
    boolean isDuration =
        (durations && (operation.isSum() || operation == Operation.REMAINDER))
            || (isTime(first) && first == second && operation == Operation.SUBTRACT)
            || (first == Family.NUMBER && second == Family.DURATION && multiplies)
            || (first == Family.DURATION
                && second == Family.NUMBER
                && (multiplies || operation == Operation.DIVIDE));
    return isDuration ? Optional.of(Expression.DURATION) : Optional.empty();
  }

  private Expression<?> call(Operand.Call call) {
    Function function = call.function();
    Operand argument = call.arguments().get(0);
    List<Family> accepted = accepted(function);
    Expression<?> input =
        accepted.contains(Family.TEXT) ? bindAsText(argument) : timeOrValue(argument);
    if (input.family() == Family.NULL) {
      return FixedValues.MISSING;
    }
    if (!accepted.contains(input.family())) {
      String taker = function == Function.NEGATE ? "a minus sign" : function.label() + "()";
      throw errors.argument(taker, accepted.get(0), argument, input.type);
    }
    if (input instanceof Textual text) {
      return switch (function) {
        case LENGTH -> TextOperations.length(text);
        case TRIM -> TextOperations.trim(text);
        default -> TextOperations.withCase(text, function == Function.UPPER);
      };
    }
    if (isTime(input.family())) {
      return new TimeField(function, (Exact) input, zone(argument, input.type));
    }
    int places =
        call.arguments().size() > 1
            ? ((Operand.Numeral) call.arguments().get(1)).value().intValueExact()
            : 0;
    if (!(input instanceof Exact exact)) {
      return FloatOperations.call(function, (Floating) input, places);
    }
    return switch (function) {
      case NEGATE -> new ExactOperation.Product(exact.type, exact, FixedValues.number(-1));
      case ABS -> new ExactOperation.Absolute(exact);
      case ROUND -> new ExactOperation.Rounded(exact, places, RoundingMode.HALF_UP);
      case FLOOR -> new ExactOperation.Rounded(exact, 0, RoundingMode.FLOOR);
      case CEIL -> new ExactOperation.Rounded(exact, 0, RoundingMode.CEILING);
      default -> FloatOperations.call(function, FloatOperations.of(exact), places);
    };
  }

  /** The families that a function takes, the usual one first. */
  private static List<Family> accepted(Function function) {
    return switch (function) {
      case NEGATE, ABS -> List.of(Family.NUMBER, Family.DURATION);
      case ROUND, FLOOR, CEIL, SQRT, LN, LOG10, EXP -> List.of(Family.NUMBER);
      case LENGTH -> List.of(Family.TEXT, Family.BINARY);
      case LOWER, UPPER, TRIM -> List.of(Family.TEXT);
      case YEAR, MONTH, DAY -> List.of(Family.NAIVE_TIME, Family.ZONED_TIME);
      case HOUR, MINUTE -> TIMES;
      case COALESCE -> List.of(Family.values());
    };
  }

  private ZoneId zone(Operand time, ColumnType type) {
    try {
      return type.zoneId();
    } catch (DateTimeException unknown) {
      throw errors.unknownZone(time, type);
    }
  }

  /** Its type is that of the first argument which has one of its own; literals take that on. */
  private Expression<?> coalesce(Operand.Call call) {
    List<Operand> arguments =
        call.arguments().stream()
            .filter(given -> expression(given).family() != Family.NULL)
            .toList();
    if (arguments.isEmpty()) {
      return FixedValues.MISSING;
    }
    Operand leader =
        arguments.stream().filter(given -> !given.isLiteral()).findFirst().orElse(arguments.get(0));
    ColumnType type = expression(leader).type;
    List<Expression<?>> inputs = new ArrayList<>();
    for (Operand argument : arguments) {
      Expression<?> input =
          argument.isLiteral()
              ? constant(leader, type, Operator.EQ, argument).expression(type)
              : expression(argument);
      if (input.family() != type.family()) {
        throw errors.mismatch(leader, type, argument, input.type);
      }
      inputs.add(input);
    }
    return Coalesce.of(inputs);
  }
}
