package org.rapidash.verify.eval;

import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleText;
import org.rapidash.support.Bitmap;
import org.rapidash.support.Execution;
import org.rapidash.support.Failure;
import org.rapidash.table.CategoryColumn;
import org.rapidash.table.Column;
import org.rapidash.table.Family;
import org.rapidash.table.Relation;

/** Runs a test of one category column once for each entry of its dictionary. Rows look it up. */
final class CategoryTests {
  private final String name;
  private final CategoryColumn column;
  private final NullMode nulls;
  private final Execution execution;

  private CategoryTests(String name, CategoryColumn column, NullMode nulls, Execution execution) {
    this.name = name;
    this.column = column;
    this.nulls = nulls;
    this.execution = execution;
  }

  /** The condition for an oriented test, if it reads one category column and that pays. */
  static Optional<Condition> of(
      Predicate test, Relation table, NullMode nulls, Execution execution, Reads reads) {
    Optional<String> name = onlyCategory(test.cells(), table);
    if (name.isEmpty()) {
      return Optional.empty();
    }
    CategoryColumn column = (CategoryColumn) table.column(name.get());
    CategoryTests tests = new CategoryTests(name.get(), column, nulls, execution);
    int size = column.dictionary().rows();
    Bitmap entries;
    if (column.isOrdered()
        && column.type().family() != Family.NULL
        && test instanceof Predicate.Compare comparison
        && comparison.isPlain()
        && comparison.right().isLiteral()
        && comparison.operator().isInequality()) {
      entries = tests.byDeclaredOrder(comparison);
    } else if (size <= column.rows()) {
      entries = tests.select(test, column.dictionary());
    } else {
      return Optional.empty();
    }
    boolean ifMissing = tests.select(test, column.dictionary().allMissing(1)).get(0);
    if (entries.isEmpty() || entries.count() == size) {
      return Optional.of(
          MissingGuard.of(
              reads.presence(column), ifMissing, Condition.constant(!entries.isEmpty())));
    }
    Expression.Exact indices = reads.keys(column.indices());
    return Optional.of(
        MissingGuard.of(indices, ifMissing, ExactTests.lookUp(indices, entries, size)));
  }

  /** The name of the column that all these cells are in, if it is a category. */
  static Optional<String> onlyCategory(List<Operand.Cell> cells, Relation table) {
    if (cells.isEmpty() || !(table.column(cells.get(0).column()) instanceof CategoryColumn)) {
      return Optional.empty();
    }
    return Optional.of(cells.get(0).column())
        .filter(name -> cells.stream().allMatch(cell -> cell.column().equals(name)));
  }

  private Bitmap select(Predicate test, Column values) {
    Relation table = Relation.of(values.rows(), List.of(name), any -> values);
    Condition condition = new ConditionBinder(table, nulls, execution).bind(test);
    return new Scan(values.rows(), execution).select(condition);
  }

  private Bitmap byDeclaredOrder(Predicate.Compare comparison) {
    int size = column.dictionary().rows();
    Predicate equal = new Predicate.Compare(comparison.left(), Operator.EQ, comparison.right());
    int match = select(equal, column.dictionary()).next(0, size);
    if (match == size) {
      throw Failure.constraint(
          RuleText.of(comparison.right())
              + " is not among the categories of "
              + TypeErrors.describe(comparison.left(), column.type())
              + ", so it has no place in their order. Use one of the categories.");
    }
    long rank = column.rank(match, execution);
    Bitmap entries = new Bitmap(size);
    for (int entry = 0; entry < size; entry++) {
      if (comparison.operator().accepts(Long.compare(column.rank(entry, execution), rank))) {
        entries.set(entry);
      }
    }
    return entries;
  }
}
