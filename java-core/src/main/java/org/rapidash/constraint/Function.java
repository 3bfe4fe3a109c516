package org.rapidash.constraint;

import java.util.Locale;

/** A function of values in one row. All but {@link #COALESCE} are missing where an input is. */
public enum Function {
  /** Written as a minus sign. */
  NEGATE,
  ABS,
  /** Takes halves away from zero. A second argument is a whole numeral: the decimal places. */
  ROUND,
  FLOOR,
  CEIL,
  SQRT,
  LN,
  LOG10,
  EXP,
  /** In code points. */
  LENGTH,
  LOWER,
  UPPER,
  /** Takes spaces, and no other blanks, off both ends. */
  TRIM,
  /** The first of two or more arguments that is not missing. */
  COALESCE,
  YEAR,
  MONTH,
  DAY,
  HOUR,
  MINUTE;

  public boolean takesTime() {
    return this == YEAR || this == MONTH || this == DAY || this == HOUR || this == MINUTE;
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
