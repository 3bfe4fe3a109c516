package org.rapidash.discover.space;

import java.util.concurrent.atomic.AtomicReferenceArray;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Branchless;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/**
 * Pairs of rows, with a bitmap over them for each outcome of each comparison that has been asked
 * about. A candidate is then tested on 64 pairs at a time. Threads may share it.
 */
public final class PairSample implements Cache.Sized {
  /** Encoding a column pays once the pairs read this share of its rows. */
  private static final int ENCODED_SHARE = 64;

  private final PredicateSpace space;
  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private final int[] s;
  private final int[] t;
  private final AtomicReferenceArray<long[][]> byOutcome;

  public PairSample(
      PredicateSpace space, Relation table, NullMode nulls, Execution execution, int[] s, int[] t) {
    this.space = space;
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
    this.s = s;
    this.t = t;
    byOutcome = new AtomicReferenceArray<>(space.size());
  }

  public int size() {
    return s.length;
  }

  public int row(Side side, int pair) {
    return side == Side.S ? s[pair] : t[pair];
  }

  @Override
  public long bytes() {
    return 8L * size() + (long) space.size() * (size() / 2 + Integer.BYTES);
  }

  /** The pairs that satisfy all the candidate's predicates. */
  public Bitmap satisfying(Candidate candidate) {
    Bitmap pairs = Bitmap.full(size());
    for (int i = 0; i < candidate.size() && !pairs.isEmpty(); i++) {
      keep(pairs.words(), candidate.comparison(i), candidate.forbidden(i), pairs.words());
    }
    return pairs;
  }

  /** Writes those of the pairs that have an outcome, and not a forbidden one. */
  public void keep(long[] pairs, int comparison, int forbidden, long[] out) {
    long[][] outcomes = outcomes(comparison);
    long[] greater = outcomes[Comparison.GREATER];
    long[] equal = outcomes[Comparison.EQUAL];
    long[] less = outcomes[Comparison.LESS];
    long ifGreater = (forbidden >> Comparison.GREATER & 1) - 1L;
    long ifEqual = (forbidden >> Comparison.EQUAL & 1) - 1L;
    long ifLess = (forbidden >> Comparison.LESS & 1) - 1L;
    for (int i = 0; i < pairs.length; i++) {
      out[i] = pairs[i] & ((greater[i] & ifGreater) | (equal[i] & ifEqual) | (less[i] & ifLess));
    }
  }

  private long[][] outcomes(int number) {
    long[][] outcomes = byOutcome.get(number);
    if (outcomes == null) {
      execution.check();
      outcomes = new long[Comparison.MISSING + 1][Bitmap.words(size())];
      Comparison comparison = space.get(number);
      Operands operands = comparison.operands(table, execution);
      if (size() >= table.rows() / execution.threshold(ENCODED_SHARE)
          || table.peekEncoding(operands, comparison.ordered()) != null) {
        compareCodes(
            comparison, table.encoding(operands, comparison.ordered(), execution), outcomes);
      } else {
        for (int pair = 0; pair < size(); pair++) {
          outcomes[comparison.outcome(operands, nulls, s[pair], t[pair])][pair >>> 6] |= 1L << pair;
        }
      }
      byOutcome.set(number, outcomes);
    }
    return outcomes;
  }

  private void compareCodes(Comparison comparison, Encoding codes, long[][] outcomes) {
    int[] leftRows = comparison.left().side() == Side.S ? s : t;
    int[] rightRows = comparison.right().side() == Side.S ? s : t;
    Operands operands = comparison.operands(table, execution);
    boolean skips =
        nulls == NullMode.SKIP
            && (operands.s().hasMissing(execution) || operands.t().hasMissing(execution));
    codes.s().preload(size());
    long[] left = new long[Long.SIZE];
    long[] right = new long[Long.SIZE];
    for (int from = 0; from < size(); from += Long.SIZE) {
      int count = Math.min(Long.SIZE, size() - from);
      codes.s().gather(leftRows, from, count, left, 0);
      codes.t().gather(rightRows, from, count, right, 0);
      long greater = less(right, left, count, codes.s().isDense());
      long less = less(left, right, count, codes.s().isDense());
      long present = skips ? present(left, right, count, codes.s().missingCode()) : -1L >>> -count;
      int word = from / Long.SIZE;
      outcomes[Comparison.GREATER][word] = present & greater;
      outcomes[Comparison.EQUAL][word] = present & ~(greater | less);
      outcomes[comparison.outcomeOf(-1)][word] |= present & less;
    }
  }

  /** The difference of dense codes cannot overflow, so its sign is enough. */
  private static long less(long[] a, long[] b, int count, boolean dense) {
    long bits = 0;
    for (int i = 0; i < count; i++) {
      bits |= (dense ? (a[i] - b[i]) >>> 63 : Branchless.less(a[i], b[i])) << i;
    }
    return bits;
  }

  private static long present(long[] a, long[] b, int count, long missingCode) {
    long bits = -1L >>> -count;
    for (int i = 0; i < count; i++) {
      if (a[i] == missingCode || b[i] == missingCode) {
        bits &= ~(1L << i);
      }
    }
    return bits;
  }
}
