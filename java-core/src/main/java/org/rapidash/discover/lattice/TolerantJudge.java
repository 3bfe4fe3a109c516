package org.rapidash.discover.lattice;

import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PairSample;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.solve.Listing;
import org.rapidash.verify.solve.MatchingKernel;

/**
 * Judges with k rows allowed to be wrong.
 *
 * <p>k + 1 violating pairs that share no row refute a candidate. They are looked for in a pool of
 * disjoint pairs that agree on the candidate's equalities. The refuted candidate is then made as
 * specific as it can be while k + 1 of them remain, which refutes all its subsets. Rarer violations
 * are looked for among those of the candidate less one predicate. Where that too does not suffice,
 * samples of the rows are tried, and only then are the suspects worked out.
 *
 * <p>With few rows, {@link QuickMatching} takes the samples' place. Where three predicates are the
 * last level it takes the pools' too, since it costs less than storing and reading counterexamples.
 */
public final class TolerantJudge implements Judge {
  /** A pool refutes what one pair in this many violates. */
  private static final int PAIRS_PER_EXCEPTION = 8;

  private static final int MIN_POOL = 1 << 11;
  private static final long POOL_BYTES = Runtime.getRuntime().maxMemory() / 16;

  private final PredicateSpace space;
  private final Counterexamples store;
  private final Relation table;
  private final NullMode nulls;
  private final long allowed;
  private final int lastLevel;
  private final Execution execution;
  private final Verifier verifier;
  private final Optional<QuickMatching> matching;

  /** Growing samples of the rows. What one needs removed, the table needs too. */
  private final List<Verifier> parts = new ArrayList<>();

  private final Cache<PairSample> pools = new Cache<>(POOL_BYTES);

  public TolerantJudge(
      PredicateSpace space,
      Counterexamples store,
      Relation table,
      NullMode nulls,
      long allowed,
      int lastLevel,
      Execution execution) {
    this.space = space;
    this.store = store;
    this.table = table;
    this.nulls = nulls;
    this.allowed = allowed;
    this.lastLevel = lastLevel;
    this.execution = execution;
    verifier = new Verifier(table, nulls, execution, true);
    matching = QuickMatching.of(space, table, nulls, allowed, execution);
    for (long rows = PAIRS_PER_EXCEPTION * (allowed + 1); rows <= table.rows() / 3; rows *= 4) {
      Relation part = table.take(Sampling.rows(table.rows(), (int) rows));
      parts.add(new Verifier(part, nulls, execution, true));
    }
  }

  @Override
  public Optional<QuickMatching> sieve(int level) {
    return level == lastLevel && level == QuickMatching.PREDICATES ? matching : Optional.empty();
  }

  @Override
  public long exceptions(Candidate candidate, Constraint rule) {
    if (sieve(candidate.size()).isPresent()) {
      return suspects(candidate, rule);
    }
    Candidate grouping = space.grouping(candidate);
    long[] refuted = new long[space.words()];
    for (int i = 0; i < candidate.size(); i++) {
      PredicateSpace.addAtoms(refuted, candidate.comparison(i), candidate.forbidden(i));
    }
    PairSample pool = pools.get(grouping, execution, () -> pool(grouping));
    Bitmap violating = pool.satisfying(candidate);
    if (violating.count() <= allowed && candidate.size() > Math.max(2, grouping.size() + 1)) {
      Candidate core = withoutLeastSelective(candidate, pool);
      pool = pools.get(core, execution, () -> violations(core));
      violating = pool.satisfying(candidate);
    }
    if (violating.count() > allowed) {
      specialize(refuted, pool, violating, candidate.hashCode());
    } else {
      long suspects = suspects(candidate, rule);
      if (suspects != REFUTED) {
        return suspects;
      }
    }
    long[] escapes = space.allAtoms();
    for (int w = 0; w < escapes.length; w++) {
      escapes[w] &= ~refuted[w];
    }
    store.add(escapes);
    return REFUTED;
  }

  private long suspects(Candidate candidate, Constraint rule) {
    boolean isRefuted =
        (matching.isPresent() && candidate.size() <= QuickMatching.PREDICATES)
            ? matching.get().refutes(candidate)
            : parts.stream().anyMatch(part -> part.needsMoreRemovals(rule, allowed));
    return isRefuted
        ? REFUTED
        : verifier.suspects(rule, allowed).map(rows -> (long) rows.count()).orElse(REFUTED);
  }

  /** Adds the atoms that cost few pairs, then those that cost more, while enough pairs remain. */
  private void specialize(long[] refuted, PairSample pool, Bitmap violating, int rotation) {
    Bitmap pairs = violating;
    Bitmap trial = new Bitmap(pool.size());
    int count = pairs.count();
    for (double keptShare : new double[] {0.9, 0}) {
      for (int step = 0; step < space.size(); step++) {
        int c = Math.floorMod((long) rotation + step, space.size());
        int others = space.get(c).outcomes() & ~PredicateSpace.atomsOf(refuted, 0, c);
        for (int rest = others; rest != 0; rest &= rest - 1) {
          pool.keep(pairs.words(), c, Integer.lowestOneBit(rest), trial.words());
          int kept = trial.count();
          if (kept > allowed && kept >= keptShare * count) {
            PredicateSpace.addAtoms(refuted, c, Integer.lowestOneBit(rest));
            Bitmap spare = pairs;
            pairs = trial;
            trial = spare;
            count = kept;
          }
        }
      }
    }
  }

  private Candidate withoutLeastSelective(Candidate candidate, PairSample pool) {
    return IntStream.range(0, candidate.size())
        .filter(i -> !space.groups(candidate, i))
        .mapToObj(candidate::without)
        .min(Comparator.comparingInt(rest -> pool.satisfying(rest).count()))
        .orElseThrow();
  }

  /** Rare violations are found once, for all the candidates that add a predicate to them. */
  private PairSample violations(Candidate core) {
    Constraint rule = space.rule(core);
    Listing pairs =
        MatchingKernel.disjoint(verifier.plan(rule), PAIRS_PER_EXCEPTION * (allowed + 1));
    return new PairSample(space, table, nulls, execution, pairs.s, pairs.t);
  }

  private PairSample pool(Candidate grouping) {
    Partition partition =
        table.partitions(nulls).of(space.operands(grouping, table, execution), execution);
    // The pools of few equalities serve the most candidates, and so may be the largest.
    int perException = PAIRS_PER_EXCEPTION << Math.max(0, 3 - 2 * grouping.size());
    long wanted = Math.max(execution.threshold(MIN_POOL), perException * (allowed + 1));
    double share = Math.min(1, 2.0 * wanted / Math.max(1, partition.size()));
    SplittableRandom random = Sampling.random();
    Bitmap used = new Bitmap(table.rows());
    IntList s = new IntList();
    IntList t = new IntList();
    int[] entries = new int[0];
    for (int group = 0; group < partition.groups(); group++) {
      int size = partition.start(group + 1) - partition.start(group);
      int draws = Math.min(size / 2, (int) (share * size / 2 + random.nextDouble()));
      if (draws > 0) {
        entries = entries.length < size ? new int[size] : entries;
        System.arraycopy(partition.entries(), partition.start(group), entries, 0, size);
      }
      for (int i = 0; i < draws; i++) {
        if ((s.size() & 0xfff) == 0) {
          execution.check();
        }
        int first = draw(entries, size - 2 * i, random);
        int second = draw(entries, size - 2 * i - 1, random);
        // In a two-sided group, only an s and a t make a pair that satisfies the equalities.
        int sRow = Partition.row(first < 0 ? second : first);
        int tRow = Partition.row(first < 0 ? first : second);
        boolean fits = !partition.isTwoSided() || (first ^ second) < 0;
        if (fits && sRow != tRow && !used.get(sRow) && !used.get(tRow)) {
          used.set(sRow);
          used.set(tRow);
          s.add(sRow);
          t.add(tRow);
        }
      }
    }
    return new PairSample(space, table, nulls, execution, s.toArray(), t.toArray());
  }

  /** Takes a random one of the first {@code size} entries out. */
  private static int draw(int[] entries, int size, SplittableRandom random) {
    int index = random.nextInt(size);
    int entry = entries[index];
    entries[index] = entries[size - 1];
    return entry;
  }
}
