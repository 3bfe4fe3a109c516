package org.rapidash.spark;

import java.io.Serializable;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.support.Execution;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;
import org.rapidash.verify.plan.Plan;

/**
 * What a block offers to the others of its group, for one rule.
 *
 * @param sRows how many rows may stand for s
 * @param extremes for each link four rows: those with its least and greatest value as s, then as t.
 *     They mean nothing on a side without rows.
 */
record Summary(int sRows, int tRows, Rows extremes) implements Serializable {
  private static final int ROWS_PER_LINK = 4;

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
    for (Link link : Link.of(rule)) {
      addExtremes(block, block.cells(link.s()), s, extremes);
      addExtremes(block, block.cells(link.t()), t, extremes);
    }
    return new Summary(s.length, t.length, extremes);
  }

  private static void addExtremes(Rows block, Cells values, int[] among, Rows out) {
    int least = among.length == 0 ? 0 : among[0];
    int greatest = least;
    for (int row : among) {
      least = values.compare(row, values, least) < 0 ? row : least;
      greatest = values.compare(row, values, greatest) > 0 ? row : greatest;
    }
    out.add(block, least);
    out.add(block, greatest);
  }

  /** Judges pairs of one group's blocks, in the driver. */
  static final class Judge {
    private final List<Summary> summaries;
    private final List<Link> links;
    private final List<Operands> operands;
    private final int[] starts;

    Judge(Constraint rule, List<Summary> summaries, Execution execution) {
      this.summaries = summaries;
      links = Link.of(rule);
      starts = new int[summaries.size()];
      Rows all = new Rows(summaries.get(0).extremes.fields());
      for (int block = 0; block < starts.length; block++) {
        starts[block] = all.size();
        all.addAll(summaries.get(block).extremes);
      }
      Relation table = all.table();
      operands = links.stream().map(link -> table.operands(link.s(), link.t(), execution)).toList();
    }

    long pairs(int sBlock, int tBlock) {
      return (long) summaries.get(sBlock).sRows * summaries.get(tBlock).tRows;
    }

    Violating judge(int sBlock, int tBlock) {
      if (pairs(sBlock, tBlock) == 0) {
        return Violating.NONE;
      }
      Violating violating = Violating.ALL;
      for (int i = 0; i < links.size(); i++) {
        int s = starts[sBlock] + ROWS_PER_LINK * i;
        int t = starts[tBlock] + ROWS_PER_LINK * i + 2;
        int lowest = order(operands.get(i), s, t + 1);
        int highest = order(operands.get(i), s + 1, t);
        int accepted = 0;
        for (int order = lowest; order <= highest; order++) {
          accepted += links.get(i).operator().accepts(order) ? 1 : 0;
        }
        if (accepted == 0) {
          return Violating.NONE;
        }
        violating = accepted == highest - lowest + 1 ? violating : Violating.UNKNOWN;
      }
      return violating;
    }

    /** Where missing values are skipped, no extreme is one. */
    private static int order(Operands compared, int s, int t) {
      boolean sMissing = compared.s().isMissing(s);
      boolean tMissing = compared.t().isMissing(t);
      return Integer.signum(
          sMissing || tMissing ? Boolean.compare(sMissing, tMissing) : compared.compare(s, t));
    }
  }
}
