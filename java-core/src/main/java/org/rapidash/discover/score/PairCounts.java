package org.rapidash.discover.score;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Nulls;
import org.rapidash.constraint.Side;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.table.Sampling;
import org.rapidash.table.Table;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;

/**
 * Estimates how many pairs satisfy some predicates, with no more work than the answer needs.
 *
 * <p>It tries uniform pairs, then pairs that agree on the equalities, then an exact count; first
 * among a sample of the rows, then among all. Every seed is fixed, and nothing that is cached
 * changes a result.
 */
final class PairCounts {
  private static final int SAMPLED_ROWS = 1 << 15;
  private static final long CACHE_BYTES = 32L << 20;

  /** How far an estimate may go. */
  enum Effort {
    /** Samples of pairs among the sampled rows. */
    GLANCE,
    /** Whatever it takes. */
    FULL
  }

  private record Known(Measure measure) implements Cache.Sized {
    @Override
    public long bytes() {
      return 4096;
    }
  }

  private final PredicateSpace space;
  private final Table table;
  private final Nulls nulls;
  private final Execution execution;
  private final List<Table> tables = new ArrayList<>();
  private final Cache<GroupSample> samples = new Cache<>(CACHE_BYTES);
  private final Cache<Known> exactCounts = new Cache<>(CACHE_BYTES);

  PairCounts(PredicateSpace space, Table table, Nulls nulls, Execution execution) {
    this.space = space;
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
    int wanted = Math.max(execution.threshold(SAMPLED_ROWS), 8 * (int) Math.sqrt(table.rows()));
    if (table.rows() > 2 * wanted) {
      tables.add(table.take(Sampling.rows(table.rows(), wanted)));
    }
    tables.add(table);
  }

  /** Stops early at a measure that is reliable or surely below {@code negligible}. */
  Measure measure(Candidate candidate, double negligible, Effort effort) {
    Candidate grouping = space.grouping(candidate);
    Measure measure = sampled(candidate, Candidate.EMPTY, tables.get(0));
    for (Table part : tables) {
      if (!suffices(measure, negligible) && grouping.size() > 0) {
        measure = sampled(candidate, grouping, part);
      }
      if (effort == Effort.GLANCE) {
        break;
      }
      if (!suffices(measure, negligible)) {
        measure =
            exactCounts
                .get(List.of(candidate, part), execution, () -> new Known(counted(candidate, part)))
                .measure();
      }
    }
    return measure;
  }

  private static boolean suffices(Measure measure, double negligible) {
    return measure.reliable() || measure.atMost() < negligible;
  }

  private double scale(Table part) {
    return (double) table.rows() / part.rows();
  }

  private Measure sampled(Candidate candidate, Candidate grouping, Table part) {
    return samples
        .get(
            List.of(grouping, part),
            execution,
            () -> new GroupSample(space, grouping, part, nulls, execution))
        .measure(candidate, scale(part));
  }

  private Measure counted(Candidate candidate, Table part) {
    Plan plan = Plan.of(part, space.rule(candidate), nulls, execution);
    double scale = scale(part);
    long hits = CountKernel.count(plan);
    return new Measure(
        hits * scale * scale,
        part == table ? hits : (hits + 3 + 2 * Math.sqrt((double) hits)) * scale * scale,
        part == table || hits >= GroupSample.RELIABLE_HITS,
        side -> sharingARow(candidate, part, side) * scale * scale * scale);
  }

  private double sharingARow(Candidate candidate, Table part, Side side) {
    Plan plan = Plan.of(part, space.rule(candidate), nulls, execution);
    double couples = 0;
    for (int pairs : side == Side.S ? CountKernel.asS(plan) : CountKernel.asT(plan)) {
      couples += pairs * (pairs - 1.0);
    }
    return couples;
  }
}
