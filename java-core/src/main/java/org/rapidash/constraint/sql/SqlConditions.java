package org.rapidash.constraint.sql;

import java.util.ArrayList;
import java.util.List;
import java.util.stream.Collectors;
import org.rapidash.constraint.Allowance;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.sql.SqlOperands.Reading;

/** Writes predicates as SQL that is true just where they are. Missing values are skipped. */
abstract class SqlConditions {
  final SqlOperands operands;

  SqlConditions(SqlOperands operands) {
    this.operands = operands;
  }

  /** For sums of cells, whose text does not tell whether they are numbers or times. */
  abstract Reading readingOfSums(List<Operand> sums);

  abstract String comparisonOfSums(Compare comparison);

  abstract String nullTestOfSum(Operand operand, String test);

  abstract String matches(String text, String pattern);

  /** The {@link Allowance} of a comparison whose sides are written so. */
  abstract String allowance(Compare comparison, Reading reading, String left, String right);

  /** An operand's value, to group or to sort by. */
  String value(Operand operand) {
    if (!operand.isComputed()) {
      return operands.write(operand, Reading.PLAIN);
    }
    TypeClue clue = TypeClue.of(operand);
    return operands.value(
        operand, clue == TypeClue.NONE ? readingOfSums(List.of(operand)) : reading(clue));
  }

  String all(List<Predicate> predicates) {
    return predicates.stream().map(this::of).collect(Collectors.joining(" AND "));
  }

  String of(Predicate predicate) {
    if (predicate instanceof Compare comparison) {
      return comparison(comparison);
    }
    if (predicate instanceof Predicate.IsNull test) {
      return isNull(test.operand(), test.isNegated() ? " IS NOT NULL" : " IS NULL");
    }
    if (predicate instanceof Predicate.In test) {
      return membership(test);
    }
    if (predicate instanceof Predicate.Matches test) {
      return (test.isNegated() ? "NOT " : "")
          + matches(value(test.operand()), RuleText.quote(test.pattern().source(), "'"));
    }
    StringBuilder text = new StringBuilder();
    for (Predicate part : ((Predicate.Junction) predicate).parts()) {
      text.append(text.isEmpty() ? "(" : predicate instanceof Predicate.All ? " AND " : " OR ");
      text.append(of(part));
      SqlOperands.requireShort(text);
    }
    return text + ")";
  }

  private String isNull(Operand operand, String test) {
    boolean isSum = operand.isComputed() && TypeClue.of(operand) == TypeClue.NONE;
    return isSum ? nullTestOfSum(operand, test) : value(operand) + test;
  }

  private String membership(Predicate.In test) {
    List<Operand> all = new ArrayList<>(test.values());
    all.add(test.operand());
    if (test.operand().isComputed() && TypeClue.of(all) != TypeClue.TEXT) {
      return of(test.asComparisons());
    }
    return operands.write(test.operand(), Reading.PLAIN)
        + test.values().stream()
            .map(value -> operands.write(value, Reading.PLAIN))
            .collect(Collectors.joining(", ", test.isNegated() ? " NOT IN (" : " IN (", ")"));
  }

  private String comparison(Compare comparison) {
    if (comparison.isPlain()) {
      return exactly(comparison, Reading.PLAIN);
    }
    List<Operand> all = new ArrayList<>(comparison.operands());
    if (comparison.within() != null) {
      all.add(comparison.within());
    }
    TypeClue clue = TypeClue.of(all);
    return clue == TypeClue.NONE
        ? comparisonOfSums(comparison)
        : loosely(comparison, reading(clue));
  }

  private static Reading reading(TypeClue clue) {
    return clue == TypeClue.NUMBER
        ? Reading.WIDE
        : clue == TypeClue.TIME ? Reading.NANOSECONDS : Reading.PLAIN;
  }

  String exactly(Compare comparison, Reading reading) {
    String symbol =
        switch (comparison.operator()) {
          case EQ -> "=";
          case NE -> "<>";
          default -> comparison.operator().symbol();
        };
    return operands.value(comparison.left(), reading)
        + (" " + symbol + " ")
        + operands.value(comparison.right(), reading);
  }

  /** With the margin and the allowance, inside which the sides count as equal. */
  String loosely(Compare comparison, Reading reading) {
    String exactly = exactly(comparison, reading);
    boolean hasAllowance =
        (reading == Reading.WIDE || reading == Reading.DOUBLE) && !comparison.crossesRows();
    if (!hasAllowance && comparison.within() == null) {
      return exactly;
    }
    String left = operands.write(comparison.left(), reading);
    String right = operands.write(comparison.right(), reading);
    String near =
        ("abs(" + left + " - " + right + ")")
            + (comparison.within() == null
                ? ""
                : " - " + operands.write(comparison.within(), reading))
            + (" <= " + (hasAllowance ? allowance(comparison, reading, left, right) : "0"));
    Operator operator = comparison.operator();
    return "("
        + exactly
        + (operator.accepts(0) ? " OR " + near : " AND (" + near + ") IS NOT TRUE")
        + ")";
  }
}
