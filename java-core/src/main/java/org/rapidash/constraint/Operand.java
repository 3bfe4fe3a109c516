package org.rapidash.constraint;

import java.math.BigDecimal;

/**
 * A cell of one of the two rows, or a constant.
 *
 * <p>The records spell out {@code equals} and {@code hashCode}: linking the generated ones would
 * slow the engine's first call.
 */
public sealed interface Operand {
  /** The name of the column that holds each row's position. */
  String ROW_POSITION = "#row";

  /** The value of a column in row s or t. */
  record Cell(Side side, String column) implements Operand {
    @Override
    public boolean equals(Object other) {
      return other instanceof Cell cell && side == cell.side && column.equals(cell.column);
    }

    @Override
    public int hashCode() {
      return 2 * column.hashCode() + (side == Side.S ? 0 : 1);
    }
  }

  /** A number, exactly as written. 1.0 equals 1. */
  record Numeral(BigDecimal value) implements Operand {
    @Override
    public boolean equals(Object other) {
      return other instanceof Numeral numeral && value.compareTo(numeral.value) == 0;
    }

    @Override
    public int hashCode() {
      return value.stripTrailingZeros().hashCode();
    }
  }

  /** A quoted string, which may also stand for a date or a time. */
  record Text(String value) implements Operand {
    @Override
    public boolean equals(Object other) {
      return other instanceof Text text && value.equals(text.value);
    }

    @Override
    public int hashCode() {
      return value.hashCode();
    }
  }

  /** True or false. */
  record Truth(boolean value) implements Operand {
    @Override
    public boolean equals(Object other) {
      return other instanceof Truth truth && value == truth.value;
    }

    @Override
    public int hashCode() {
      return Boolean.hashCode(value);
    }
  }
}
