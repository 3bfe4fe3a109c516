package org.rapidash.discover.lattice;

import org.rapidash.constraint.Constraint;
import org.rapidash.discover.space.Candidate;

/** Decides a candidate on the whole table. Threads share it. */
public interface Judge {
  long REFUTED = -1;

  /** The rule's exceptions, or {@link #REFUTED} after storing a counterexample that refutes it. */
  long exceptions(Candidate candidate, Constraint rule);
}
