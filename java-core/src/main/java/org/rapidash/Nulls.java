package org.rapidash;

/** What a missing value means in a comparison. */
public enum Nulls {
  /** The comparison is not satisfied, as in SQL. The default. */
  SKIP,
  /** Missing is one more value: equal to itself, greater than all others. */
  VALUE;

  org.rapidash.constraint.Nulls internal() {
    return org.rapidash.constraint.Nulls.valueOf(name());
  }
}
