package org.rapidash;

/** What a missing value means in a comparison. */
public enum Nulls {
  /** The comparison is not satisfied, as in SQL. The default. */
  SKIP,
  /** Missing is one more value: equal to itself, greater than all others. */
  VALUE;

  org.rapidash.constraint.NullMode internal() {
    return org.rapidash.constraint.NullMode.valueOf(name());
  }
}
