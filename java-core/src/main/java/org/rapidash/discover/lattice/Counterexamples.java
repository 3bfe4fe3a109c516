package org.rapidash.discover.lattice;

import java.nio.LongBuffer;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;

/**
 * What is known to be false. A counterexample is kept as the bit set of the atoms that escape it: a
 * candidate with none of them is refuted. The store only grows, always holds each counterexample
 * swapped as well, and may be shared by threads.
 */
public final class Counterexamples {
  /**
   * The first {@code size} counterexamples, side by side. Later additions leave them as they are.
   */
  public static final class Snapshot {
    final long[] escapes;
    final int words;
    final int size;

    private Snapshot(long[] escapes, int words, int size) {
      this.escapes = escapes;
      this.words = words;
      this.size = size;
    }

    public int size() {
      return size;
    }

    /** The first counterexample from {@code from} on that refutes the candidate, or -1. */
    int refuting(Candidate candidate, int from) {
      long[] atoms = bits(candidate);
      for (int example = from; example < size; example++) {
        long escaping = 0;
        for (int w = 0; w < words; w++) {
          escaping |= escapes[example * words + w] & atoms[w];
        }
        if (escaping == 0) {
          return example;
        }
      }
      return -1;
    }

    /** Whether each atom is the candidate's only escape from some counterexample. */
    boolean needsEveryAtom(Candidate candidate) {
      long[] atoms = bits(candidate);
      long[] unproven = atoms.clone();
      int left = candidate.atomCount();
      for (int example = size - 1; example >= 0 && left > 0; example--) {
        int escaping = 0;
        for (int w = 0; w < words; w++) {
          escaping += Long.bitCount(escapes[example * words + w] & atoms[w]);
        }
        for (int w = 0; escaping == 1 && w < words; w++) {
          left -= Long.bitCount(escapes[example * words + w] & unproven[w]);
          unproven[w] &= ~escapes[example * words + w];
        }
      }
      return left == 0;
    }

    int escapesOn(int example, int comparison) {
      return PredicateSpace.atomsOf(escapes, example * words, comparison);
    }

    private long[] bits(Candidate candidate) {
      long[] atoms = new long[words];
      for (int i = 0; i < candidate.size(); i++) {
        PredicateSpace.addAtoms(atoms, candidate.comparison(i), candidate.forbidden(i));
      }
      return atoms;
    }
  }

  private final PredicateSpace space;
  private final Set<LongBuffer> known = new HashSet<>();
  private volatile Snapshot current;

  /** Starts with the knowledge that a rule needs a predicate. */
  public Counterexamples(PredicateSpace space) {
    this.space = space;
    current = new Snapshot(new long[0], space.words(), 0);
    add(space.allAtoms());
  }

  public Snapshot snapshot() {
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

  private Snapshot append(Snapshot to, long[] escapes) {
    if (!known.add(LongBuffer.wrap(escapes))) {
      return to;
    }
    int end = (to.size + 1) * to.words;
    long[] all = end <= to.escapes.length ? to.escapes : Arrays.copyOf(to.escapes, 2 * end);
    System.arraycopy(escapes, 0, all, end - to.words, to.words);
    return new Snapshot(all, to.words, to.size + 1);
  }
}
