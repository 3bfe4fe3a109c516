package org.rapidash.discover.lattice;

import java.util.Arrays;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Bitmap;

/**
 * The counterexamples stored up to some moment, both one by one and by atom. A later state shares
 * the arrays, but writes only beyond this one's size.
 */
final class Evidence {
  final int words;
  final int size;

  /** For each counterexample, the bit set of the atoms that escape it. */
  final long[] escapes;

  /** For each 64 counterexamples, a word for each atom with those that it escapes. */
  private final long[] byAtom;

  Evidence(int words) {
    this(words, 0, new long[Long.SIZE * words], new long[Long.SIZE * words]);
  }

  private Evidence(int words, int size, long[] escapes, long[] byAtom) {
    this.words = words;
    this.size = size;
    this.escapes = escapes;
    this.byAtom = byAtom;
  }

  /** The next state. Only the latest state may be asked for one. */
  Evidence with(long[] added) {
    boolean full = size * words == escapes.length;
    long[] all = full ? Arrays.copyOf(escapes, 2 * escapes.length) : escapes;
    long[] atoms = full ? Arrays.copyOf(byAtom, 2 * byAtom.length) : byAtom;
    System.arraycopy(added, 0, all, size * words, words);
    for (int w = 0; w < words; w++) {
      for (long rest = added[w]; rest != 0; rest &= rest - 1) {
        atoms[start(size >>> 6) + Long.SIZE * w + Long.numberOfTrailingZeros(rest)] |= 1L << size;
      }
    }
    return new Evidence(words, size + 1, all, atoms);
  }

  /** A counterexample that refutes the candidate, or -1. None before {@code from} does. */
  int refuting(Candidate candidate, int from) {
    int[] atoms = candidate.atoms();
    for (int block = from >>> 6; block < Bitmap.words(size); block++) {
      long open = stored(block);
      for (int atom : atoms) {
        open &= ~byAtom[start(block) + atom];
      }
      if (open != 0) {
        return Long.SIZE * block + Long.numberOfTrailingZeros(open);
      }
    }
    return -1;
  }

  /** Whether each atom is the candidate's only escape from some counterexample. */
  boolean needsEveryAtom(Candidate candidate) {
    int[] atoms = candidate.atoms();
    int unproven = atoms.length;
    for (int block = Bitmap.words(size) - 1; block >= 0 && unproven > 0; block--) {
      int start = start(block);
      long once = 0;
      long twice = ~stored(block);
      for (int atom : atoms) {
        twice |= once & byAtom[start + atom];
        once |= byAtom[start + atom];
      }
      for (int i = unproven - 1; i >= 0; i--) {
        int atom = atoms[i];
        if ((byAtom[start + atom] & ~twice) != 0) {
          atoms[i] = atoms[--unproven];
          atoms[unproven] = atom;
        }
      }
    }
    return unproven == 0;
  }

  int escapesOn(int example, int comparison) {
    return PredicateSpace.atomsOf(escapes, example * words, comparison);
  }

  private int start(int block) {
    return Long.SIZE * words * block;
  }

  private long stored(int block) {
    return block < size >>> 6 ? -1 : (1L << size) - 1;
  }
}
