package org.rapidash.spark;

import java.io.Serializable;
import java.util.List;
import java.util.function.IntBinaryOperator;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Execution;
import org.rapidash.table.Codes;
import org.rapidash.table.Column;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;
import org.rapidash.verify.plan.Plan;

/**
 * What a block offers to the others of its group, for one rule.
 *
 * @param sRows how many rows may stand for s
 * @param extremes for each join four rows: those with its least and greatest value as s, then as t.
 *     They mean nothing on a side without rows.
 */
record Summary(int sRows, int tRows, Rows extremes) implements Serializable {
  private static final int ROWS_PER_JOIN = 4;

  /** Which pairs of two blocks violate a rule. */
  enum Violating {
    NONE,
    UNKNOWN,
    ALL
  }

  static Summary of(Rows block, Constraint rule, Plan plan) {
    if (block.size() == 0) {
      return new Summary(0, 0, block);
    }
    int[] s = plan.sRows().toBitmap(block.size()).toArray();
    int[] t = plan.tRows().toBitmap(block.size()).toArray();
    Rows extremes = new Rows(block.fields());
    for (Join join : rule.analysis().joins()) {
      addExtremes(block, order(block, join.s(), plan), s, extremes);
      addExtremes(block, order(block, join.t(), plan), t, extremes);
    }
    return new Summary(s.length, t.length, extremes);
  }

  /** Compares two rows by an operand. Missing is greatest. */
  private static IntBinaryOperator order(Rows block, Operand operand, Plan plan) {
    if (operand instanceof Operand.Cell cell) {
      Cells values = block.cells(cell.column());
      return (row, other) -> values.compare(row, values, other);
    }
    Relation table = plan.table();
    Execution execution = plan.execution();
    Column column = new Evaluator(table, plan.nulls(), execution).column(operand);
    Codes codes = table.encoding(table.operands(column, column, execution), true, execution).s();
    return (row, other) -> Long.compare(codes.key(row), codes.key(other));
  }

  private static void addExtremes(Rows block, IntBinaryOperator order, int[] among, Rows out) {
    int least = among.length == 0 ? 0 : among[0];
    int greatest = least;
    for (int row : among) {
      least = order.applyAsInt(row, least) < 0 ? row : least;
      greatest = order.applyAsInt(row, greatest) > 0 ? row : greatest;
    }
    out.add(block, least);
    out.add(block, greatest);
  }

  /** Judges pairs of one group's blocks, in the driver. */
  static final class Judge {
    private final List<Summary> summaries;
    private final List<Join> joins;
    private final List<Operands> operands;
    private final int[] starts;

    Judge(Constraint rule, List<Summary> summaries, Execution execution) {
      this.summaries = summaries;
      joins = rule.analysis().joins();
      starts = new int[summaries.size()];
      Rows all = new Rows(summaries.get(0).extremes.fields());
      for (int block = 0; block < starts.length; block++) {
        starts[block] = all.size();
        all.addAll(summaries.get(block).extremes);
      }
      Evaluator evaluator = new Evaluator(all.table(), NullMode.VALUE, execution);
      operands = joins.stream().map(join -> evaluator.operands(rule, join)).toList();
    }

    long pairs(int sBlock, int tBlock) {
      return (long) summaries.get(sBlock).sRows * summaries.get(tBlock).tRows;
    }

    Violating judge(int sBlock, int tBlock) {
      if (pairs(sBlock, tBlock) == 0) {
        return Violating.NONE;
      }
      Violating violating = Violating.ALL;
      for (int i = 0; i < joins.size(); i++) {
        int s = starts[sBlock] + ROWS_PER_JOIN * i;
        int t = starts[tBlock] + ROWS_PER_JOIN * i + 2;
        // Where missing values are skipped, no extreme is one.
        int lowest = operands.get(i).order(s, t + 1);
        int highest = operands.get(i).order(s + 1, t);
        int accepted = 0;
        for (int order = lowest; order <= highest; order++) {
          accepted += joins.get(i).operator().accepts(order) ? 1 : 0;
        }
        if (accepted == 0) {
          return Violating.NONE;
        }
        violating = accepted == highest - lowest + 1 ? violating : Violating.UNKNOWN;
      }
      return violating;
    }
  }
}
