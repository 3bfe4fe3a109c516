package org.rapidash.verify.eval;

import java.math.BigDecimal;
import org.rapidash.table.ColumnType;
import org.rapidash.table.Family;

/** An operand bound to a table. It has no state, so threads share it; a {@link Frame} runs it. */
abstract class Expression<V extends Vector> {
  static final ColumnType NUMBER = new ColumnType(Family.NUMBER, "number");
  static final ColumnType DURATION = new ColumnType(Family.DURATION, "duration");
  static final ColumnType TEXT = new ColumnType(Family.TEXT, "text");

  final ColumnType type;

  Expression(ColumnType type) {
    this.type = type;
  }

  final Family family() {
    return type.family();
  }

  abstract V newVector(int capacity);

  /** Computes the frame's block into a vector that has been reset. */
  abstract void fill(Frame frame, V out);

  /** Integers, decimals, truth values, times and durations. */
  abstract static class Exact extends Expression<Exacts> {
    /** The value of one step. Times count in nanoseconds. */
    final BigDecimal unit;

    Exact(ColumnType type, BigDecimal unit) {
      super(type);
      this.unit = unit;
    }

    @Override
    final Exacts newVector(int capacity) {
      return new Exacts(capacity, unit);
    }
  }

  /** Numbers in floating point. */
  abstract static class Floating extends Expression<Vector.Doubles> {
    Floating() {
      super(NUMBER);
    }

    @Override
    final Vector.Doubles newVector(int capacity) {
      return new Vector.Doubles(capacity);
    }
  }

  /** Text, and other values that compare as bytes. */
  abstract static class Textual extends Expression<Vector.Texts> {
    Textual(ColumnType type) {
      super(type);
    }

    @Override
    final Vector.Texts newVector(int capacity) {
      return new Vector.Texts(capacity);
    }
  }
}
