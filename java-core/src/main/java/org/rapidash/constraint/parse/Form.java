package org.rapidash.constraint.parse;

/** What encloses the text that is being read, which decides a few spellings. */
enum Form {
  /** Nothing. */
  STATEMENT,
  /** {@code not(...)}. Columns may name their row, and {@code &} and {@code ^} mean "and". */
  DENIAL,
  /** {@code CHECK (...)}. Double quotes and square brackets enclose names. */
  CHECK
}
