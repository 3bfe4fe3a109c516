package org.rapidash.verify.external;

import java.util.List;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.DoubleConsumer;
import java.util.function.Supplier;
import org.rapidash.constraint.Analysis;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.plan.Plan;

/**
 * One rule on rows that are taken a block at a time, and the sizes that the budget allows.
 *
 * @param blockRows so many rows, twice over, fit in the memory of each worker
 * @param workers the threads that may hold blocks at once
 */
record Inquiry(
    Constraint rule,
    NullMode nulls,
    Execution execution,
    Budget budget,
    int blockRows,
    int workers) {
  /** With less for each worker, blocks would be too small to be worth another thread. */
  private static final int WORKER_BYTES = 16 << 20;

  private static final int MIN_BLOCK_ROWS = 4;
  private static final int MAX_BLOCK_ROWS = 1 << 24;

  /** Long enough to hide the binding of expressions, and short enough to stay in the cache. */
  private static final int SLICE_ROWS = 1 << 18;

  /** Sizes that suit the rows of any of these tables. */
  static Inquiry of(
      Constraint rule, NullMode nulls, Execution execution, Budget budget, Relation... tables) {
    long rowBytes = 1;
    for (Relation table : tables) {
      long own = Footprint.kernelRowBytes(table, rule) + Footprint.storedRowBytes(table, rule);
      rowBytes = Math.max(rowBytes, own);
    }
    long room = budget.bytes() / execution.threshold(WORKER_BYTES);
    int workers = (int) Math.max(1, Math.min(execution.threads(), room));
    long rows = Math.min(MAX_BLOCK_ROWS, budget.bytes() / (2L * workers * rowBytes));
    return new Inquiry(
        rule, nulls, execution, budget, (int) Math.max(MIN_BLOCK_ROWS, rows), workers);
  }

  /** The rows that a worker reads from the input at a time. */
  int sliceRows() {
    return Math.min(blockRows, execution.threshold(SLICE_ROWS));
  }

  /** The same for work that depends on the order of the blocks. */
  Inquiry serial() {
    return new Inquiry(rule, nulls, execution, budget, blockRows, 1);
  }

  List<Join> joins() {
    return rule.analysis().joins();
  }

  /** Whether a row is in the same group as s and as t. */
  boolean hasMirroredGroups() {
    return joins().stream().allMatch(join -> !join.isEquality() || join.s().equals(join.t()));
  }

  /** Whether the same rows stand for s and for t, with the same values. */
  boolean isMirrored() {
    List<Predicate> tFilters = rule.analysis().tFilters().stream().map(p -> p.on(Side.S)).toList();
    return joins().stream().allMatch(join -> join.s().equals(join.t()))
        && Set.copyOf(rule.analysis().sFilters()).equals(Set.copyOf(tFilters));
  }

  /** The threads for the work on one block. */
  Execution withinBlock() {
    return workers == 1 ? execution : execution.sequential();
  }

  Evaluator evaluator(Relation part) {
    return new Evaluator(part, nulls, withinBlock());
  }

  Plan plan(Relation part) {
    return Plan.of(part, rule, nulls, withinBlock());
  }

  /** The rows that may stand for one side: they pass its filters, and have the values it needs. */
  RowSet candidates(Evaluator part, Side side) {
    Analysis analysis = rule.analysis();
    RowSet rows = part.select(rule, side == Side.S ? analysis.sFilters() : analysis.tFilters());
    for (Join join : nulls == NullMode.SKIP ? joins() : List.<Join>of()) {
      rows = rows.and(part.column(join.operand(side)).present(withinBlock()));
    }
    return rows;
  }

  /** Starts the tasks in order on the workers, until one says that no more are needed. */
  <S> List<S> forEach(long tasks, Supplier<S> newState, Task<S> task) {
    AtomicLong next = new AtomicLong();
    return execution.forEach(
        (int) Math.min(workers, tasks),
        newState,
        (state, worker) -> {
          try {
            for (long index; (index = next.getAndIncrement()) < tasks; ) {
              execution.check();
              if (!task.run(state, index)) {
                return;
              }
            }
          } finally {
            next.set(tasks);
          }
        });
  }

  /** One of many steps, with state that belongs to the thread. */
  interface Task<S> {
    /** Returns whether to go on. */
    boolean run(S state, long index);
  }

  /** Reports a stage's own progress as the part {@code [from, to]} of a whole. */
  static DoubleConsumer stage(DoubleConsumer whole, double from, double to) {
    return share -> whole.accept(from + share * (to - from));
  }
}
