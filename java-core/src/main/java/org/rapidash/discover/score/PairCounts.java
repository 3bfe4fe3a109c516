package org.rapidash.discover.score;

import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;
import java.util.function.ToLongFunction;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Side;
import org.rapidash.discover.space.Candidate;
import org.rapidash.discover.space.PredicateSpace;
import org.rapidash.support.Cache;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.table.Sampling;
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
  private final Relation table;
  private final NullMode nulls;
  private final ToLongFunction<Candidate> knownCounts;
  private final Execution execution;
  private final List<Relation> tables = new ArrayList<>();
  private final Cache<GroupSample> samples = new Cache<>(CACHE_BYTES);
  private final Cache<Known> shortOnes = new Cache<>(CACHE_BYTES);
  private final Cache<Known> exactCounts = new Cache<>(CACHE_BYTES);

  PairCounts(
      PredicateSpace space,
      Relation table,
      NullMode nulls,
      ToLongFunction<Candidate> knownCounts,
      Execution execution) {
    this.knownCounts = knownCounts;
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

  /** Whether the table is so large that a sample of its rows is tried first. */
  boolean samplesRows() {
    return tables.size() > 1;
  }

  /** Stops early at a measure that is reliable or surely below {@code negligible}. */
  Measure measure(Candidate candidate, double negligible, Effort effort) {
    Candidate grouping = space.grouping(candidate);
    Measure measure = uniform(candidate);
    for (Relation part : tables) {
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

  /** Rules have their parts of one or two predicates in common, so those are measured once. */
  private Measure uniform(Candidate candidate) {
    Supplier<Known> measured = () -> new Known(sampled(candidate, Candidate.EMPTY, tables.get(0)));
    return (candidate.size() > 2 ? measured.get() : shortOnes.get(candidate, execution, measured))
        .measure();
  }

  private static boolean suffices(Measure measure, double negligible) {
    return measure.reliable() || measure.atMost() < negligible;
  }

  private double scale(Relation part) {
    return (double) table.rows() / part.rows();
  }

  private Measure sampled(Candidate candidate, Candidate grouping, Relation part) {
    return samples
        .get(
            List.of(grouping, part),
            execution,
            () -> new GroupSample(space, grouping, part, nulls, execution))
        .measure(candidate, scale(part));
  }

  private Measure counted(Candidate candidate, Relation part) {
    double scale = scale(part);
    long known = part == table ? knownCounts.applyAsLong(candidate) : -1;
    long hits = known >= 0 ? known : CountKernel.count(plan(candidate, part));
    return new Measure(
        hits * scale * scale,
        part == table ? hits : (hits + 3 + 2 * Math.sqrt((double) hits)) * scale * scale,
        part == table || hits >= GroupSample.RELIABLE_HITS,
        side -> sharingARow(candidate, part, side) * scale * scale * scale);
  }

  private Plan plan(Candidate candidate, Relation part) {
    return Plan.of(part, space.rule(candidate), nulls, execution);
  }

  private double sharingARow(Candidate candidate, Relation part, Side side) {
    Plan plan = plan(candidate, part);
    double couples = 0;
    for (int pairs : side == Side.S ? CountKernel.asS(plan) : CountKernel.asT(plan)) {
      couples += pairs * (pairs - 1.0);
    }
    return couples;
  }
}
