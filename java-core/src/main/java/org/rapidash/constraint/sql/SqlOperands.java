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

/** Writes operands in SQL, so that they have the values that the engine gives them. */
abstract class SqlOperands {
  /** How cells and literals are read. */
  enum Reading {
    /** As they are. */
    PLAIN,
    /** As the widest type of their kind: an integer, a decimal or a double. */
    WIDE,
    /** As nanoseconds. Databases take dates apart in days, and have few operations on intervals. */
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

  /** As {@link #write}, for a result that is compared or tested. */
  abstract String value(Operand operand, Reading reading);

  abstract String read(String value, Reading reading);

  /** A whole number that may take more than 64 bits. */
  abstract String whole(String number);

  abstract String quotient(String dividend, String divisor);

  abstract String remainder(String dividend, String divisor);

  abstract String power(String base, String exponent, Operand writtenExponent);

  /** A function that databases spell or define in different ways. */
  abstract String special(Operand.Call call);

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

  private String literal(Operand literal, Reading reading) {
    if (literal instanceof Operand.Truth truth) {
      return truth.value() ? "TRUE" : "FALSE";
    }
    if (literal instanceof Operand.Interval interval) {
      return reading == Reading.NANOSECONDS
          ? whole(interval.nanoseconds().toPlainString())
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

  private String time(Operand.Text quoted) {
    String text = quoted.value().strip();
    try {
      return literal(new Operand.Interval(Duration.parse(text)), Reading.NANOSECONDS);
    } catch (DateTimeException noDuration) {
      String type =
          TIME_OF_DAY.matcher(text).matches()
              ? "TIME"
              : ZONED.matcher(text).matches() ? "TIMESTAMPTZ" : "TIMESTAMP";
      return read("CAST(" + RuleText.of(quoted) + " AS " + type + ")", Reading.NANOSECONDS);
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
    return switch (operation) {
      case REMAINDER -> remainder(first, second);
      case DIVIDE -> quotient(first, second);
      default -> "(" + first + " " + operation.symbol() + " " + second + ")";
    };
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
      case LOWER, UPPER -> name + "(" + write(first, Reading.PLAIN) + ")";
      default -> special(call);
    };
  }
}
