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
  DURATION,
  /** Numbers and text in one column. They are equal or not, and have no order. */
  MIXED,
  /** Lists, objects and the like, of which only the missing rows are known. */
  OPAQUE;

  /** Whether discovery tries {@code <} and its relatives on such a column. */
  public boolean isOrdered() {
    return switch (this) {
      case NUMBER, NAIVE_TIME, ZONED_TIME, TIME_OF_DAY, DURATION -> true;
      case NULL, BOOLEAN, TEXT, BINARY, MIXED, OPAQUE -> false;
    };
  }

  /** Whether values of the two families can be compared. */
  boolean meets(Family other) {
    if (this == OPAQUE || other == OPAQUE) {
      return false;
    }
    return this == other || this == NULL || other == NULL || holds(other) || other.holds(this);
  }

  private boolean holds(Family part) {
    return this == MIXED && (part == NUMBER || part == TEXT);
  }
}
