package org.rapidash.constraint;

import java.io.Serializable;
import java.math.BigDecimal;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;

/**
 * An expression on one of the two rows: a cell, a constant, or something computed from those.
 *
 * <p>The records spell out {@code equals} and {@code hashCode}: linking the generated ones would
 * slow the engine's first call.
 */
public sealed interface Operand extends Serializable {
  /** The name of the column that holds each row's position. */
  String ROW_POSITION = "#row";

  /** What it is computed from. Empty for a cell or a literal. */
  default List<Operand> inputs() {
    return List.of();
  }

  default boolean isComputed() {
    return this instanceof Arithmetic || this instanceof Call;
  }

  /** Whether it reads no cell. It may still be computed, as {@code 1 / 3} is. */
  default boolean isConstant() {
    return !reads(Side.S) && !reads(Side.T);
  }

  /** Whether it is a constant that is written out. */
  default boolean isLiteral() {
    return !isComputed() && !(this instanceof Cell);
  }

  default boolean reads(Side side) {
    for (Operand input : inputs()) {
      if (input.reads(side)) {
        return true;
      }
    }
    return false;
  }

  /** The cells that it reads, in order of appearance and with repeats. */
  default List<Cell> cells() {
    List<Cell> cells = new ArrayList<>();
    for (Operand input : inputs()) {
      cells.addAll(input.cells());
    }
    return cells;
  }

  /** The same expression on the other row. */
  default Operand swapped() {
    return moved(Side.T, Side.S);
  }

  /** The same expression on the given row. */
  default Operand on(Side side) {
    return moved(side, side);
  }

  /** The same expression, with the cells of s and of t read from these rows. */
  default Operand moved(Side forS, Side forT) {
    return this;
  }

  /** The value of a column in row s or t. */
  record Cell(Side side, String column) implements Operand {
    @Override
    public boolean reads(Side row) {
      return side == row;
    }

    @Override
    public List<Cell> cells() {
      return List.of(this);
    }

    @Override
    public Cell moved(Side forS, Side forT) {
      return new Cell(side == Side.S ? forS : forT, column);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Cell cell && side == cell.side && column.equals(cell.column);
    }

    @Override
    public int hashCode() {
      return 2 * column.hashCode() + (side == Side.S ? 0 : 1);
    }
  }

  /** An exact number. It prints as it was written, but 1.0 equals 1, and means the same. */
  record Numeral(BigDecimal value) implements Operand {
    public static Numeral of(long value) {
      return new Numeral(BigDecimal.valueOf(value));
    }

    public boolean isWhole() {
      return value.stripTrailingZeros().scale() <= 0;
    }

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

  /** A fixed length of time, in which a day has 24 hours. */
  record Interval(Duration value) implements Operand {
    public BigDecimal nanoseconds() {
      return BigDecimal.valueOf(value.getSeconds())
          .movePointRight(9)
          .add(BigDecimal.valueOf(value.getNano()));
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Interval interval && value.equals(interval.value);
    }

    @Override
    public int hashCode() {
      return value.hashCode();
    }
  }

  /** Two operands with an operator between them. */
  record Arithmetic(Operand left, Operation operation, Operand right) implements Operand {
    @Override
    public List<Operand> inputs() {
      return List.of(left, right);
    }

    @Override
    public Arithmetic moved(Side forS, Side forT) {
      return new Arithmetic(left.moved(forS, forT), operation, right.moved(forS, forT));
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Arithmetic that
          && operation == that.operation
          && right.equals(that.right)
          && left.equals(that.left);
    }

    @Override
    public int hashCode() {
      return (31 * left.hashCode() + operation.symbol().hashCode()) * 31 + right.hashCode();
    }
  }

  /** A function and its arguments. */
  record Call(Function function, List<Operand> arguments) implements Operand {
    public Call {
      arguments = List.copyOf(arguments);
    }

    public static Call of(Function function, Operand... arguments) {
      return new Call(function, List.of(arguments));
    }

    @Override
    public List<Operand> inputs() {
      return arguments;
    }

    @Override
    public Call moved(Side forS, Side forT) {
      List<Operand> moved = new ArrayList<>();
      for (Operand argument : arguments) {
        moved.add(argument.moved(forS, forT));
      }
      return new Call(function, moved);
    }

    @Override
    public boolean equals(Object other) {
      return other instanceof Call call
          && function == call.function
          && arguments.equals(call.arguments);
    }

    @Override
    public int hashCode() {
      return 31 * function.name().hashCode() + arguments.hashCode();
    }
  }
}
