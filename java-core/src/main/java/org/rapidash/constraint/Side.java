package org.rapidash.constraint;

/** One of the two rows that a rule speaks of. */
public enum Side {
  S,
  T;

  public Side other() {
    return this == S ? T : S;
  }
}
