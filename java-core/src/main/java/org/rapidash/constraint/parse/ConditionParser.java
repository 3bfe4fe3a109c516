package org.rapidash.constraint.parse;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Predicate.Compare;
import org.rapidash.constraint.TextPattern;
import org.rapidash.support.Failure;

/** Reads tests joined by "and", "or", "not" and "if". They may still mix the two rows. */
final class ConditionParser {
  private static final String SYMBOLS_AFTER_OPERAND = "+-*/%=<>!≠≤≥→";
  private static final List<String> WORDS_AFTER_OPERAND =
      List.of("is", "in", "not", "between", "matches");

  private final Cursor cursor;
  private final Limits limits;
  private final Form form;
  private final OperandParser operands;

  ConditionParser(Cursor cursor, Limits limits, Form form, OperandParser operands) {
    this.cursor = cursor;
    this.limits = limits;
    this.form = form;
    this.operands = operands;
  }

  Predicate condition() {
    if (!cursor.takeLeadingKeyword("if")) {
      return disjunction();
    }
    limits.enter();
    Predicate implication = Predicate.any(List.of(premise().negated(), condition()));
    limits.leave();
    return implication;
  }

  /** What stands between "if" and "then". It takes the "then". */
  Predicate premise() {
    Predicate premise = disjunction();
    if (!cursor.takeKeyword("then")) {
      throw Hints.unexpected(cursor, "'then'");
    }
    return premise;
  }

  private Predicate disjunction() {
    List<Predicate> parts = new ArrayList<>();
    do {
      parts.add(conjunction());
    } while (cursor.takeKeyword("or") || cursor.take("∨"));
    return Predicate.any(parts);
  }

  private Predicate conjunction() {
    List<Predicate> parts = new ArrayList<>();
    do {
      parts.add(negation());
    } while (form == Form.DENIAL
        ? Symbols.takeConjunction(cursor)
        : cursor.takeKeyword("and") || cursor.take("∧"));
    return Predicate.all(parts);
  }

  private Predicate negation() {
    if (cursor.takeLeadingKeyword("not") || cursor.take("¬")) {
      // With a bracket after it, the two are one level.
      if (atGroup()) {
        return group().negated();
      }
      limits.enter();
      Predicate inner = negation();
      limits.leave();
      return inner.negated();
    }
    return atGroup() ? group() : test();
  }

  private Predicate group() {
    cursor.expect("(");
    limits.enter();
    Predicate inner = condition();
    close();
    limits.leave();
    return inner;
  }

  void close() {
    if (!cursor.take(")")) {
      throw Hints.unexpected(cursor, "'and', 'or' or ')'");
    }
  }

  /** Whether a bracket opens here that holds tests. What follows its partner tells. */
  boolean atGroup() {
    if (!cursor.at("(")) {
      return false;
    }
    int depth = 0;
    for (int i = cursor.position(); i < cursor.text().length(); i++) {
      char character = cursor.charAt(i);
      if ("'\"`".indexOf(character) >= 0 || (character == '[' && form == Form.CHECK)) {
        i = cursor.text().indexOf(character == '[' ? ']' : character, i + 1);
        if (i < 0) {
          break;
        }
      }
      depth += character == '(' ? 1 : character == ')' ? -1 : 0;
      if (depth == 0) {
        int next = cursor.afterSpaces(i + 1);
        return SYMBOLS_AFTER_OPERAND.indexOf(cursor.charAt(next)) < 0
            && !WORDS_AFTER_OPERAND.contains(cursor.foldedWordAt(next));
      }
    }
    return true;
  }

  private Predicate test() {
    int start = cursor.position();
    Predicate test = test(start, operands.operand());
    for (Predicate part : Predicate.flat(List.of(test), Predicate.Junction.class)) {
      if (part.cells().isEmpty()) {
        throw Hints.noColumn(cursor, start);
      }
    }
    return test;
  }

  private Predicate test(int start, Operand left) {
    limits.countOperation();
    Optional<Predicate> nullTest = Symbols.takeNullTest(cursor, left);
    if (nullTest.isPresent()) {
      return nullTest.get();
    }
    Optional<Operator> operator = Symbols.takeOperator(cursor);
    if (operator.isPresent()) {
      return chain(left, operator.get());
    }
    boolean negated = cursor.takeKeyword("not");
    Predicate test;
    if (cursor.takeKeyword("in")) {
      test = new Predicate.In(left, list(), false);
    } else if (cursor.takeKeyword("between")) {
      test = between(left);
    } else if (cursor.takeKeyword("matches")) {
      test = new Predicate.Matches(left, pattern(), false);
    } else {
      throw Hints.noTest(cursor, start, left);
    }
    return negated ? test.negated() : test;
  }

  /** One comparison, or several that share their middle operands, as in Python. */
  private Predicate chain(Operand first, Operator firstOperator) {
    List<Compare> links = new ArrayList<>();
    links.add(new Compare(first, firstOperator, operands.operand()));
    for (Optional<Operator> next = Symbols.takeOperator(cursor);
        next.isPresent();
        next = Symbols.takeOperator(cursor)) {
      limits.countOperation();
      links.add(new Compare(links.get(links.size() - 1).right(), next.get(), operands.operand()));
    }
    return withMargin(links);
  }

  private Predicate between(Operand value) {
    Operand least = operands.operand();
    if (!cursor.takeKeyword("and")) {
      throw Hints.unexpected(cursor, "'and', as in 'share between 0 and 1'");
    }
    return withMargin(
        List.of(
            new Compare(value, Operator.GE, least),
            new Compare(value, Operator.LE, operands.operand())));
  }

  private Predicate withMargin(List<Compare> links) {
    Operand within = cursor.takeKeyword("within") ? margin() : null;
    List<Predicate> parts = new ArrayList<>();
    for (Compare link : links) {
      Compare part = new Compare(link.left(), link.operator(), link.right(), within);
      boolean asWritten = form == Form.DENIAL && links.size() == 1;
      parts.add(part.left().isConstant() && !asWritten ? part.flipped() : part);
    }
    return Predicate.all(parts);
  }

  private Operand margin() {
    int start = cursor.position();
    Operand margin = operands.literal().orElse(null);
    boolean fits =
        (margin instanceof Operand.Numeral numeral && numeral.value().signum() >= 0)
            || (margin instanceof Operand.Interval interval && !interval.value().isNegative());
    if (!fits || "%*/+-".indexOf(cursor.charAt(cursor.position())) >= 0) {
      throw cursor.error(
          start,
          Math.max(start + 1, cursor.takenEnd()),
          "'within' takes one number or interval that is not negative. For a share of a value,"
              + " write abs(a - b) <= 0.05 * abs(b).");
    }
    return margin;
  }

  private List<Operand> list() {
    int start = cursor.position();
    String closing = cursor.at("[") ? "]" : ")";
    if (!cursor.take("(") && !cursor.take("[")) {
      throw cursor.error(
          "expected a list, as in ('open', 'paid'). To look inside a text, write code matches"
              + " '.*AB.*'.");
    }
    List<Operand> values = new ArrayList<>();
    do {
      Optional<Operand> value = operands.literal();
      if (value.isEmpty()) {
        throw cursor.error(
            "a list holds one or more numbers, or strings in single quotes. To compare with"
                + " columns, join comparisons with 'or'.");
      }
      values.add(value.get());
      Limits.requireListSize(values.size());
    } while (cursor.take(",") && !cursor.at(closing));
    if (!cursor.take(closing)) {
      throw Hints.unexpected(cursor, "',' or '" + closing + "'");
    }
    limits.countList(cursor.text().substring(start, cursor.takenEnd()));
    return values;
  }

  private TextPattern pattern() {
    int start = cursor.position();
    if (!(operands.literal().orElse(null) instanceof Operand.Text source)) {
      throw cursor.error(
          start, start + 1, "expected a pattern in single quotes, as in '[A-Z]{2}\\d+'.");
    }
    try {
      TextPattern pattern = TextPattern.of(source.value());
      limits.countPattern(pattern);
      return pattern;
    } catch (Failure failure) {
      throw failure.kind() == Failure.Kind.LIMIT
          ? failure
          : cursor.errorSince(start, failure.getMessage());
    }
  }
}
