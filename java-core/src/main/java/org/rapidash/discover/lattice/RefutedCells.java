package org.rapidash.discover.lattice;

import java.util.Arrays;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;

/**
 * What {@link QuickMatching} has shown about the candidates on two comparisons and any third.
 *
 * <p>A cell is a candidate that allows one outcome of each comparison, and what refutes it refutes
 * all that allow more. So 14 attempts at most settle most of the 216 candidates of a family.
 */
final class RefutedCells {
  private static final int OUTCOMES = 3;

  private final PredicateSpace space;
  private final QuickMatching matching;
  private final int[] comparisons = new int[QuickMatching.PREDICATES];

  /** For each third comparison, a bit for each cell, numbered by its outcomes in base three. */
  private final int[] tried;

  private final int[] refuted;

  RefutedCells(PredicateSpace space, QuickMatching matching) {
    this.space = space;
    this.matching = matching;
    tried = new int[space.size()];
    refuted = new int[space.size()];
  }

  void start(int first, int second) {
    comparisons[0] = first;
    comparisons[1] = second;
    Arrays.fill(tried, 0);
    Arrays.fill(refuted, 0);
  }

  /** Whether the candidate with these masks of forbidden outcomes has a refuted cell. */
  boolean refutes(int firstMask, int secondMask, int third, int thirdMask) {
    comparisons[2] = third;
    int cells = spread(2, thirdMask, spread(1, secondMask, spread(0, firstMask, 1, 1), 3), 9);
    for (int open = cells & ~tried[third];
        open != 0 && (cells & refuted[third]) == 0;
        open &= ~tried[third]) {
      attempt(Integer.numberOfTrailingZeros(open));
    }
    return (cells & refuted[third]) != 0;
  }

  /** The cells that add each allowed outcome of one comparison to those of the ones before. */
  private int spread(int index, int forbidden, int cells, int stride) {
    int spread = 0;
    for (int rest = space.get(comparisons[index]).outcomes() & ~forbidden;
        rest != 0;
        rest &= rest - 1) {
      spread |= cells << (stride * Integer.numberOfTrailingZeros(rest));
    }
    return spread;
  }

  private void attempt(int cell) {
    int[] atoms = new int[comparisons.length * (OUTCOMES - 1)];
    int count = 0;
    int swapped = 0;
    for (int i = 0, stride = 1; i < comparisons.length; i++, stride *= OUTCOMES) {
      Comparison comparison = space.get(comparisons[i]);
      int outcome = cell / stride % OUTCOMES;
      swapped += stride * comparison.swapped(outcome);
      for (int rest = comparison.outcomes() & ~(1 << outcome); rest != 0; rest &= rest - 1) {
        atoms[count++] = Candidate.SLOTS * comparisons[i] + Integer.numberOfTrailingZeros(rest);
      }
    }
    int both = 1 << cell | 1 << swapped;
    tried[comparisons[2]] |= both;
    refuted[comparisons[2]] |= matching.refutesCell(Candidate.of(atoms, count)) ? both : 0;
  }
}
