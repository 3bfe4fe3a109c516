package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;

/**
 * Finds what {@link HittingSets} does for few predicates, by trying every operator on every set of
 * comparisons, against 64 counterexamples at a time.
 *
 * <p>Nearly every candidate meets a counterexample in the first word that is read, so the cost
 * follows the number of candidates and hardly the size of the store. Weaker operators are tried
 * first and pass on what holds, so whatever holds anew is minimal.
 *
 * <p>The prefix is all comparisons but the last. A choice gives each of those a mask of forbidden
 * outcomes, as one octal digit, where zero leaves the comparison out.
 */
final class ShortHittingSets {
  private static final int DIGIT_BITS = 3;
  private static final int DIGIT = (1 << DIGIT_BITS) - 1;

  /** The operators, with the stricter first: what refutes those refutes the weaker too. */
  private static final int[] ORDERED_MASKS = {0b011, 0b110, 0b101, 0b001, 0b010, 0b100};

  private static final int[] UNORDERED_MASKS = {0b001, 0b010};

  /** The counterexamples that satisfy a choice, without the words that have none. */
  private static final class Open {
    int[] blocks = new int[0];
    long[] bits = new long[0];
    int size;

    void clear(int room) {
      size = 0;
      if (bits.length < room) {
        blocks = new int[room];
        bits = new long[room];
      }
    }

    void add(int block, long examples) {
      blocks[size] = block;
      bits[size] = examples;
      size += examples == 0 ? 0 : 1;
    }
  }

  final List<Candidate> found = new ArrayList<>();
  boolean cutShort;

  private final PredicateSpace space;
  private final Evidence evidence;
  private final Execution execution;
  private final Open[] open;

  /** Null without a sieve. */
  private final RefutedCells cells;

  /** For each choice and last comparison, a bit for each mask with which the whole holds. */
  private final byte[][] holding;

  ShortHittingSets(
      PredicateSpace space,
      Evidence evidence,
      Optional<QuickMatching> sieve,
      int level,
      Execution execution) {
    cells = sieve.map(matching -> new RefutedCells(space, matching)).orElse(null);
    this.space = space;
    this.evidence = evidence;
    this.execution = execution;
    open = new Open[1 << (DIGIT_BITS * (level - 1))];
    Arrays.setAll(open, choice -> new Open());
    holding = new byte[open.length][space.size()];
    open[0].clear(evidence.blocks());
    for (int block = 0; block < evidence.blocks(); block++) {
      open[0].add(block, evidence.stored(block));
    }
  }

  /** Finds the sets that add one later comparison to these, which ascend. */
  void complete(int... prefix) {
    execution.check();
    if (cells != null) {
      cells.start(prefix[0], prefix[1]);
    }
    int from = prefix[prefix.length - 1] + 1;
    for (int choice = 0; choice < open.length; choice++) {
      if (!isValid(prefix, choice)) {
        continue;
      }
      if (choice > 0) {
        narrow(prefix, choice);
      }
      if (open[choice].size == 0) {
        Arrays.fill(holding[choice], from, space.size(), (byte) -1);
      } else {
        inherit(choice, from);
        tryLast(prefix, choice, from);
      }
    }
  }

  private static int digit(int choice, int index) {
    return choice >> (DIGIT_BITS * index) & DIGIT;
  }

  /** No operator forbids every outcome, or one that its comparison lacks. */
  private boolean isValid(int[] prefix, int choice) {
    for (int i = 0; i < prefix.length; i++) {
      if (digit(choice, i) >= space.get(prefix[i]).outcomes()) {
        return false;
      }
    }
    return true;
  }

  private void narrow(int[] prefix, int choice) {
    int bit = Integer.numberOfTrailingZeros(choice);
    long[] escaped =
        evidence.escapedBy(Candidate.SLOTS * prefix[bit / DIGIT_BITS] + bit % DIGIT_BITS);
    Open weaker = open[choice & (choice - 1)];
    Open own = open[choice];
    own.clear(weaker.size);
    for (int i = 0; i < weaker.size; i++) {
      own.add(weaker.blocks[i], weaker.bits[i] & ~escaped[weaker.blocks[i]]);
    }
  }

  private void inherit(int choice, int from) {
    byte[] own = holding[choice];
    Arrays.fill(own, from, own.length, (byte) 0);
    for (int rest = choice; rest != 0; rest &= rest - 1) {
      byte[] weaker = holding[choice - Integer.lowestOneBit(rest)];
      for (int c = from; c < own.length; c++) {
        own[c] |= weaker[c];
      }
    }
  }

  private void tryLast(int[] prefix, int choice, int from) {
    boolean usesAll = true;
    for (int i = 0; i < prefix.length; i++) {
      usesAll &= digit(choice, i) != 0;
    }
    for (int last = from; last < space.size(); last++) {
      int inherited = holding[choice][last] & 0xff;
      int holds = inherited;
      int refuted = 0;
      for (int mask : space.get(last).ordered() ? ORDERED_MASKS : UNORDERED_MASKS) {
        if (((holds | refuted) >> mask & 1) != 0) {
          continue;
        }
        if (escapesAll(open[choice], last, mask)
            && !(cells != null
                && usesAll
                && cells.refutes(digit(choice, 0), digit(choice, 1), last, mask))) {
          holds |= 1 << mask;
        } else {
          refuted |= withWeaker(mask);
        }
      }
      holding[choice][last] = (byte) holds;
      cutShort |= usesAll && refuted != 0;
      for (int rest = usesAll ? holds & ~inherited : 0; rest != 0; rest &= rest - 1) {
        int mask = Integer.numberOfTrailingZeros(rest);
        if ((holds & withWeaker(mask)) == 1 << mask) {
          add(prefix, choice, last, mask);
        }
      }
    }
  }

  /** A bit for the mask, and one for each of its atoms alone. */
  private static int withWeaker(int mask) {
    return 1 << mask | 1 << Integer.lowestOneBit(mask) | 1 << Integer.highestOneBit(mask);
  }

  private boolean escapesAll(Open examples, int comparison, int mask) {
    int atoms = Candidate.SLOTS * comparison;
    long[] first = evidence.escapedBy(atoms + Integer.numberOfTrailingZeros(mask));
    long[] second =
        evidence.escapedBy(atoms + Integer.numberOfTrailingZeros(Integer.highestOneBit(mask)));
    for (int i = 0; i < examples.size; i++) {
      int block = examples.blocks[i];
      if ((examples.bits[i] & ~(first[block] | second[block])) != 0) {
        return false;
      }
    }
    return true;
  }

  private void add(int[] prefix, int choice, int last, int mask) {
    int all = choice | mask << (DIGIT_BITS * prefix.length);
    int[] atoms = new int[Integer.bitCount(all)];
    for (int i = 0, rest = all; rest != 0; rest &= rest - 1) {
      int bit = Integer.numberOfTrailingZeros(rest);
      int comparison = bit / DIGIT_BITS < prefix.length ? prefix[bit / DIGIT_BITS] : last;
      atoms[i++] = Candidate.SLOTS * comparison + bit % DIGIT_BITS;
    }
    found.add(space.canonical(Candidate.of(atoms, atoms.length)));
  }
}
