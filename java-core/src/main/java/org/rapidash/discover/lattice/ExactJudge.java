package org.rapidash.discover.lattice;

import java.util.Comparator;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Side;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PairSample;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;

/** Judges without tolerance: one witness refutes a candidate, and many others with it. */
public final class ExactJudge implements Judge {
  private static final int SEED_PAIRS = 256;

  /** Most seed pairs come from the first rows, so that a huge file is not paged in for them. */
  private static final int NEAR_ROWS = 2048;

  /** From this many predicates on, candidates are so many that shared lists of pairs pay. */
  private static final int DEEP = 4;

  /** A sorted table's first rows all look alike, so rows from everywhere are tried before them. */
  private static final int SAMPLED_ROWS = 1 << 12;

  /** With so few cells, encoding them all costs less than reading the counterexamples' values. */
  private static final int ENCODED_CELLS = 1 << 20;

  private final PredicateSpace space;
  private final Counterexamples store;
  private final NullMode nulls;
  private final Verifier verifier;
  private final Operands[] operands;

  /** Null for a large table. */
  private final Encoding[] codes;

  private final int[] sampledRows;
  private final Verifier sample;
  private final PairLists lists;
  private final CrossWitnesses crossWitnesses;
  private final int[][] seedOutcomes;
  private final int rows;

  /** Seeds the store with random pairs of the table, which has two rows or more. */
  public ExactJudge(
      PredicateSpace space,
      Counterexamples store,
      Relation table,
      NullMode nulls,
      Execution execution) {
    this.space = space;
    this.store = store;
    this.nulls = nulls;
    verifier = new Verifier(table, nulls, execution, true);
    lists = new PairLists(space, table, nulls, execution);
    crossWitnesses = new CrossWitnesses(space, table, nulls, verifier, execution);
    seedOutcomes = new int[space.size()][Comparison.MISSING + 1];
    rows = table.rows();
    int wanted = execution.threshold(SAMPLED_ROWS);
    sampledRows = rows < 16 * wanted ? null : Sampling.rows(rows, wanted);
    sample = sampledRows == null ? null : new Verifier(table.take(sampledRows), nulls, execution);
    operands = new Operands[space.size()];
    for (int c = 0; c < operands.length; c++) {
      operands[c] = space.get(c).operands(table, execution);
    }
    codes =
        (long) rows * operands.length <= execution.threshold(ENCODED_CELLS)
            ? new Encoding[operands.length]
            : null;
    if (codes != null) {
      execution.forEach(
          codes.length,
          c -> codes[c] = table.encoding(operands[c], space.get(c).ordered(), execution));
    }
    SplittableRandom random = Sampling.random();
    for (int i = 0; i < execution.threshold(SEED_PAIRS); i++) {
      execution.check();
      int among = i % 16 == 0 ? rows : Math.min(rows, NEAR_ROWS);
      int s = random.nextInt(among);
      int t = (int) ((s + 1L + (i % 4 == 1 ? 0 : random.nextInt(among - 1))) % among);
      int[] outcomes = record(s, t);
      for (int c = 0; c < outcomes.length; c++) {
        seedOutcomes[c][outcomes[c]]++;
      }
    }
  }

  @Override
  public long exceptions(Candidate candidate, Constraint rule) {
    Optional<Pair> found =
        candidate.size() < DEEP ? shallowWitness(candidate, rule) : deepWitness(candidate, rule);
    if (found.isEmpty()) {
      return 0;
    }
    Pair witness = found.get();
    // A row rule's witness makes a violating pair with any other row.
    int t = witness.s() != witness.t() ? witness.t() : (witness.s() + 1) % rows;
    record(witness.s(), t);
    return REFUTED;
  }

  private Optional<Pair> shallowWitness(Candidate candidate, Constraint rule) {
    Optional<Pair> sampled = sample == null ? Optional.empty() : sample.witness(rule);
    if (sampled.isPresent()) {
      return Optional.of(sampled.get().among(sampledRows));
    }
    return crossWitnesses.suits(candidate, rule)
        ? crossWitnesses.find(candidate, rule)
        : verifier.witness(rule);
  }

  private Optional<Pair> deepWitness(Candidate candidate, Constraint rule) {
    PairSample pairs = lists.covering(candidate);
    if (pairs == null) {
      return verifier.witness(rule.isRowRule() ? rule : selectiveFirst(candidate));
    }
    int pair = pairs.satisfying(candidate).next(0, pairs.size());
    return pair == pairs.size()
        ? Optional.empty()
        : Optional.of(new Pair(pairs.row(Side.S, pair), pairs.row(Side.T, pair)));
  }

  /**
   * A kernel drops a group at the first predicate that fails there, and reads no further column.
   */
  private Constraint selectiveFirst(Candidate candidate) {
    return new Constraint(
        IntStream.range(0, candidate.size())
            .boxed()
            .sorted(Comparator.comparingInt(i -> seedsSatisfying(candidate, i)))
            .map(i -> space.get(candidate.comparison(i)).predicate(candidate.forbidden(i)))
            .toList());
  }

  private int seedsSatisfying(Candidate candidate, int index) {
    int count = 0;
    for (int outcome = 0; outcome < Comparison.MISSING; outcome++) {
      boolean forbidden = (candidate.forbidden(index) >> outcome & 1) != 0;
      count += forbidden ? 0 : seedOutcomes[candidate.comparison(index)][outcome];
    }
    return count;
  }

  /** Stores a pair, and returns its outcome on each comparison. */
  private int[] record(int s, int t) {
    long[] escapes = new long[space.words()];
    int[] outcomes = new int[operands.length];
    for (int c = 0; c < operands.length; c++) {
      Comparison comparison = space.get(c);
      int outcome =
          codes == null
              ? comparison.outcome(operands[c], nulls, s, t)
              : comparison.outcome(codes[c], nulls, s, t);
      outcomes[c] = outcome;
      PredicateSpace.addAtoms(
          escapes, c, outcome == Comparison.MISSING ? comparison.outcomes() : 1 << outcome);
    }
    store.add(escapes);
    return outcomes;
  }
}
