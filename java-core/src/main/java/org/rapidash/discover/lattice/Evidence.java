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

  /** For each atom, the bit set of the counterexamples that it escapes. */
  private final long[][] byAtom;

  Evidence(int words) {
    this(words, 0, new long[Long.SIZE * words], new long[Long.SIZE * words][1]);
  }

  private Evidence(int words, int size, long[] escapes, long[][] byAtom) {
    this.words = words;
    this.size = size;
    this.escapes = escapes;
    this.byAtom = byAtom;
  }

  /** The next state. Only the latest state may be asked for one. */
  Evidence with(long[] added) {
    boolean full = size * words == escapes.length;
    long[] all = full ? Arrays.copyOf(escapes, 2 * escapes.length) : escapes;
    long[][] atoms = full ? byAtom.clone() : byAtom;
    for (int atom = 0; full && atom < atoms.length; atom++) {
      atoms[atom] = Arrays.copyOf(atoms[atom], 2 * atoms[atom].length);
    }
    System.arraycopy(added, 0, all, size * words, words);
    for (int w = 0; w < words; w++) {
      for (long rest = added[w]; rest != 0; rest &= rest - 1) {
        atoms[Long.SIZE * w + Long.numberOfTrailingZeros(rest)][size >>> 6] |= 1L << size;
      }
    }
    return new Evidence(words, size + 1, all, atoms);
  }

  /** A counterexample that refutes the candidate, or -1. None before {@code from} does. */
  int refuting(Candidate candidate, int from) {
    int[] atoms = candidate.atoms();
    for (int block = from >>> 6; block < blocks(); block++) {
      long open = stored(block);
      for (int atom : atoms) {
        open &= ~byAtom[atom][block];
      }
      if (open != 0) {
        return Long.SIZE * block + Long.numberOfTrailingZeros(open);
      }
    }
    return -1;
  }

  /** Whether each of the candidate's predicates is the only one to escape some counterexample. */
  boolean needsEveryPredicate(Candidate candidate) {
    long[] escaped = new long[candidate.size()];
    boolean[] isNeeded = new boolean[escaped.length];
    int unproven = escaped.length;
    for (int block = blocks() - 1; block >= 0 && unproven > 0; block--) {
      long once = 0;
      long twice = ~stored(block);
      for (int i = 0; i < escaped.length; i++) {
        int atoms = Candidate.SLOTS * candidate.comparison(i);
        int mask = candidate.forbidden(i);
        escaped[i] =
            byAtom[atoms + Integer.numberOfTrailingZeros(mask)][block]
                | byAtom[atoms + Integer.numberOfTrailingZeros(Integer.highestOneBit(mask))][block];
        twice |= once & escaped[i];
        once |= escaped[i];
      }
      for (int i = 0; i < escaped.length; i++) {
        if (!isNeeded[i] && (escaped[i] & ~twice) != 0) {
          isNeeded[i] = true;
          unproven--;
        }
      }
    }
    return unproven == 0;
  }

  int escapesOn(int example, int comparison) {
    return PredicateSpace.atomsOf(escapes, example * words, comparison);
  }

  /** The counterexamples that an atom escapes. Bits beyond the size mean nothing. */
  long[] escapedBy(int atom) {
    return byAtom[atom];
  }

  /** The words in a bit set of counterexamples. */
  int blocks() {
    return Bitmap.words(size);
  }

  long stored(int block) {
    return block < size >>> 6 ? -1 : (1L << size) - 1;
  }
}
