package org.rapidash.audit;

import org.rapidash.discover.sample.PlainValues;

/**
 * A value for a cell.
 *
 * @param code its number among the column's values, or {@link #NEW}
 * @param row a row that has it, or {@link #NEW}
 * @param plain what it is: text, a boolean, or an exact number, with times in nanoseconds. Null for
 *     a value that has no spelling, and so is known only by its row.
 */
public record Value(int code, int row, Object plain) {
  public static final int NEW = -1;

  public boolean isNew() {
    return code == NEW;
  }

  /** The plain value as text. */
  public String literal() {
    return PlainValues.bare(plain);
  }
}
