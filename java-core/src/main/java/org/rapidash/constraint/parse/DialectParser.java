package org.rapidash.constraint.parse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.Names;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operator;
import org.rapidash.constraint.Predicate;

/**
 * Reads the forms of other tools that have no expressions: Desbordante's {@code !(...)} and {@code
 * ¬{...}}, in which neither names nor strings need quotes, and HoloClean's {@code
 * t1&t2&EQ(t1.a,t2.a)&...}.
 */
final class DialectParser {
  private final Cursor cursor;
  private final CellReader cells;
  private final Literals literals;
  private final List<Predicate> predicates = new ArrayList<>();

  private DialectParser(Cursor cursor) {
    this.cursor = cursor;
    cells = new CellReader(cursor);
    literals = new Literals(cursor);
  }

  /** Empty if the text is in none of these forms. */
  static Optional<Constraint> parse(String text) {
    Cursor cursor = new Cursor(text);
    DialectParser parser = new DialectParser(cursor);
    String word = cursor.word();
    if (Names.isNumberedRow(word)
        && cursor.charAt(cursor.afterSpaces(cursor.position() + word.length())) == '&') {
      parser.holoCleanCalls();
    } else if (cursor.take("!")
        || ((cursor.take("¬") || cursor.takeKeyword("not")) && cursor.at("{"))) {
      parser.looseConjunction();
    } else {
      return Optional.empty();
    }
    if (!cursor.atEnd()) {
      throw Hints.secondRule(cursor);
    }
    Constraint rule = new Constraint(parser.predicates);
    return Optional.of(parser.cells.sawRowsInReverse() ? rule.swapped() : rule);
  }

  private void looseConjunction() {
    String closing = cursor.at("{") ? "}" : ")";
    if (!cursor.take("{") && !cursor.take("(")) {
      throw cursor.error(0, cursor.position(), "write 'not' in place of '!'.");
    }
    do {
      int start = cursor.position();
      add(start, looseTest(operand(/* loose= */ true)));
    } while (Symbols.takeConjunction(cursor));
    if (cursor.word().equalsIgnoreCase("or") || cursor.at("∨") || cursor.at("|")) {
      throw cursor.error("this form has no 'or'. Write one rule for each alternative.");
    }
    if (!cursor.take(closing)) {
      throw Hints.unexpected(cursor, "'and' or '" + closing + "'");
    }
  }

  private Predicate looseTest(Operand left) {
    Optional<Predicate> nullTest = Symbols.takeNullTest(cursor, left);
    if (nullTest.isPresent()) {
      return nullTest.get();
    }
    Optional<Operator> operator = Symbols.takeOperator(cursor);
    if (operator.isEmpty()) {
      throw Hints.unexpected(cursor, "==, !=, <, <=, >, >=, 'is null' or 'is not null'");
    }
    return new Predicate.Compare(left, operator.get(), operand(/* loose= */ true));
  }

  private void holoCleanCalls() {
    while (Names.isNumberedRow(cursor.word())) {
      cursor.expect(cursor.word());
      cursor.expect("&");
    }
    do {
      int start = cursor.position();
      Operator operator = holoCleanOperator();
      cursor.expect("(");
      Operand left = operand(/* loose= */ false);
      if (!cursor.take(",")) {
        throw cursor.error("expected ',' and a second operand.");
      }
      Operand right = operand(/* loose= */ false);
      cursor.expect(")");
      add(start, new Predicate.Compare(left, operator, right));
    } while (cursor.take("&"));
  }

  private Operator holoCleanOperator() {
    String word = cursor.word();
    Operator operator =
        switch (word.toUpperCase(Locale.ROOT)) {
          case "EQ" -> Operator.EQ;
          case "IQ" -> Operator.NE;
          case "LT" -> Operator.LT;
          case "LTE" -> Operator.LE;
          case "GT" -> Operator.GT;
          case "GTE" -> Operator.GE;
          default -> throw cursor.error("expected EQ, IQ, LT, LTE, GT or GTE.");
        };
    cursor.expect(word);
    return operator;
  }

  /** If {@code loose}, any other text up to the next operator is a string. */
  private Operand operand(boolean loose) {
    if (cursor.at("'") || cursor.at("\"")) {
      return new Operand.Text(cursor.takeQuoted());
    }
    if (cells.atDottedWord()) {
      return cells.take(loose);
    }
    int start = cursor.position();
    int numeralEnd = literals.numeralEnd(start);
    int end = loose ? cells.looseEnd(start) : Math.max(numeralEnd, start + cursor.word().length());
    if (end == start) {
      throw cursor.error("expected a column, such as s.price, or a constant.");
    }
    if (end == numeralEnd) {
      return literals.takeNumeral(end);
    }
    Optional<Operand> truth = literals.takeTruth(end);
    if (truth.isPresent()) {
      return truth.get();
    }
    String word = cursor.text().substring(start, end);
    if (!loose) {
      throw cells.lacksRow(start, word);
    }
    cursor.moveTo(end);
    return new Operand.Text(word);
  }

  private void add(int start, Predicate predicate) {
    if (predicate.cells().isEmpty()) {
      throw cursor.errorSince(
          start,
          "this predicate reads no column. Name one with its row, such as s.price, or write the"
              + " rule as not(...).");
    }
    predicates.add(predicate);
    Constraint.requireFewPredicates(predicates.size());
  }
}
