package org.rapidash.verify.range;

import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.BooleanSupplier;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.table.Codes;
import org.rapidash.table.Partition;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;

/**
 * The paper's verification of a rule on two rows: group by the equalities, and let each row search
 * an index of the earlier rows of its group. Threads take whole groups, and the witness does not
 * depend on them. docs/paper-methods.md gives the costs, and the departures from the paper.
 */
public final class RangeSearch {
  /** The index for two or more links, and for counting with one. */
  public enum Structure {
    RANGE_TREE,
    KD_TREE
  }

  /** Up to here, testing every point costs less than descending further. */
  private static final int BUCKET = 32;

  /** Room for a whole range tree in three dimensions, and for what four usually build. */
  private static final int MOST_BYTES_PER_POINT = 4096;

  /** Range trees together may take this fraction of the heap. The table's caches have half. */
  private static final int HEAP_SHARE = 4;

  private final Plan plan;
  private final Structure structure;
  private final Execution execution;
  private final Geometry geometry;
  private final Partition partition;
  private final int[] runs;

  public RangeSearch(Plan plan, Structure structure) {
    this.plan = plan;
    this.structure = structure;
    execution = plan.execution();
    geometry = new Geometry(plan);
    partition = plan.partition();
    runs = partition.runs(execution.taskRows());
  }

  /** One violation, unless the rule holds. */
  public Optional<Pair> witness() {
    Pair[] witnesses = new Pair[runs.length];
    AtomicInteger firstBroken = new AtomicInteger(runs.length - 1);
    execution.forEach(
        runs.length - 1,
        () -> pass(true),
        (pass, run) -> {
          witnesses[run] = walk(pass, run, () -> firstBroken.get() < run);
          if (witnesses[run] != null) {
            firstBroken.accumulateAndGet(run, Math::min);
          }
        });
    Pair witness = witnesses[firstBroken.get()];
    assert witness == null || plan.isViolation(witness);
    return Optional.ofNullable(witness);
  }

  public long count() {
    long met = countingPasses().stream().mapToLong(pass -> pass.violations).sum();
    return geometry.halved ? 2 * met : met;
  }

  /** The finished passes of a count. */
  List<Pass> countingPasses() {
    return execution.forEach(
        runs.length - 1, () -> pass(false), (pass, run) -> walk(pass, run, () -> false));
  }

  private Pair walk(Pass pass, int run, BooleanSupplier isNeedless) {
    for (int group = runs[run]; group < runs[run + 1] && !isNeedless.getAsBoolean(); group++) {
      Pair witness = pass.walk(group, isNeedless);
      if (witness != null) {
        return witness;
      }
    }
    return null;
  }

  private Pass pass(boolean stopsAtFirst) {
    return new Pass(
        plan, partition, geometry, dimensions -> index(dimensions, stopsAtFirst), stopsAtFirst);
  }

  private Index index(List<Codes> dimensions, boolean stopsAtFirst) {
    if (dimensions.isEmpty()) {
      return new Tally();
    }
    if (stopsAtFirst && plan.links().size() == 1) {
      return new Extremes(dimensions.get(0));
    }
    int bucket = execution.threshold(BUCKET);
    return new Forest(new Points(dimensions), bucket, planter(bucket));
  }

  private Forest.Planter planter(int bucket) {
    if (structure == Structure.KD_TREE) {
      return (points, from, to) -> new KdTree(points, from, to, bucket, execution);
    }
    long stored = (geometry.sharesIndex ? 1L : 2L) * partition.size();
    long bytesPerPoint =
        Math.min(
            execution.threshold(MOST_BYTES_PER_POINT),
            Runtime.getRuntime().maxMemory() / HEAP_SHARE / stored);
    Sorter sorter = new Sorter(execution);
    return (points, from, to) ->
        new RangeTree(points, from, to, bucket, bytesPerPoint, sorter, execution);
  }
}
