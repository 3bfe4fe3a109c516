package org.rapidash.constraint;

import java.util.Locale;

/** What a rule amounts to, in whichever equivalent form it is written. */
public enum RuleKind {
  /** No two rows agree on some columns. */
  KEY,
  /** A column has one value. */
  CONSTANT,
  /** A column has no value. */
  EMPTY,
  /** Some columns determine another. */
  DEPENDENCY,
  /** One column rises or falls with another, perhaps within groups. */
  ORDER,
  /** A column rises or falls with the row's position, perhaps within groups. */
  SORTED,
  /** A condition on each single row. */
  ROW,
  GENERAL;

  public static RuleKind of(Constraint rule) {
    return RuleShape.of(rule).kind();
  }

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }
}
