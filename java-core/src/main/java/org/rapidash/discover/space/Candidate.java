package org.rapidash.discover.space;

import java.util.Arrays;

/**
 * A set of atoms, each of which forbids one outcome of one comparison. {@code <=} is one atom and
 * {@code <} two, so a more general candidate is simply a subset.
 *
 * <p>Candidates are ordered by their comparisons, then with the more general first.
 */
public final class Candidate implements Comparable<Candidate> {
  /** The atoms set aside for each comparison. Atom {@code SLOTS * c + o} forbids outcome o. */
  public static final int SLOTS = 4;

  public static final Candidate EMPTY = new Candidate(new int[0]);

  /** For each comparison, ascending: its number, shifted by {@link #SLOTS}, and its mask. */
  private final int[] terms;

  private Candidate(int[] terms) {
    this.terms = terms;
  }

  public static Candidate of(int[] atoms, int count) {
    int[] sorted = Arrays.copyOf(atoms, count);
    Arrays.sort(sorted);
    int size = 0;
    for (int i = 0; i < count; i++) {
      int term = ((sorted[i] / SLOTS) << SLOTS) | (1 << (sorted[i] % SLOTS));
      if (size > 0 && sorted[size - 1] >> SLOTS == term >> SLOTS) {
        sorted[size - 1] |= term;
      } else {
        sorted[size++] = term;
      }
    }
    return new Candidate(Arrays.copyOf(sorted, size));
  }

  /** The number of predicates. */
  public int size() {
    return terms.length;
  }

  public int comparison(int index) {
    return terms[index] >> SLOTS;
  }

  /** The outcomes that a predicate forbids. With none, it only asks for values. */
  public int forbidden(int index) {
    return terms[index] & ((1 << SLOTS) - 1);
  }

  public Candidate withForbidden(int index, int forbidden) {
    int[] changed = terms.clone();
    changed[index] = comparison(index) << SLOTS | forbidden;
    return new Candidate(changed);
  }

  public Candidate only(int index) {
    return new Candidate(new int[] {terms[index]});
  }

  public Candidate without(int index) {
    int[] rest = Arrays.copyOf(terms, terms.length - 1);
    System.arraycopy(terms, index + 1, rest, index, rest.length - index);
    return new Candidate(rest);
  }

  public int atomCount() {
    int count = 0;
    for (int i = 0; i < terms.length; i++) {
      count += Integer.bitCount(forbidden(i));
    }
    return count;
  }

  public int[] atoms() {
    int[] atoms = new int[atomCount()];
    for (int i = 0, at = 0; i < terms.length; i++) {
      for (int rest = forbidden(i); rest != 0; rest &= rest - 1) {
        atoms[at++] = SLOTS * comparison(i) + Integer.numberOfTrailingZeros(rest);
      }
    }
    return atoms;
  }

  /** Whether it has the other's comparisons, and forbids nothing that the other allows. */
  public boolean loosens(Candidate other) {
    boolean loosens = compareComparisons(other) == 0;
    for (int i = 0; i < terms.length && loosens; i++) {
      loosens = (forbidden(i) & ~other.forbidden(i)) == 0;
    }
    return loosens;
  }

  public int compareComparisons(Candidate other) {
    for (int i = 0; i < Math.min(size(), other.size()); i++) {
      if (comparison(i) != other.comparison(i)) {
        return Integer.compare(comparison(i), other.comparison(i));
      }
    }
    return Integer.compare(size(), other.size());
  }

  @Override
  public int compareTo(Candidate other) {
    int order = compareComparisons(other);
    order = order != 0 ? order : Integer.compare(atomCount(), other.atomCount());
    return order != 0 ? order : Arrays.compare(terms, other.terms);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Candidate candidate && Arrays.equals(terms, candidate.terms);
  }

  @Override
  public int hashCode() {
    return Arrays.hashCode(terms);
  }
}
