package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.IntStream;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.lattice.RowBuckets.Rows;
import org.rapidash.discover.sample.Sample;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.support.Lazy;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;

/**
 * Refutes a short candidate by k + 1 violations that share no row, in microseconds.
 *
 * <p>Row after row looks for a free partner in the bitmaps of {@link RowBuckets}, 64 at a time, so
 * it also meets the rare values that a sample of pairs misses. A row that finds none rules out all
 * those that are no better placed. The work is bounded, so a failure proves nothing. Threads may
 * share it.
 */
final class QuickMatching {
  static final int PREDICATES = 3;

  /** A row's search grows with the table, and beyond this a sample of pairs does better. */
  private static final int MAX_ROWS = 1 << 16;

  /** So many words and rows for each row of the table cost less than a kernel. */
  private static final int STEPS_PER_ROW = 8;

  /** Kept pairs refute what one in this many of them violates. */
  private static final int KEPT_PER_EXCEPTION = 8;

  private static final int NO_ROW = -1;

  /** Disjoint pairs, each as its s and then its t. */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  private record Pairs(int[] rows) implements Cache.Sized {
    @Override
    public long bytes() {
      return (long) Integer.BYTES * rows.length;
    }
  }

  private final PredicateSpace space;
  private final Relation table;
  private final NullMode nulls;
  private final long tolerated;
  private final Execution execution;

  /** In a random order, since a sorted table has long stretches without a violation. */
  private final int[] rows;

  private final List<Lazy<RowBuckets>> buckets = new ArrayList<>();
  private final Cache<Pairs> shared = new Cache<>(Runtime.getRuntime().maxMemory() / 32);

  private QuickMatching(
      PredicateSpace space, Relation table, NullMode nulls, long tolerated, Execution execution) {
    this.space = space;
    this.table = table;
    this.nulls = nulls;
    this.tolerated = tolerated;
    this.execution = execution;
    rows = IntList.range(table.rows());
    Sample.shuffle(rows, Sampling.random());
    for (int c = 0; c < space.size(); c++) {
      buckets.add(new Lazy<>());
    }
  }

  /** None for a long table, or with comparisons across columns. */
  static Optional<QuickMatching> of(
      PredicateSpace space, Relation table, NullMode nulls, long tolerated, Execution execution) {
    long bytes = (long) RowBuckets.BYTES_PER_ROW * table.rows() * space.size();
    return table.rows() <= execution.threshold(MAX_ROWS)
            && bytes <= Runtime.getRuntime().maxMemory() / 16
            && IntStream.range(0, space.size()).allMatch(c -> space.get(c).twin() == c)
        ? Optional.of(new QuickMatching(space, table, nulls, tolerated, execution))
        : Optional.empty();
  }

  /** For a candidate of up to {@link #PREDICATES} predicates. */
  boolean refutes(Candidate candidate) {
    return new Attempt(candidate, (int) tolerated + 1).succeeds();
  }

  /**
   * The same for a candidate that allows one outcome of each of three comparisons. Those are so
   * many that the violations of each two predicates are worth keeping, and are tried first.
   */
  boolean refutesCell(Candidate cell) {
    for (int last = PREDICATES - 1; last >= 0; last--) {
      Candidate others = cell.without(last);
      Candidate key = space.canonical(others);
      int[] pairs = shared.get(key, execution, () -> violations(key)).rows();
      if (pairs.length / 2 <= tolerated) {
        return false;
      }
      RowBuckets column = bucketsOf(cell.comparison(last));
      int allowed = column.allowed(cell.forbidden(last));
      if (column.isSatisfiedBy(
          pairs, key.equals(others) ? allowed : RowBuckets.swapped(allowed), tolerated + 1)) {
        return true;
      }
    }
    return refutes(cell);
  }

  private Pairs violations(Candidate candidate) {
    Attempt attempt = new Attempt(candidate, KEPT_PER_EXCEPTION * ((int) tolerated + 1));
    attempt.succeeds();
    return new Pairs(attempt.pairs.toArray());
  }

  private RowBuckets bucketsOf(int number) {
    Comparison comparison = space.get(number);
    return buckets
        .get(number)
        .get(
            execution,
            () ->
                new RowBuckets(
                    table
                        .encoding(
                            comparison.operands(table, execution), comparison.ordered(), execution)
                        .s(),
                    rows,
                    comparison.ordered(),
                    nulls == NullMode.SKIP,
                    execution.threshold(RowBuckets.BUCKET_SHARE)));
  }

  private final class Attempt {
    private final RowBuckets[] columns = new RowBuckets[PREDICATES];
    private final int[] allowed = new int[PREDICATES];

    /** The rows that are in no pair yet, and those that are still worth trying as s. */
    private final long[] free = Bitmap.full(rows.length).words();

    private long[] untried;
    private final IntList pairs = new IntList();
    private final int wanted;
    private long stepsLeft = (long) STEPS_PER_ROW * rows.length;

    /** The search for a partner goes on where the last one was found. */
    private int cursor;

    /** A shorter candidate has its last predicate several times. */
    Attempt(Candidate candidate, int wanted) {
      this.wanted = wanted;
      for (int i = 0; i < PREDICATES; i++) {
        int index = Math.min(i, candidate.size() - 1);
        columns[i] = bucketsOf(candidate.comparison(index));
        allowed[i] = columns[i].allowed(candidate.forbidden(index));
        long[] able = (isEquality(i) ? columns[i].repeated : columns[i].present).words();
        for (int word = 0; word < free.length; word++) {
          free[word] &= able[word];
        }
      }
    }

    private boolean isEquality(int predicate) {
      return allowed[predicate] == 1 << Comparison.EQUAL;
    }

    /** Where each violation includes one of a few rows, only those look for partners. */
    boolean succeeds() {
      RowBuckets lopsided = null;
      for (int i = 0; i < PREDICATES; i++) {
        int fewest = lopsided == null ? rows.length / 3 : lopsided.unusualRows;
        if (!RowBuckets.has(allowed[i], Comparison.EQUAL) && columns[i].unusualRows < fewest) {
          lopsided = columns[i];
        }
      }
      if (lopsided == null) {
        return pairOff(free, /* isSwapped= */ false);
      }
      int[] asWritten = allowed.clone();
      if (pairOff(lopsided.unusual.words(), /* isSwapped= */ false)) {
        return true;
      }
      Arrays.setAll(allowed, i -> RowBuckets.swapped(asWritten[i]));
      return !Arrays.equals(allowed, asWritten)
          && pairOff(lopsided.unusual.words(), /* isSwapped= */ true);
    }

    private boolean pairOff(long[] seekers, boolean isSwapped) {
      untried = free.clone();
      for (int word = 0; word < free.length; word++) {
        untried[word] &= seekers[word];
      }
      for (int word = 0; word < untried.length && stepsLeft > 0; word++) {
        while (untried[word] != 0) {
          int s = Long.SIZE * word + Long.numberOfTrailingZeros(untried[word]);
          untried[word] &= ~(1L << s);
          int t = partner(s);
          if (t != NO_ROW) {
            pairs.add(isSwapped ? t : s);
            pairs.add(isSwapped ? s : t);
            if (pairs.size() / 2 == wanted) {
              return true;
            }
            free[word] &= ~(1L << s);
            free[t >>> 6] &= ~(1L << t);
            untried[t >>> 6] &= ~(1L << t);
          }
        }
      }
      return false;
    }

    private int partner(int s) {
      for (int i = 0; i < PREDICATES; i++) {
        if (isEquality(i) && columns[i].isRare(s)) {
          return partnerInGroup(s, columns[i]);
        }
      }
      return scannedPartner(s);
    }

    private int partnerInGroup(int s, RowBuckets column) {
      int rank = column.ranks[s];
      for (int place = rank; place < rows.length; place++, stepsLeft--) {
        int t = column.sorted[place];
        if (column.ranks[t] != rank) {
          break;
        }
        if ((free[t >>> 6] >>> t & 1) != 0 && violates(s, t)) {
          return t;
        }
      }
      return NO_ROW;
    }

    private int scannedPartner(int s) {
      Rows first = columns[0].partners(allowed[0], s);
      Rows second = columns[1].partners(allowed[1], s);
      Rows third = columns[2].partners(allowed[2], s);
      boolean cameClose = false;
      for (int step = 0, word = cursor; step < free.length; step++) {
        long near = free[word] & first.word(word) & second.word(word) & third.word(word);
        for (; near != 0; near &= near - 1, stepsLeft--) {
          int t = Long.SIZE * word + Long.numberOfTrailingZeros(near);
          if (violates(s, t)) {
            cursor = word;
            stepsLeft -= step;
            return t;
          }
          cameClose |= t != s;
        }
        word = word + 1 == free.length ? 0 : word + 1;
      }
      stepsLeft -= free.length;
      if (!cameClose) {
        giveUpOnTheLikesOf(s);
      }
      return NO_ROW;
    }

    private void giveUpOnTheLikesOf(int s) {
      Rows first = columns[0].noBetterThan(allowed[0], s);
      Rows second = columns[1].noBetterThan(allowed[1], s);
      Rows third = columns[2].noBetterThan(allowed[2], s);
      for (int word = s >>> 6; word < untried.length; word++) {
        untried[word] &= ~(first.word(word) & second.word(word) & third.word(word));
      }
    }

    @SuppressWarnings("ShortCircuitBoolean") // Branches here would be unpredictable.
    private boolean violates(int s, int t) {
      return s != t
          && (columns[0].satisfies(allowed[0], s, t)
              & columns[1].satisfies(allowed[1], s, t)
              & columns[2].satisfies(allowed[2], s, t));
    }
  }
}
