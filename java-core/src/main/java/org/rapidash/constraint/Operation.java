package org.rapidash.constraint;

/** An arithmetic operator. */
public enum Operation {
  ADD("+"),
  SUBTRACT("-"),
  MULTIPLY("*"),
  /** True division, in floating point. */
  DIVIDE("/"),
  /** Has the sign of its left side. */
  REMAINDER("%"),
  /** In floating point. */
  POWER("**");

  private final String symbol;

  Operation(String symbol) {
    this.symbol = symbol;
  }

  public String symbol() {
    return symbol;
  }

  public boolean isSum() {
    return this == ADD || this == SUBTRACT;
  }
}
