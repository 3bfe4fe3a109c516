package org.rapidash.verify;

import java.util.Arrays;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.function.Function;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.screen.Screen;
import org.rapidash.verify.screen.Screening;
import org.rapidash.verify.screen.StreamingCount;
import org.rapidash.verify.solve.CountKernel;
import org.rapidash.verify.solve.ListKernel;
import org.rapidash.verify.solve.Listing;
import org.rapidash.verify.solve.WitnessKernel;

/** Answers questions about rules on one table, on the tuned path. Threads may share it. */
public final class Verifier {
  /** The rows tried first. Most false rules fail here, before the rest is even read. */
  private static final int FIRST_HEAD = 1 << 11;

  /** The share of the rows tried next. It has a thousandth of the pairs, for 3% of the work. */
  private static final int SECOND_HEAD_SHARE = 32;

  /** Below this, a partition costs no more than a screen, and later rules can share it. */
  private static final int SCREENED_ROWS = 1 << 16;

  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private final boolean prefersPartitions;

  public Verifier(Relation table, NullMode nulls, Execution execution) {
    this(table, nulls, execution, false);
  }

  /** A search {@code prefersPartitions} to screens, since its rules share their equalities. */
  public Verifier(Relation table, NullMode nulls, Execution execution, boolean prefersPartitions) {
    this.prefersPartitions = prefersPartitions;
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;
  }

  /** For what concerns single rows. One thread may call it. */
  public Evaluator evaluator() {
    return new Evaluator(table, nulls, execution);
  }

  public Plan plan(Constraint rule) {
    return plan(table, rule);
  }

  /** The plan on a part of the table. */
  Plan plan(Relation part, Constraint rule) {
    return Plan.of(part, rule, nulls, execution);
  }

  /** One violation, unless the rule holds. */
  public Optional<Pair> witness(Constraint rule) {
    return headFirst(part -> witness(part, rule));
  }

  public boolean holds(Constraint rule) {
    return witness(rule).isEmpty();
  }

  /** Gives a search the table's first rows, then more of them, then all, until it finds a pair. */
  Optional<Pair> headFirst(Function<Relation, Optional<Pair>> search) {
    int first = execution.threshold(FIRST_HEAD);
    int second = table.rows() / execution.threshold(SECOND_HEAD_SHARE);
    Optional<Pair> witness =
        table.rows() >= 16 * first ? search.apply(table.head(first)) : Optional.empty();
    if (witness.isEmpty() && second >= 4 * first) {
      witness = search.apply(table.head(second));
    }
    return witness.isPresent() ? witness : search.apply(table);
  }

  private Optional<Pair> witness(Relation part, Constraint rule) {
    if (rule.isRowRule()) {
      OptionalInt row = new Evaluator(part, nulls, execution).firstViolation(rule);
      return row.isEmpty()
          ? Optional.empty()
          : Optional.of(new Pair(row.getAsInt(), row.getAsInt()));
    }
    Plan plan = plan(part, rule);
    Screening screening =
        isWorthScreening(plan) ? Screen.run(plan, prefersPartitions) : Screening.Plain.UNSCREENED;
    if (screening == Screening.Plain.CLEARED) {
      return Optional.empty();
    }
    if (screening instanceof Screening.Doubt doubt) {
      int[] rows = doubt.rows();
      Optional<Pair> among = WitnessKernel.find(plan(part.take(rows), rule));
      if (among.isPresent()) {
        return Optional.of(among.get().among(rows));
      }
    }
    return WitnessKernel.find(plan);
  }

  private boolean isWorthScreening(Plan plan) {
    // Rules with many equalities come in families that differ in one, and share the others' groups.
    return plan.rows() >= execution.threshold(SCREENED_ROWS)
        && !(prefersPartitions && plan.equalities().size() > 2)
        && plan.table().partitions(nulls).knownSize(plan.equalities()) > plan.rows() / 4;
  }

  public long count(Constraint rule) {
    if (rule.isRowRule()) {
      return plan(rule).violatingRows().count();
    }
    if (holds(rule)) {
      return 0;
    }
    Plan plan = plan(rule);
    OptionalLong streamed =
        isWorthScreening(plan) && !prefersPartitions
            ? StreamingCount.run(
                plan, rows -> CountKernel.count(plan(table.take(rows, execution), rule)))
            : OptionalLong.empty();
    return streamed.orElseGet(() -> CountKernel.count(plan));
  }

  /** For each row, the violations that it takes part in. */
  public long[] blame(Constraint rule) {
    if (!rule.isRowRule() && !holds(rule)) {
      Plan plan = plan(rule);
      return blame(plan, CountKernel.asS(plan));
    }
    long[] blame = new long[table.rows()];
    if (rule.isRowRule()) {
      Bitmap rows = plan(rule).violatingRows();
      Arrays.setAll(blame, row -> rows.get(row) ? 1 : 0);
    }
    return blame;
  }

  static long[] blame(Plan plan, int[] asS) {
    int[] asT = plan.isSymmetric() ? asS : CountKernel.asT(plan);
    long[] blame = new long[asS.length];
    Arrays.setAll(blame, row -> (long) asS[row] + asT[row]);
    return blame;
  }

  /** The first {@code limit} violations, in the order of s and then t. */
  public Listing list(Constraint rule, long limit) {
    if (rule.isRowRule()) {
      int[] rows = plan(rule).violatingRows().toArray();
      int[] listed = Arrays.copyOf(rows, ListKernel.listable(rows.length, limit));
      return new Listing(listed, listed, rows.length);
    }
    return holds(rule)
        ? new Listing(new int[0], new int[0], 0)
        : ListKernel.list(plan(rule), limit);
  }

  /** Rows whose removal mends the rule, ascending. See {@link Suspects}. */
  public int[] suspects(Constraint rule) {
    return holds(rule) ? new int[0] : suspects(rule, table.rows()).orElseThrow().toArray();
  }

  /** Whether mending the rule is sure to take more than {@code limit} removals. */
  public boolean needsMoreRemovals(Constraint rule, long limit) {
    Plan plan = plan(rule);
    return rule.isRowRule() ? plan.violatingRows().count() > limit : Suspects.exceed(plan, limit);
  }

  /** The same rows, unless there are more than {@code limit}. */
  public Optional<Bitmap> suspects(Constraint rule, long limit) {
    Plan plan = plan(rule);
    Optional<Bitmap> rows =
        rule.isRowRule() ? Optional.of(plan.violatingRows()) : Suspects.of(plan, limit);
    return rows.filter(found -> found.count() <= limit);
  }
}
