package org.rapidash.discover.lattice;

import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.discover.space.Candidate;

/** Decides a candidate on the whole table. Threads share it. */
public interface Judge {
  long REFUTED = -1;

  /**
   * The rule's exceptions, or {@link #REFUTED}. Before the search's last level, it has then stored
   * a counterexample that refutes it.
   */
  long exceptions(Candidate candidate, Constraint rule);

  /** What refutes most candidates of a level while they are listed, and stores nothing. */
  default Optional<QuickMatching> sieve(int level) {
    return Optional.empty();
  }
}
