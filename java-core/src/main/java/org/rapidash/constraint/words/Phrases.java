package org.rapidash.constraint.words;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Names;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.RuleText;
import org.rapidash.constraint.Side;

/** Says operands and predicates in words, as parts of a sentence. */
enum Phrases {
  OF_ONE_ROW,
  /** Says of each operand whether it is the first row's or the second's. */
  OF_TWO_ROWS;

  /** A longer list is cut short, since the rule's text has it in full. */
  private static final int MAX_LISTED_VALUES = 8;

  /** The claim that a predicate is true. */
  String clause(Predicate predicate) {
    if (predicate instanceof Predicate.Compare given) {
      Predicate.Compare comparison = given.left().isConstant() ? given.flipped() : given;
      return operand(comparison.left()) + " " + relation(comparison);
    }
    if (predicate instanceof Predicate.IsNull test) {
      return operand(test.operand()) + (test.isNegated() ? " has a value" : " is missing");
    }
    if (predicate instanceof Predicate.In test) {
      return operand(test.operand()) + " is " + membership(test);
    }
    if (predicate instanceof Predicate.Matches test) {
      return operand(test.operand())
          + (test.isNegated() ? " does not match" : " matches")
          + " the pattern "
          + RuleText.quote(test.pattern().source(), "'");
    }
    Predicate.Junction junction = (Predicate.Junction) predicate;
    return junction instanceof Predicate.All
        ? list(clauses(junction.parts(), /* ranges= */ true), "and")
        : list(clauses(junction.parts(), /* ranges= */ false), "or");
  }

  /** A clause for each part, or if {@code ranges}, one for two parts that make a range. */
  List<String> clauses(List<Predicate> parts, boolean ranges) {
    List<String> clauses = new ArrayList<>();
    int next = 0;
    while (next < parts.size()) {
      Optional<Range> range = ranges ? Range.at(parts, next) : Optional.empty();
      Predicate part = parts.get(next);
      boolean enclosed = part instanceof Predicate.Junction && !isRange(part);
      clauses.add(
          range.isPresent()
              ? clause(range.get())
              : enclosed ? "(" + clause(part) + ")" : clause(part));
      next += range.isPresent() ? 2 : 1;
    }
    return clauses;
  }

  static boolean isRange(Predicate predicate) {
    return predicate instanceof Predicate.All all
        && all.parts().size() == 2
        && Range.at(all.parts(), 0).isPresent();
  }

  private String clause(Range range) {
    boolean closed =
        range.lower().operator() == Operator.LE && range.upper().operator() == Operator.LE;
    String least = operand(range.lower().left());
    String greatest = operand(range.upper().right());
    return operand(range.value())
        + " is "
        + (closed
            ? "between " + least + " and " + greatest
            : (order(range.lower().operator().flipped()) + " " + least)
                + (" and " + order(range.upper().operator()) + " " + greatest));
  }

  private String relation(Predicate.Compare comparison) {
    Operator operator = comparison.operator();
    String other = operand(comparison.right());
    boolean literal = comparison.right().isLiteral() && comparison.within() == null;
    String relation =
        switch (operator) {
          case EQ -> (literal ? "is " : "equals ") + other;
          case NE -> (literal ? "is not " : "differs from ") + other;
          default -> "is " + order(operator) + " " + other;
        };
    return comparison.within() == null
        ? relation
        : relation
            + (operator.accepts(0) ? ", to within " : " by more than ")
            + operand(comparison.within());
  }

  private static String order(Operator inequality) {
    return switch (inequality) {
      case LT -> "less than";
      case LE -> "at most";
      case GT -> "greater than";
      default -> "at least";
    };
  }

  private String membership(Predicate.In test) {
    List<String> values = new ArrayList<>();
    int count = test.values().size();
    int listed = count > MAX_LISTED_VALUES ? MAX_LISTED_VALUES - 2 : count;
    for (Operand value : test.values().subList(0, listed)) {
      values.add(operand(value));
    }
    if (listed < count) {
      values.add((count - listed) + " other values");
    }
    if (!test.isNegated()) {
      return listed < count ? "one of " + list(values, "and") : list(values, "or");
    }
    return count == 1
        ? "not " + values.get(0)
        : count == 2 ? "neither " + list(values, "nor") : "none of " + list(values, "and");
  }

  String operand(Operand operand) {
    String text =
        operand instanceof Operand.Cell cell ? name(cell.column()) : RuleText.PROSE.write(operand);
    if (this == OF_ONE_ROW || operand.isConstant()) {
      return text;
    }
    boolean enclosed =
        operand instanceof Operand.Arithmetic arithmetic
            && !(arithmetic.left() instanceof Operand.Cell && arithmetic.right().isConstant());
    return (operand.reads(Side.S) ? "the first's " : "the second's ")
        + (enclosed ? "(" + text + ")" : text);
  }

  static String names(List<String> columns) {
    List<String> names = new ArrayList<>();
    for (String column : columns) {
      names.add(name(column));
    }
    return list(names, "and");
  }

  static String name(String column) {
    if (column.equals(Operand.ROW_POSITION)) {
      return "position";
    }
    return column.isBlank() ? Names.afterRow(column) : column;
  }

  static String list(List<String> items, String conjunction) {
    int last = items.size() - 1;
    return last < 1
        ? String.join("", items)
        : String.join(", ", items.subList(0, last)) + " " + conjunction + " " + items.get(last);
  }
}
