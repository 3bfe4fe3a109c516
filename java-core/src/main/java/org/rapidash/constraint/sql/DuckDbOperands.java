package org.rapidash.constraint.sql;

import java.util.List;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.rapidash.constraint.Operand;

/** Operands in DuckDB's own SQL. */
final class DuckDbOperands extends SqlOperands {
  DuckDbOperands(Function<Operand.Cell, String> cells) {
    super(cells);
  }

  /** A result that is not a number, such as the difference of two infinities, is missing. */
  @Override
  String value(Operand operand, Reading reading) {
    String text = write(operand, reading);
    boolean mayBeNan = reading == Reading.WIDE || reading == Reading.DOUBLE;
    return mayBeNan && !operand.isLiteral() ? "nullif(" + text + ", 'NaN'::DOUBLE)" : text;
  }

  @Override
  String read(String value, Reading reading) {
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

  @Override
  String whole(String number) {
    return "(" + number + ")::HUGEINT";
  }

  @Override
  String quotient(String dividend, String divisor) {
    return "(" + dividend + " / nullif(" + divisor + ", 0))";
  }

  /** DuckDB turns to doubles where two wide decimals differ in scale, so both get one type. */
  @Override
  String remainder(String dividend, String divisor) {
    return "(if(true, %1$s, %2$s) %% nullif(if(true, %2$s, %1$s), 0))".formatted(dividend, divisor);
  }

  /** Zero has no negative power, and one no infinite power. */
  @Override
  String power(String base, String exponent, Operand writtenExponent) {
    if (writtenExponent instanceof Operand.Numeral numeral) {
      boolean negative = numeral.value().signum() < 0;
      return "power(" + (negative ? "nullif(" + base + ", 0)" : base) + ", " + exponent + ")";
    }
    return ("CASE WHEN NOT (%1$s = 0 AND %2$s < 0 OR abs(%1$s) = 1 AND isinf(%2$s::DOUBLE))"
            + " THEN power(%1$s, %2$s) END")
        .formatted(base, exponent);
  }

  @Override
  String special(Operand.Call call) {
    String name = call.function().label();
    List<Operand> arguments = call.arguments();
    Operand first = arguments.get(0);
    return switch (call.function()) {
      case ROUND ->
          arguments.stream()
              .map(argument -> write(argument, Reading.WIDE))
              .collect(Collectors.joining(", ", "round(", ")"));
      // Of an integer these would give a double.
      case FLOOR, CEIL -> name + "(" + write(first, Reading.WIDE) + " + 0::DECIMAL(38, 0))";
      case SQRT -> "TRY(sqrt(" + write(first, Reading.WIDE) + "))";
      case LN, LOG10 -> name + "(nullif(greatest(" + write(first, Reading.WIDE) + ", 0), 0))";
      case EXP -> "exp(" + write(first, Reading.WIDE) + ")";
      case TRIM -> "trim(" + write(first, Reading.PLAIN) + ", ' ')";
      default -> name + "(" + write(first, Reading.PLAIN) + ")::HUGEINT";
    };
  }
}
