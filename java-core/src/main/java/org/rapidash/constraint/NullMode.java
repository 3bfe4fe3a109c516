package org.rapidash.constraint;

import org.rapidash.support.Failure;

/** What a missing value means in a comparison. */
public enum NullMode {
  /** The comparison is not satisfied, as in SQL. */
  SKIP("skip"),
  /** Missing is one more value: equal to itself, greater than all others. */
  VALUE("value");

  private final String label;

  NullMode(String label) {
    this.label = label;
  }

  public String label() {
    return label;
  }

  public static NullMode of(String label) {
    for (NullMode nulls : values()) {
      if (nulls.label.equals(label)) {
        return nulls;
      }
    }
    throw Failure.option("nulls must be 'skip' or 'value', not '" + label + "'.");
  }
}
