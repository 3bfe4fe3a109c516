package org.rapidash;

import java.util.Optional;

/** Whether a rule holds on a table, and if not, one violation. */
public final class Verdict {
  private final Violation witness;

  Verdict(Violation witness) {
    this.witness = witness;
  }

  /** Returns whether the rule has no violation. */
  public boolean holds() {
    return witness == null;
  }

  /** Returns one violation, or nothing if the rule holds. */
  public Optional<Violation> witness() {
    return Optional.ofNullable(witness);
  }

  @Override
  public String toString() {
    return holds() ? "holds" : "violated by s = " + witness.s() + ", t = " + witness.t();
  }
}
