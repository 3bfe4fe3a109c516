package org.rapidash.verify.plan;

import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import org.rapidash.constraint.Analysis;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Join;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Outcomes;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.RowSet;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;
import org.rapidash.verify.eval.Evaluator;

/**
 * A rule's {@link Analysis} bound to a table: which rows may stand for s and for t, the equalities
 * that group them, and the other links that a pair within a group must satisfy.
 *
 * <p>Where missing values are skipped, the two sets of rows already leave them out, so no kernel
 * needs to know about them.
 *
 * @param tRows the same object as {@code sRows} where both sets are equal
 */
public record Plan(
    Relation table,
    NullMode nulls,
    Execution execution,
    List<Operands> equalities,
    List<Link> links,
    RowSet sRows,
    RowSet tRows) {

  /** Fails with a message for users if the rule does not fit the table. */
  public static Plan of(Relation table, Constraint rule, NullMode nulls, Execution execution) {
    Evaluator evaluator = new Evaluator(table, nulls, execution);
    evaluator.requireColumns(rule);
    Analysis analysis = rule.analysis();
    // Joins of the same two operands become one.
    Map<Operands, Integer> accepted = new LinkedHashMap<>();
    RowSet sRows = evaluator.select(rule, analysis.sFilters());
    RowSet tRows = evaluator.select(rule, analysis.tFilters());
    for (Join join : analysis.joins()) {
      Operands operands = evaluator.operands(rule, join);
      if (nulls == NullMode.SKIP) {
        sRows = sRows.and(operands.s().present(execution));
        tRows = tRows.and(operands.t().present(execution));
      }
      int earlier = accepted.getOrDefault(operands, Outcomes.ANY);
      accepted.put(operands, earlier & Outcomes.of(join.operator()));
    }
    List<Operands> equalities = new ArrayList<>();
    List<Link> links = new ArrayList<>();
    for (Map.Entry<Operands, Integer> join : accepted.entrySet()) {
      int outcomes = join.getValue();
      if (outcomes == 0) {
        sRows = RowSet.NONE;
      } else if (outcomes == Outcomes.EQUAL) {
        equalities.add(join.getKey());
      } else {
        links.add(new Link(join.getKey(), Outcomes.operator(outcomes)));
      }
    }
    return new Plan(table, nulls, execution, equalities, links, RowSet.ALL, RowSet.ALL)
        .restrict(sRows, tRows);
  }

  /** The same plan among fewer rows. */
  public Plan restrict(RowSet onlyS, RowSet onlyT) {
    RowSet s = sRows.and(onlyS);
    RowSet t = tRows.and(onlyT);
    return new Plan(table, nulls, execution, equalities, links, s, RowSet.same(s, t) ? s : t);
  }

  public Plan withLinks(List<Link> others) {
    return new Plan(table, nulls, execution, equalities, others, sRows, tRows);
  }

  public Plan sequential() {
    return new Plan(table, nulls, execution.sequential(), equalities, links, sRows, tRows);
  }

  public int rows() {
    return table.rows();
  }

  /** The rows that break a row rule, from the plan of that rule. */
  public Bitmap violatingRows() {
    return sRows.and(tRows).toBitmap(rows());
  }

  /** Whether s and t come from the same rows and fall into the same groups. */
  public boolean isMirrored() {
    for (Operands equality : equalities) {
      if (!equality.isOneColumn()) {
        return false;
      }
    }
    return sRows == tRows;
  }

  /** Whether each violation is sure to be one with s and t exchanged, too. */
  public boolean isSymmetric() {
    return isMirrored()
        && links.stream()
            .allMatch(
                link ->
                    (link.isOneColumn() && !link.isInequality())
                        || links.stream().anyMatch(link::isMirrorOf));
  }

  /** Whether every link compares a column with itself. */
  public boolean linksAreOneColumn() {
    for (Link link : links) {
      if (!link.isOneColumn()) {
        return false;
      }
    }
    return true;
  }

  public Partition partition() {
    return table.partitions(nulls).of(equalities, execution);
  }

  public Encoding encoding(Link link) {
    return table.encoding(link.operands(), link.isInequality(), execution);
  }

  /** Whether a pair violates the rule, straight from the values. Kernels assert it. */
  public boolean isViolation(Pair pair) {
    return pair.s() != pair.t()
        && sRows.get(pair.s())
        && tRows.get(pair.t())
        && equalities.stream().allMatch(equality -> equality.order(pair.s(), pair.t()) == 0)
        && links.stream()
            .allMatch(link -> link.operator().accepts(link.operands().order(pair.s(), pair.t())));
  }

  /** The rows that would violate the rule with themselves. */
  public RowSet selfPairs() {
    List<Link> all = new ArrayList<>(links);
    for (Link link : links) {
      if (link.isOneColumn() && !link.acceptsTies()) {
        return RowSet.NONE;
      }
    }
    for (Operands equality : equalities) {
      all.add(new Link(equality, Operator.EQ));
    }
    RowSet rows = sRows.and(tRows);
    Evaluator evaluator = new Evaluator(table, nulls, execution);
    for (Link link : all) {
      if (!link.isOneColumn()) {
        rows = rows.and(evaluator.select(link.operands(), link.operator()));
      }
    }
    return rows;
  }
}
