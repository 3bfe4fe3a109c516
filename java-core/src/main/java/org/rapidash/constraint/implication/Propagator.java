package org.rapidash.constraint.implication;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/**
 * Unit propagation over variables with up to four values.
 *
 * <p>A literal says that a variable lies in a set of values. A nogood is a list of literals that
 * are never all true. When all of them but one are known, the last one's values are ruled out.
 *
 * <p>Each nogood counts its literals that are not yet known. The counters are stored bit-sliced, 64
 * to a word, so learning a literal costs a few operations for each word that it occurs in. That
 * suits both a narrow table, where a literal is in a large share of the nogoods, and a wide one,
 * where it is in few.
 */
final class Propagator {
  private static final int VALUE_BITS = 4;
  private static final int ALL_VALUES = (1 << VALUE_BITS) - 1;

  /** The nogoods that hold one literal, as the non-zero words of a bitmap. */
  private static final class Occurrences {
    int[] words = new int[1];
    long[] bits = new long[1];
    int size;

    void append(int nogood) {
      if (size == 0 || words[size - 1] != nogood / Long.SIZE) {
        if (size == words.length) {
          words = Arrays.copyOf(words, 2 * size);
          bits = Arrays.copyOf(bits, 2 * size);
        }
        words[size++] = nogood / Long.SIZE;
      }
      bits[size - 1] |= 1L << nogood;
    }
  }

  private final int[] initialDomains;
  private final int[] domains;
  private final int[][] nogoods;
  private final Occurrences[] occurrences;
  private final long[] active;

  /** The nogoods that take effect before anything is known. */
  private final List<Integer> units = new ArrayList<>();

  /** Bit b of the counters of word w is at {@code w * planes + b}. */
  private final long[] counters;

  private final long[] initialCounters;
  private final int planes;

  /** The literals learnt in this run, in order. It is both the work queue and the undo log. */
  private final int[] learnt;

  private int learntCount;

  static int literal(int variable, int values) {
    return (variable << VALUE_BITS) | values;
  }

  /** The literal that holds just where this one does not. */
  static int complement(int literal) {
    return literal ^ ALL_VALUES;
  }

  Propagator(int[] initialDomains, List<int[]> given) {
    this.initialDomains = initialDomains;
    domains = initialDomains.clone();
    occurrences = new Occurrences[domains.length << VALUE_BITS];
    learnt = new int[occurrences.length];
    nogoods = new int[given.size()][];
    int longest = 1;
    for (int i = 0; i < nogoods.length; i++) {
      nogoods[i] = simplified(given.get(i));
      longest = Math.max(longest, nogoods[i].length);
    }
    planes = Integer.SIZE - Integer.numberOfLeadingZeros(longest);
    active = new long[nogoods.length / Long.SIZE + 1];
    Arrays.fill(active, -1L);
    initialCounters = new long[active.length * planes];
    for (int i = 0; i < nogoods.length; i++) {
      index(i);
    }
    counters = initialCounters.clone();
  }

  /** One literal for each variable, and none that is always true. */
  private int[] simplified(int[] literals) {
    int[] sorted = literals.clone();
    Arrays.sort(sorted);
    int size = 0;
    for (int literal : sorted) {
      if (size > 0 && sorted[size - 1] >> VALUE_BITS == literal >> VALUE_BITS) {
        sorted[size - 1] &= literal;
      } else if (!isKnown(literal)) {
        sorted[size++] = literal;
      }
    }
    return Arrays.copyOf(sorted, size);
  }

  private void index(int nogood) {
    int length = nogoods[nogood].length;
    if (length <= 1) {
      units.add(nogood);
    }
    for (int plane = 0; plane < planes; plane++) {
      initialCounters[nogood / Long.SIZE * planes + plane] |= ((length >> plane) & 1L) << nogood;
    }
    for (int literal : nogoods[nogood]) {
      if (occurrences[literal] == null) {
        occurrences[literal] = new Occurrences();
      }
      occurrences[literal].append(nogood);
    }
  }

  void setActive(int nogood, boolean isActive) {
    active[nogood / Long.SIZE] &= ~(1L << nogood);
    active[nogood / Long.SIZE] |= (isActive ? 1L : 0L) << nogood;
  }

  /** Whether assuming all these literals contradicts the active nogoods. */
  boolean refutes(int[] assumptions) {
    boolean consistent = propagate(assumptions);
    undo();
    return !consistent;
  }

  private boolean propagate(int[] assumptions) {
    for (int literal : assumptions) {
      if (!narrow(literal >> VALUE_BITS, literal & ALL_VALUES)) {
        return false;
      }
    }
    for (int nogood : units) {
      if ((active[nogood / Long.SIZE] & (1L << nogood)) != 0 && !enforce(nogood)) {
        return false;
      }
    }
    for (int next = 0; next < learntCount; next++) {
      Occurrences holders = occurrences[learnt[next]];
      if (holders != null && !countDown(holders)) {
        return false;
      }
    }
    return true;
  }

  /** Keeps only these values of a variable. False if none is left. */
  private boolean narrow(int variable, int values) {
    int before = domains[variable];
    int after = before & values;
    if (after == 0) {
      return false;
    }
    domains[variable] = after;
    for (int superset = after; superset < ALL_VALUES; superset = (superset + 1) | after) {
      if ((before & ~superset) != 0) {
        learnt[learntCount++] = literal(variable, superset);
      }
    }
    return true;
  }

  private boolean countDown(Occurrences holders) {
    for (int i = 0; i < holders.size; i++) {
      int word = holders.words[i];
      long changed = holders.bits[i] & active[word];
      if (changed == 0) {
        continue;
      }
      int first = word * planes;
      counters[first] ^= changed;
      long oneLeft = changed & counters[first];
      long borrow = oneLeft;
      for (int at = first + 1; at < first + planes; at++) {
        long plane = counters[at] ^ borrow;
        counters[at] = plane;
        borrow &= plane;
        oneLeft &= ~plane;
      }
      for (; oneLeft != 0; oneLeft &= oneLeft - 1) {
        if (!enforce(word * Long.SIZE + Long.numberOfTrailingZeros(oneLeft))) {
          return false;
        }
      }
    }
    return true;
  }

  /** Falsifies the one literal of a nogood that is not yet known. False if there is none. */
  private boolean enforce(int nogood) {
    for (int literal : nogoods[nogood]) {
      if (!isKnown(literal)) {
        return narrow(literal >> VALUE_BITS, ~literal & ALL_VALUES);
      }
    }
    return false;
  }

  private boolean isKnown(int literal) {
    return (domains[literal >> VALUE_BITS] & ~literal & ALL_VALUES) == 0;
  }

  private void undo() {
    long touchedWords = 0;
    for (int i = 0; i < learntCount; i++) {
      int variable = learnt[i] >> VALUE_BITS;
      domains[variable] = initialDomains[variable];
      touchedWords += occurrences[learnt[i]] == null ? 0 : occurrences[learnt[i]].size;
    }
    // One bulk copy is several times cheaper for each word than picking the words out.
    if (8 * touchedWords > active.length) {
      System.arraycopy(initialCounters, 0, counters, 0, counters.length);
    } else {
      for (int i = 0; i < learntCount; i++) {
        Occurrences holders = occurrences[learnt[i]];
        for (int j = 0; holders != null && j < holders.size; j++) {
          int first = holders.words[j] * planes;
          System.arraycopy(initialCounters, first, counters, first, planes);
        }
      }
    }
    learntCount = 0;
  }
}
