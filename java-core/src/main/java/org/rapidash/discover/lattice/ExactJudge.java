package org.rapidash.discover.lattice;

import java.util.SplittableRandom;
import org.rapidash.constraint.Nulls;
import org.rapidash.constraint.Rule;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.Comparison;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Sampling;
import org.rapidash.table.Table;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;

/** Judges without tolerance: one witness refutes a candidate, and many others with it. */
public final class ExactJudge implements Judge {
  private static final int SEED_PAIRS = 256;

  /** Most seed pairs come from the first rows, so that a huge file is not paged in for them. */
  private static final int NEAR_ROWS = 2048;

  private final PredicateSpace space;
  private final Counterexamples store;
  private final Nulls nulls;
  private final Verifier verifier;
  private final Operands[] operands;
  private final int rows;

  /** Seeds the store with random pairs of the table, which has two rows or more. */
  public ExactJudge(
      PredicateSpace space, Counterexamples store, Table table, Nulls nulls, Execution execution) {
    this.space = space;
    this.store = store;
    this.nulls = nulls;
    verifier = new Verifier(table, nulls, execution, true);
    rows = table.rows();
    operands = new Operands[space.size()];
    for (int c = 0; c < operands.length; c++) {
      operands[c] = space.get(c).operands(table, execution);
    }
    SplittableRandom random = Sampling.random();
    for (int i = 0; i < execution.threshold(SEED_PAIRS); i++) {
      execution.check();
      int among = i % 16 == 0 ? rows : Math.min(rows, NEAR_ROWS);
      int s = random.nextInt(among);
      record(s, (int) ((s + 1L + (i % 4 == 1 ? 0 : random.nextInt(among - 1))) % among));
    }
  }

  @Override
  public long exceptions(Candidate candidate, Rule rule) {
    Pair witness = verifier.witness(rule);
    if (witness == null) {
      return 0;
    }
    // A row rule's witness makes a violating pair with any other row.
    int t = witness.s() != witness.t() ? witness.t() : (witness.s() + 1) % rows;
    record(witness.s(), t);
    return REFUTED;
  }

  private void record(int s, int t) {
    long[] escapes = new long[space.words()];
    for (int c = 0; c < operands.length; c++) {
      Comparison comparison = space.get(c);
      int outcome = comparison.outcome(operands[c], nulls, s, t);
      PredicateSpace.addAtoms(
          escapes, c, outcome == Comparison.MISSING ? comparison.outcomes() : 1 << outcome);
    }
    store.add(escapes);
  }
}
