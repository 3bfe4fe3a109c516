package org.rapidash.verify.eval;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Function;
import org.rapidash.constraint.Join;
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
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Operands;
import org.rapidash.table.Relation;

/**
 * Evaluates on one table all that concerns a single row: which rows satisfy predicates, and what an
 * operand's values are. A rule that does not fit the table fails with a message for users.
 *
 * <p>Predicates are bound to {@link Condition}s and operands to {@link Expression}s, which a {@link
 * Scan} runs a block at a time. All that one evaluator binds shares its reads and subexpressions.
 * One thread calls it.
 */
public final class Evaluator {
  /** The rules in one pass. With more, their blocks would outgrow a core's own cache. */
  private static final int RULES_PER_PASS = 64;

  private final Relation table;
  private final NullMode nulls;
  private final Execution execution;
  private final Scan scan;

  /** Made on first use: most rules of a search have no predicate on one row. */
  private ConditionBinder conditions;

  public Evaluator(Relation table, NullMode nulls, Execution execution) {
    this.table = table;
    this.nulls = nulls;
    this.execution = execution;

    scan = new Scan(table.rows(), execution);
  }

  public void requireColumns(Constraint rule) {
    for (String name : rule.columns()) {
      if (!table.has(name)) {
        throw RuleErrors.unknownColumn(rule, name, table.names());
      }
    }
  }

  /** The rows that satisfy some predicates of a rule, each on one row. None may change them. */
  public RowSet select(Constraint rule, List<Predicate> predicates) {
    RowSet rows = RowSet.ALL;
    List<Predicate> others = new ArrayList<>();
    for (Predicate predicate : predicates) {
      if (comparesColumns(predicate)) {
        rows = rows.and(kept(rule, List.of(predicate)));
      } else {
        others.add(predicate);
      }
    }
    return others.isEmpty() ? rows : rows.and(kept(rule, others));
  }

  /** A search combines such predicates over and over, so each one's rows are kept on their own. */
  private static boolean comparesColumns(Predicate predicate) {
    return predicate instanceof Predicate.Compare comparison
        && comparison.isPlain()
        && !comparison.left().isLiteral()
        && !comparison.right().isLiteral();
  }

  private Bitmap kept(Constraint rule, List<Predicate> predicates) {
    List<Object> key = new ArrayList<>(List.of(nulls));
    for (Predicate predicate : predicates) {
      key.add(predicate.on(Side.S));
    }
    return table.selection(key, execution, () -> scan.select(bind(rule, predicates)));
  }

  /** The rows in which two columns compare so, with no allowance. None may change them. */
  public Bitmap select(Operands operands, Operator operator) {
    return table.selection(
        List.of(operands, operator, nulls),
        execution,
        () -> scan.select(conditions().between(operands, operator)));
  }

  /** The first row that breaks a row rule. */
  public OptionalInt firstViolation(Constraint rule) {
    requireColumns(rule);
    List<Predicate> predicates = rule.predicates();
    if (predicates.size() > 1 && predicates.stream().allMatch(Evaluator::comparesColumns)) {
      int row = select(rule, predicates).next(0, table.rows());
      return row == table.rows() ? OptionalInt.empty() : OptionalInt.of(row);
    }
    return scan.first(bind(rule, predicates));
  }

  /**
   * The violations of many row rules, which read each column once for all of them. Rules that do
   * not fit the table are left out.
   */
  public Map<Constraint, Hits> violations(List<Constraint> rules, int limit) {
    Map<Constraint, Hits> violations = new HashMap<>();
    for (int from = 0; from < rules.size(); from += RULES_PER_PASS) {
      List<Constraint> fitting = new ArrayList<>();
      List<Condition> bound = new ArrayList<>();
      for (Constraint rule :
          rules.subList(from, Execution.end(from, RULES_PER_PASS, rules.size()))) {
        try {
          requireColumns(rule);
          bound.add(bind(rule, rule.predicates()));
          fitting.add(rule);
        } catch (Failure failure) {
          if (failure.kind() != Failure.Kind.CONSTRAINT) {
            throw failure;
          }
        }
      }
      List<Hits> hits = scan.hits(bound, limit);
      for (int i = 0; i < hits.size(); i++) {
        violations.put(fitting.get(i), hits.get(i));
      }
    }
    return violations;
  }

  private ConditionBinder conditions() {
    conditions = conditions == null ? new ConditionBinder(table, nulls, execution) : conditions;
    return conditions;
  }

  private Condition bind(Constraint rule, List<Predicate> predicates) {
    List<Condition> parts = new ArrayList<>();
    for (Predicate predicate : predicates) {
      try {
        parts.add(conditions().bind(predicate));
      } catch (Failure failure) {
        throw placed(failure, rule, predicate);
      }
    }
    return Condition.all(parts);
  }

  private static Failure placed(Failure failure, Constraint rule, Predicate predicate) {
    return failure.kind() == Failure.Kind.CONSTRAINT
        ? RuleErrors.at(rule, predicate, failure.getMessage())
        : failure;
  }

  /** The two sides of one of a rule's joins. The same operands always give the same object. */
  public Operands operands(Constraint rule, Join join) {
    try {
      Column s = column(join.s());
      Column t = column(join.t());
      new TypeErrors(table, execution).requireComparable(join.s(), s, join.operator(), join.t(), t);
      return table.operands(s, t, execution);
    } catch (Failure failure) {
      throw placed(failure, rule, join.written());
    }
  }

  /** An operand's value in every row: the table's own column, or a view that computes it. */
  public Column column(Operand operand) {
    if (operand instanceof Operand.Cell cell) {
      return table.column(cell.column());
    }
    return table.derived(operand.on(Side.S), execution, () -> derive(operand));
  }

  private Column derive(Operand operand) {
    Expression<?> expression = new ExpressionBinder(table, execution).bind(operand);
    Optional<String> name = CategoryTests.onlyCategory(operand.cells(), table);
    if (name.isPresent() && keepsMissing(operand)) {
      CategoryColumn category = (CategoryColumn) table.column(name.get());
      Column entries = category.dictionary();
      if (entries.rows() <= table.rows()) {
        Relation dictionary = Relation.of(entries.rows(), List.of(name.get()), any -> entries);
        return category.withEntries(new Evaluator(dictionary, nulls, execution).column(operand));
      }
    }
    return DerivedColumn.of(expression, table.rows(), execution);
  }

  private static boolean keepsMissing(Operand operand) {
    for (Operand input : operand.inputs()) {
      if (!keepsMissing(input)) {
        return false;
      }
    }
    return !(operand instanceof Operand.Call call && call.function() == Function.COALESCE);
  }

  /** An operand's values in a few rows. */
  public OperandValues values(Operand operand, int[] rows) {
    Expression<?> expression = new ExpressionBinder(table.take(rows), execution).bind(operand);
    return OperandValues.of(expression, new Scan(rows.length, execution), rows.length);
  }
}
