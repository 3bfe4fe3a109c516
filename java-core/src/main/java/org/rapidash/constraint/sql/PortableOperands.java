package org.rapidash.constraint.sql;

import java.math.BigDecimal;
import java.util.function.Function;
import org.rapidash.constraint.Operand;

/**
 * Operands in SQL that any database can run, once the client has spelled the functions named {@code
 * rd_*} in its dialect. What a rule means, such as where a result is missing, is decided here.
 */
final class PortableOperands extends SqlOperands {
  PortableOperands(Function<Operand.Cell, String> cells) {
    super(cells);
  }

  @Override
  String value(Operand operand, Reading reading) {
    return write(operand, reading);
  }

  @Override
  String read(String value, Reading reading) {
    return switch (reading) {
      case PLAIN -> value;
      case WIDE, DECIMAL -> "rd_wide(" + value + ")";
      case DOUBLE -> "CAST(" + value + " AS DOUBLE)";
      case NANOSECONDS -> "rd_nanoseconds(" + value + ")";
    };
  }

  @Override
  String whole(String number) {
    return "rd_whole(" + number + ")";
  }

  @Override
  String quotient(String dividend, String divisor) {
    return "(" + read(dividend, Reading.DOUBLE) + " / nullif(" + divisor + ", 0))";
  }

  @Override
  String remainder(String dividend, String divisor) {
    return "rd_remainder(" + dividend + ", nullif(" + divisor + ", 0))";
  }

  @Override
  String power(String base, String exponent, Operand writtenExponent) {
    String power =
        "power(" + read(base, Reading.DOUBLE) + ", " + read(exponent, Reading.DOUBLE) + ")";
    if (writtenExponent instanceof Operand.Numeral numeral
        && numeral.isWhole()
        && numeral.value().signum() >= 0) {
      return power;
    }
    return ("CASE WHEN %1$s > 0 OR %1$s = 0 AND %2$s >= 0 OR %1$s < 0 AND %2$s = floor(%2$s)"
            + " THEN %3$s END")
        .formatted(base, exponent, power);
  }

  @Override
  String special(Operand.Call call) {
    String name = call.function().label();
    Operand first = call.arguments().get(0);
    return switch (call.function()) {
      case ROUND -> round(call);
      case FLOOR, CEIL -> read(name + "(" + write(first, Reading.WIDE) + ")", Reading.WIDE);
      case SQRT -> "sqrt(" + within(first, ">= 0") + ")";
      case LN -> "ln(" + within(first, "> 0") + ")";
      case LOG10 -> "rd_log10(" + within(first, "> 0") + ")";
      case EXP -> "exp(" + read(write(first, Reading.WIDE), Reading.DOUBLE) + ")";
      case TRIM -> "trim(" + write(first, Reading.PLAIN) + ", ' ')";
      case LENGTH -> whole("length(" + write(first, Reading.PLAIN) + ")");
      default -> whole("rd_" + name + "(" + time(first) + ")");
    };
  }

  /** A time that was computed comes back from nanoseconds. */
  private String time(Operand operand) {
    return operand instanceof Operand.Cell
        ? write(operand, Reading.PLAIN)
        : "rd_timestamp(" + write(operand, Reading.NANOSECONDS) + ")";
  }

  /** Missing outside a function's domain, where some databases raise an error. */
  private String within(Operand operand, String domain) {
    String number = write(operand, Reading.WIDE);
    requireShort(number);
    return "CASE WHEN %s %s THEN %s END".formatted(number, domain, read(number, Reading.DOUBLE));
  }

  /** Databases differ in where they take halves, and some round no float to decimal places. */
  private String round(Operand.Call call) {
    String number = write(call.arguments().get(0), Reading.WIDE);
    requireShort(number);
    int places =
        call.arguments().size() == 1
            ? 0
            : ((Operand.Numeral) call.arguments().get(1)).value().intValue();
    String scale = BigDecimal.ONE.movePointRight(places).toPlainString();
    return "(CASE WHEN %1$s < 0 THEN -1 ELSE 1 END * floor(abs(%1$s) * %2$s + 0.5) / %2$s)"
        .formatted(number, scale);
  }
}
