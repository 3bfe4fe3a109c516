package org.rapidash.constraint.sql;

import java.math.BigDecimal;
import java.time.DateTimeException;
import java.time.Duration;
import java.util.List;
import java.util.function.Function;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.rapidash.constraint.Intervals;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.RuleText;
import org.rapidash.support.Failure;

/** Writes operands in DuckDB's SQL, so that they have the values that the engine gives them. */
final class SqlOperands {
  /** How cells and literals are read. */
  enum Reading {
    /** As they are. */
    PLAIN,
    /** As the widest type of their kind: a 128-bit integer, a 38-digit decimal or a double. */
    WIDE,
    /** As nanoseconds. DuckDB takes dates apart in days, and has few operations on intervals. */
    NANOSECONDS,
    /** As doubles, or as missing if they are no numbers. */
    DOUBLE,
    /** As decimals that hold any 64-bit integer, or as missing if they are no numbers. */
    DECIMAL
  }

  /** Some operands are written twice, which nesting can raise to a power. */
  private static final int MAX_LENGTH = 16 << 20;

  private static final int MAX_DECIMAL_DIGITS = 38;
  private static final Pattern TIME_OF_DAY = Pattern.compile("\\d\\d:.*");
  private static final Pattern ZONED = Pattern.compile(".*:.*(?:Z|[-+][\\d:]+)");

  private final Function<Operand.Cell, String> cells;

  SqlOperands(Function<Operand.Cell, String> cells) {
    this.cells = cells;
  }

  /** A result that is not a number, such as the difference of two infinities, is missing. */
  String value(Operand operand, Reading reading) {
    String text = write(operand, reading);
    boolean mayBeNan = reading == Reading.WIDE || reading == Reading.DOUBLE;
    return mayBeNan && !operand.isLiteral() ? "nullif(" + text + ", 'NaN'::DOUBLE)" : text;
  }

  static void requireShort(CharSequence text) {
    if (text.length() > MAX_LENGTH) {
      throw Failure.limit("the SQL of this rule would take more than 16 MiB. Split the rule.");
    }
  }

  String write(Operand operand, Reading reading) {
    if (operand instanceof Operand.Cell cell) {
      return read(cells.apply(cell), reading);
    }
    if (operand instanceof Operand.Arithmetic arithmetic) {
      String text = arithmetic(arithmetic, reading);
      requireShort(text);
      return text;
    }
    return operand instanceof Operand.Call call ? call(call, reading) : literal(operand, reading);
  }

  private static String read(String value, Reading reading) {
    return switch (reading) {
      case PLAIN -> value;
      // No cast widens each kind of number within its kind, but a sum does.
      case WIDE -> "list_sum([" + value + "])";
      case DOUBLE -> "TRY_CAST(" + value + " AS DOUBLE)";
      case DECIMAL -> "TRY_CAST(" + value + " AS DECIMAL(38, 16))";
      // Nanoseconds overflow 64 bits after the year 2262, where no column is that fine.
      case NANOSECONDS ->
          "coalesce(TRY(epoch_ns(" + value + ")), epoch_us(" + value + ")::HUGEINT * 1000)";
    };
  }

  private static String literal(Operand literal, Reading reading) {
    if (literal instanceof Operand.Truth truth) {
      return truth.value() ? "TRUE" : "FALSE";
    }
    if (literal instanceof Operand.Interval interval) {
      return reading == Reading.NANOSECONDS
          ? "(" + interval.nanoseconds().toPlainString() + ")::HUGEINT"
          : "INTERVAL '" + Intervals.text(interval) + "'";
    }
    if (literal instanceof Operand.Numeral numeral && reading != Reading.PLAIN) {
      // With an exponent it would be a double.
      BigDecimal value = numeral.value().stripTrailingZeros();
      boolean fits = value.precision() + Math.abs(value.scale()) <= MAX_DECIMAL_DIGITS;
      String text = fits ? value.toPlainString() : RuleText.of(literal);
      return value.signum() < 0 ? "(" + text + ")" : text;
    }
    return literal instanceof Operand.Text text && reading == Reading.NANOSECONDS
        ? time(text)
        : RuleText.of(literal);
  }

  private static String time(Operand.Text quoted) {
    String text = quoted.value().strip();
    try {
      return literal(new Operand.Interval(Duration.parse(text)), Reading.NANOSECONDS);
    } catch (DateTimeException noDuration) {
      String type =
          TIME_OF_DAY.matcher(text).matches()
              ? "TIME"
              : ZONED.matcher(text).matches() ? "TIMESTAMPTZ" : "TIMESTAMP";
      return "epoch_us(" + RuleText.of(quoted) + "::" + type + ")::HUGEINT * 1000";
    }
  }

  private String arithmetic(Operand.Arithmetic arithmetic, Reading reading) {
    Operation operation = arithmetic.operation();
    Operand left = arithmetic.left();
    Operand right = arithmetic.right();
    Reading forLeft = reading;
    Reading forRight = reading;
    if (reading == Reading.NANOSECONDS && operation == Operation.MULTIPLY) {
      TypeClue first = TypeClue.of(left);
      TypeClue second = TypeClue.of(right);
      if (first == second) {
        return read(write(arithmetic, Reading.PLAIN), reading);
      }
      boolean durationFirst = first == TypeClue.TIME || second == TypeClue.NUMBER;
      forLeft = durationFirst ? reading : Reading.WIDE;
      forRight = durationFirst ? Reading.WIDE : reading;
    } else if (operation == Operation.DIVIDE && reading != Reading.PLAIN) {
      boolean isRatio = TypeClue.of(right) == TypeClue.TIME;
      forLeft = isRatio ? Reading.NANOSECONDS : reading;
      forRight = isRatio ? Reading.NANOSECONDS : Reading.WIDE;
    }
    if (operation == Operation.POWER) {
      return power(value(left, Reading.WIDE), value(right, Reading.WIDE), right);
    }
    String first = write(left, forLeft);
    if (left.isLiteral() && forLeft == Reading.WIDE && right.isConstant()) {
      first = read(first, forLeft);
    }
    String second = write(right, forRight);
    if (operation == Operation.REMAINDER) {
      // DuckDB turns to doubles where two wide decimals differ in scale, so both get one type.
      return "(if(true, %1$s, %2$s) %% nullif(if(true, %2$s, %1$s), 0))".formatted(first, second);
    }
    String divisor = operation == Operation.DIVIDE ? "nullif(" + second + ", 0)" : second;
    return "(" + first + " " + operation.symbol() + " " + divisor + ")";
  }

  /** Zero to a negative power is a division by zero. */
  private static String power(String base, String exponent, Operand written) {
    if (written instanceof Operand.Numeral numeral) {
      boolean negative = numeral.value().signum() < 0;
      return "power(" + (negative ? "nullif(" + base + ", 0)" : base) + ", " + exponent + ")";
    }
    return "power(nullif(%s, CASE WHEN %s < 0 THEN 0 END), %2$s)".formatted(base, exponent);
  }

  private String call(Operand.Call call, Reading reading) {
    String name = call.function().label();
    List<Operand> arguments = call.arguments();
    Operand first = arguments.get(0);
    return switch (call.function()) {
      case NEGATE -> "(- " + write(first, reading) + ")";
      case ABS -> "abs(" + write(first, reading) + ")";
      case COALESCE ->
          arguments.stream()
              .map(argument -> value(argument, reading))
              .collect(Collectors.joining(", ", "coalesce(", ")"));
      case ROUND ->
          arguments.stream()
              .map(argument -> write(argument, Reading.WIDE))
              .collect(Collectors.joining(", ", "round(", ")"));
      // Of an integer these would give a double.
      case FLOOR, CEIL -> name + "(" + write(first, Reading.WIDE) + " + 0::DECIMAL(38, 0))";
      case SQRT -> "TRY(sqrt(" + write(first, Reading.WIDE) + "))";
      case LN, LOG10 -> name + "(nullif(greatest(" + write(first, Reading.WIDE) + ", 0), 0))";
      case EXP -> "exp(" + write(first, Reading.WIDE) + ")";
      case LOWER, UPPER -> name + "(" + write(first, Reading.PLAIN) + ")";
      case TRIM -> "trim(" + write(first, Reading.PLAIN) + ", ' ')";
      case LENGTH, YEAR, MONTH, DAY, HOUR, MINUTE ->
          name + "(" + write(first, Reading.PLAIN) + ")::HUGEINT";
    };
  }
}
