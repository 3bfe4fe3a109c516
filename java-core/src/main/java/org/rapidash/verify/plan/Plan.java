package org.rapidash.verify.plan;

import java.util.ArrayList;
import java.util.List;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.Side;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.support.RowSet;
import org.rapidash.table.Column;
import org.rapidash.table.Encoding;
import org.rapidash.table.Operands;
import org.rapidash.table.Partition;
import org.rapidash.table.Relation;

/**
 * A rule bound to a table: which rows may stand for s and for t, the equalities that group them,
 * and the other links that a pair within a group must satisfy.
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
    return bind(table, rule, nulls, execution, false);
  }

  /** A row that breaks a row rule, or else the number of rows. */
  public static int violatingRow(
      Relation table, Constraint rule, NullMode nulls, Execution execution) {
    boolean firstSuffices = rule.predicates().size() == 1;
    return bind(table, rule, nulls, execution, firstSuffices).violatingRows().next(0, table.rows());
  }

  private static Plan bind(
      Relation table, Constraint rule, NullMode nulls, Execution execution, boolean firstSuffices) {
    for (String name : rule.columns()) {
      if (!table.has(name)) {
        throw RuleErrors.unknownColumn(rule, name, table.names());
      }
    }
    if (!rule.isPlain()) {
      throw Failure.constraint("only rules that compare columns and constants can be checked.");
    }
    Binder binder = new Binder(table, nulls, execution, firstSuffices);
    for (Predicate predicate : rule.predicates()) {
      try {
        binder.add(predicate.oriented());
      } catch (Failure failure) {
        throw failure.kind() == Failure.Kind.CONSTRAINT
            ? RuleErrors.at(rule, predicate, failure.getMessage())
            : failure;
      }
    }
    return new Plan(
            table, nulls, execution, binder.equalities, binder.links, RowSet.ALL, RowSet.ALL)
        .restrict(binder.sRows, binder.tRows);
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
    RowFilter filter = new RowFilter(table, nulls, execution, false);
    for (Link link : all) {
      if (!link.isOneColumn()) {
        rows = rows.and(filter.compare(link.operands(), link.operator()));
      }
    }
    return rows;
  }

  private static final class Binder {
    final List<Operands> equalities = new ArrayList<>();
    final List<Link> links = new ArrayList<>();
    RowSet sRows = RowSet.ALL;
    RowSet tRows = RowSet.ALL;

    private final Relation table;
    private final NullMode nulls;
    private final Execution execution;
    private final RowFilter filter;

    Binder(Relation table, NullMode nulls, Execution execution, boolean firstSuffices) {
      this.table = table;
      this.nulls = nulls;
      this.execution = execution;
      this.filter = new RowFilter(table, nulls, execution, firstSuffices);
    }

    void add(Predicate given) {
      if (given instanceof Predicate.IsNull test) {
        Operand.Cell cell = (Operand.Cell) test.operand();
        RowSet missing = table.column(cell.column()).missing(execution);
        keep(cell.side(), test.isNegated() ? missing.complement() : missing);
        return;
      }
      Predicate.Compare predicate = (Predicate.Compare) given;
      Operand.Cell left = (Operand.Cell) predicate.left();
      Operator operator = predicate.operator();
      if (!(predicate.right() instanceof Operand.Cell right)) {
        keep(left.side(), filter.test(left.column(), operator, predicate.right()));
        return;
      }
      requireComparable(left.column(), operator, right.column());
      Operands operands = table.operands(left.column(), right.column(), execution);
      if (left.side() == right.side()) {
        keep(left.side(), filter.compare(operands, operator));
        return;
      }
      if (nulls == NullMode.SKIP) {
        keep(Side.S, operands.s().present(execution));
        keep(Side.T, operands.t().present(execution));
      }
      if (operator == Operator.EQ) {
        if (!equalities.contains(operands)) {
          equalities.add(operands);
        }
      } else if (links.stream()
          .noneMatch(link -> link.operands() == operands && link.operator() == operator)) {
        links.add(new Link(operands, operator));
      }
    }

    private void keep(Side side, RowSet rows) {
      if (side == Side.S) {
        sRows = sRows.and(rows);
      } else {
        tRows = tRows.and(rows);
      }
    }

    private void requireComparable(String leftName, Operator operator, String rightName) {
      Column left = table.column(leftName);
      Column right = table.column(rightName);
      left.type().requireAllows(leftName, operator);
      right.type().requireAllows(rightName, operator);
      String remedy;
      if (!Operands.comparable(left, right)) {
        remedy = "Convert one of them to the other's type.";
      } else if (operator.isInequality() && !Operands.shareOrder(left, right, execution)) {
        remedy = "To order them, give both the same ordered categories.";
      } else {
        return;
      }
      throw Failure.constraint(
          "cannot compare "
              + RowFilter.describe(leftName, left)
              + " with "
              + RowFilter.describe(rightName, right)
              + ". "
              + remedy);
    }
  }
}
