package org.rapidash.discover.lattice;

import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.table.Hashing;

/**
 * What is known to be false. A counterexample is kept as the bit set of the atoms that escape it: a
 * candidate with none of them is refuted. The store only grows, always holds each counterexample
 * swapped as well, and may be shared by threads.
 */
public final class Counterexamples {
  /** Sets that differ in a few atoms would collide under the JDK's hashes of longs. */
  @SuppressWarnings("ArrayRecordComponent") // Compared by content.
  private record Escapes(long[] atoms) {
    @Override
    public boolean equals(Object other) {
      return other instanceof Escapes escapes && Arrays.equals(atoms, escapes.atoms);
    }

    @Override
    public int hashCode() {
      long hash = 0;
      for (long word : atoms) {
        hash = Hashing.finish(Hashing.combine(hash, word));
      }
      return (int) hash;
    }
  }

  private final PredicateSpace space;
  private final Set<Escapes> known = new HashSet<>();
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
    return known.add(new Escapes(escapes)) ? to.with(escapes) : to;
  }
}
