package org.rapidash.table;

/** Types whose values can be compared with each other. */
public enum Family {
  /** The type of a column that has only missing values. It can be compared with any other. */
  NULL,
  BOOLEAN,
  NUMBER,
  TEXT,
  BINARY,
  /** Dates, and timestamps without a zone. */
  NAIVE_TIME,
  ZONED_TIME,
  TIME_OF_DAY,
  DURATION;

  /** Whether discovery tries {@code <} and its relatives on such a column. */
  public boolean isOrdered() {
    return this != NULL && this != BOOLEAN && this != TEXT && this != BINARY;
  }
}
