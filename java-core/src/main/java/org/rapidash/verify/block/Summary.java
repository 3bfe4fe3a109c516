package org.rapidash.verify.block;

import java.io.Serializable;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.support.Execution;
import org.rapidash.support.IntList;
import org.rapidash.support.RowSet;
import org.rapidash.table.Column;
import org.rapidash.table.KeyColumn;
import org.rapidash.table.KeyReader;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.plan.Plan;

/**
 * What a block offers to the others of its group, for one rule.
 *
 * @param sRows how many rows may stand for s
 * @param extremes for each join four rows of the block: those with its least and greatest value as
 *     s, then as t. They mean nothing on a side without rows. An empty block has none.
 */
@SuppressWarnings("ArrayRecordComponent")
public record Summary(int sRows, int tRows, int[] extremes) implements Serializable {
  static final int ROWS_PER_JOIN = 4;

  /** From the rule's plan on the block. */
  public static Summary of(Constraint rule, Plan plan) {
    IntList extremes = new IntList();
    Evaluator evaluator = new Evaluator(plan.table(), plan.nulls(), plan.execution());
    for (Join join : plan.rows() == 0 ? List.<Join>of() : rule.analysis().joins()) {
      addExtremes(plan, evaluator.column(join.s()), plan.sRows(), extremes);
      addExtremes(plan, evaluator.column(join.t()), plan.tRows(), extremes);
    }
    return new Summary(
        plan.sRows().count(plan.rows()), plan.tRows().count(plan.rows()), extremes.toArray());
  }

  private static void addExtremes(Plan plan, Column column, RowSet among, IntList out) {
    Execution execution = plan.execution();
    KeyReader keys =
        column instanceof KeyColumn own && !own.hasMissing(execution)
            ? own
            : plan.table()
                .encoding(plan.table().operands(column, column, execution), true, execution)
                .s();
    int least = 0;
    int greatest = 0;
    long min = Long.MAX_VALUE;
    long max = Long.MIN_VALUE;
    long[] block = new long[KeyReader.BLOCK];
    for (int from = 0; from < plan.rows(); from += block.length) {
      int count = Math.min(block.length, plan.rows() - from);
      keys.read(from, count, block);
      for (int i = 0; i < count; i++) {
        if (block[i] <= min && among.get(from + i)) {
          min = block[i];
          least = from + i;
        }
        if (block[i] >= max && among.get(from + i)) {
          max = block[i];
          greatest = from + i;
        }
      }
    }
    out.add(least);
    out.add(greatest);
  }
}
