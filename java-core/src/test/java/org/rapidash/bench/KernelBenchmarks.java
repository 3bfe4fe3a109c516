package org.rapidash.bench;

import java.util.Arrays;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.BenchmarkMode;
import org.openjdk.jmh.annotations.Fork;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.Mode;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.sort.Entries;
import org.rapidash.sort.Sorter;
import org.rapidash.support.Execution;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.range.RangeSearch;
import org.rapidash.verify.range.RangeSearch.Structure;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.WitnessKernel;

/**
 * Times each kernel, and fails on a wrong answer.
 *
 * <p>The partition and the screens start from a new table, so their time includes any encoding. The
 * other kernels find their codes and partitions ready, after the first call. Rules of four
 * inequalities get a tenth of the rows.
 */
@State(Scope.Benchmark)
@BenchmarkMode(Mode.AverageTime)
@OutputTimeUnit(TimeUnit.MILLISECONDS)
@Fork(1)
@Warmup(iterations = 2, time = 1)
@Measurement(iterations = 3, time = 1)
public class KernelBenchmarks {
  /** Tables under 65,536 rows are not screened. */
  @Param("200000")
  public int rows;

  private final Execution execution = new Execution(Runtime.getRuntime().availableProcessors());
  private final Entries entries = new Entries(Entries.Layout.VALUES);
  private Workload workload;
  private long[] sortedKeys;
  private long ties;
  private Plan tiesPlan;
  private Plan fourPlan;

  @Setup
  public void generate() {
    workload = new Workload(rows);
    sortedKeys = Arrays.stream(workload.column("key")).sorted().toArray();
    ties = workload.ties();
    tiesPlan = plan(workload.newTable(), Workload.TIES);
    fourPlan = plan(new Workload(rows / 10).newTable(), Workload.FOUR_INEQUALITIES);
  }

  @Benchmark
  public void sort() {
    System.arraycopy(workload.column("key"), 0, entries.resize(rows).keys, 0, rows);
    new Sorter(execution).sort(entries);
    expect(-1, Arrays.mismatch(sortedKeys, 0, rows, entries.keys, 0, rows));
  }

  @Benchmark
  public void partition() {
    Partition partition = plan(workload.newTable(), Workload.DEPENDENCY).partition();
    expect(Workload.GROUPS, partition.groups());
    expect(rows, partition.size());
  }

  @Benchmark
  public void screenKey() {
    expectHolds(Workload.KEY);
  }

  @Benchmark
  public void screenDependency() {
    expectHolds(Workload.DEPENDENCY);
  }

  @Benchmark
  public void screenParent() {
    expectHolds(Workload.PARENT);
  }

  @Benchmark
  public void screenOrder() {
    expectHolds(Workload.ORDER);
  }

  @Benchmark
  public void countByKernel() {
    expect(ties, CountKernel.count(tiesPlan));
  }

  @Benchmark
  public void countByRangeTree() {
    expect(ties, new RangeSearch(tiesPlan, Structure.RANGE_TREE).count());
  }

  @Benchmark
  public void countByKdTree() {
    expect(ties, new RangeSearch(tiesPlan, Structure.KD_TREE).count());
  }

  @Benchmark
  public void fourByDivideAndConquer() {
    expect(Optional.empty(), WitnessKernel.find(fourPlan));
  }

  @Benchmark
  public void fourByRangeTree() {
    expect(Optional.empty(), new RangeSearch(fourPlan, Structure.RANGE_TREE).witness());
  }

  @Benchmark
  public void fourByKdTree() {
    expect(Optional.empty(), new RangeSearch(fourPlan, Structure.KD_TREE).witness());
  }

  private Plan plan(Relation table, Constraint rule) {
    return Plan.of(table, rule, NullMode.SKIP, execution);
  }

  private void expectHolds(Constraint rule) {
    expect(
        Optional.empty(),
        new Verifier(workload.newTable(), NullMode.SKIP, execution).witness(rule));
  }

  private static void expect(Object expected, Object answer) {
    if (!Objects.equals(expected, answer)) {
      throw new AssertionError("expected " + expected + ", not " + answer);
    }
  }
}
