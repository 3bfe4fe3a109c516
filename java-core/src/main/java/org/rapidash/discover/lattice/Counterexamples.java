package org.rapidash.discover.lattice;

import java.nio.LongBuffer;
import java.util.HashSet;
import java.util.Set;
import org.rapidash.discover.space.PredicateSpace;

/**
 * What is known to be false. A counterexample is kept as the bit set of the atoms that escape it: a
 * candidate with none of them is refuted. The store only grows, always holds each counterexample
 * swapped as well, and may be shared by threads.
 */
public final class Counterexamples {
  private final PredicateSpace space;
  private final Set<LongBuffer> known = new HashSet<>();
  private volatile Evidence current;

  /** Starts with the knowledge that a rule needs a predicate. */
  public Counterexamples(PredicateSpace space) {
    this.space = space;
    current = new Evidence(space.words());
    add(space.allAtoms());
  }

  Evidence snapshot() {
    return current;
  }

  public void add(long[] escapes) {
    long[] swapped = new long[escapes.length];
    for (int w = 0; w < escapes.length; w++) {
      for (long rest = escapes[w]; rest != 0; rest &= rest - 1) {
        int atom = space.swapped(Long.SIZE * w + Long.numberOfTrailingZeros(rest));
        swapped[atom >>> 6] |= 1L << atom;
      }
    }
    synchronized (this) {
      current = append(append(current, escapes), swapped);
    }
  }

  private Evidence append(Evidence to, long[] escapes) {
    return known.add(LongBuffer.wrap(escapes)) ? to.with(escapes) : to;
  }
}
