package org.rapidash.constraint;

import java.math.BigDecimal;

/** A cell of one of the two rows, or a constant. */
public sealed interface Operand {
  /** The name of the column that holds each row's position. */
  String ROW_POSITION = "#row";

  /** The value of a column in row s or t. */
  record Cell(Side side, String column) implements Operand {}

  /** A number, exactly as written. */
  record Numeral(BigDecimal value) implements Operand {}

  /** A quoted string, which may also stand for a date or a time. */
  record Text(String value) implements Operand {}

  /** True or false. */
  record Truth(boolean value) implements Operand {}
}
