package org.rapidash.audit;

import java.util.Collections;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.RuleKind;
import org.rapidash.constraint.RuleShape;
import org.rapidash.support.Bitmap;
import org.rapidash.support.RowSet;
import org.rapidash.verify.Suspects;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Plan;
import org.rapidash.verify.solve.CountKernel;

/**
 * Any other rule on two rows, such as an order. Its suspects are judged by how many of the
 * remaining rows each conflicts with. A suspect with one conflict is no likelier wrong than its
 * partner, so both are named. All of it is counted, and no pair is listed.
 */
final class Conflicts implements Testimony {
  private static final int POWER = 4;
  private static final double GROUP_ROLE = 0.05;
  private static final double CAUSE_ROLE = 0.4;

  private final Constraint rule;
  private final RuleShape shape;
  private final double credibility;
  private final int[] conflicts;
  private final Bitmap complaints;

  Conflicts(Constraint rule, Credibility credibility, Draft draft) {
    this.rule = rule;
    this.credibility = credibility.odds();
    shape = RuleShape.of(rule);
    RowSet intact = draft.intact(rule.columns());
    Plan plan =
        new Verifier(draft.relation(), draft.nulls, draft.execution)
            .plan(rule)
            .restrict(intact, intact);
    Bitmap old = new Bitmap(draft.rows());
    for (int row = 0; row < draft.oldRows; row++) {
      old.set(row);
    }
    Bitmap fresh = old.complement();
    int[] withOld = draft.oldRows == 0 ? new int[draft.rows()] : count(plan, fresh, old);
    Bitmap open = where(withOld, fresh, 0);
    Bitmap suspects = Suspects.of(plan.restrict(open, open));
    Bitmap cleared = suspects.complement().and(open).toBitmap(draft.rows());
    conflicts = suspects.isEmpty() ? new int[draft.rows()] : count(plan, suspects, cleared);
    Bitmap even = where(conflicts, suspects, 1);
    int[] partners = even.isEmpty() ? new int[draft.rows()] : count(plan, cleared, even);
    complaints = new Bitmap(draft.rows());
    for (int row = draft.oldRows; row < conflicts.length; row++) {
      // A conflict with an old row is never even.
      conflicts[row] += partners[row] + 3 * Math.min(withOld[row], 1000);
      if (conflicts[row] > 0 || suspects.get(row)) {
        complaints.set(row);
      }
    }
  }

  /** For each of some rows, its violations with some others. */
  private static int[] count(Plan plan, Bitmap rows, Bitmap others) {
    int[] counts = CountKernel.asS(plan.restrict(rows, others));
    int[] asT = CountKernel.asT(plan.restrict(others, rows));
    for (int row = 0; row < counts.length; row++) {
      counts[row] =
          Math.max(counts[row], asT[row]) == 1
              ? 1
              : (int) Math.min(1 << 30, (long) counts[row] + asT[row]);
    }
    return counts;
  }

  private static Bitmap where(int[] counts, Bitmap among, int wanted) {
    Bitmap rows = new Bitmap(counts.length);
    for (int row = 0; row < counts.length; row++) {
      if (counts[row] == wanted && among.get(row)) {
        rows.set(row);
      }
    }
    return rows;
  }

  @Override
  public List<String> columns() {
    return rule.columns();
  }

  /** Shared out, so that an even conflict stays even. */
  @Override
  public double role(String column) {
    return weight(column) / columns().stream().mapToDouble(this::weight).sum();
  }

  private double weight(String column) {
    boolean isCause = shape.kind() == RuleKind.ORDER && column.equals(shape.subjects().get(0));
    return shape.given().contains(column) ? GROUP_ROLE : isCause ? CAUSE_ROLE : 1;
  }

  @Override
  public Bitmap complaints() {
    return complaints;
  }

  @Override
  public Opinion opinion(int row) {
    return complaints.get(row)
        ? new Opinion(Math.min(credibility, Math.pow(Math.max(1, conflicts[row]), POWER)), 1)
        : Opinion.NONE;
  }

  @Override
  public List<Opinion> opinions(List<Change> changes) {
    return Collections.nCopies(changes.size(), Opinion.NONE);
  }

  @Override
  public List<Suggestion> suggestions(String column, int[] rows) {
    return List.of();
  }
}
