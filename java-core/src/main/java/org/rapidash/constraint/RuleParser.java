package org.rapidash.constraint;

import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.rapidash.support.Failure;

/**
 * Reads a rule's text, in one pass and without recursion.
 *
 * <p>There are two layouts: a negated conjunction, {@code not(s.a == t.a and ...)}, in the
 * spellings of several tools, and HoloClean's {@code t1&t2&EQ(t1.a,t2.a)&...}.
 */
final class RuleParser {
  static final int MAX_PREDICATES = 64;
  static final int MAX_BYTES = 64 * 1024;

  private final Cursor cursor;
  private final List<Predicate> predicates = new ArrayList<>();

  private RuleParser(String text) {
    cursor = new Cursor(text);
  }

  static Constraint parse(String text) {
    checkSize(text);
    Constraint rule = new RuleParser(text).rule();
    // Our form can be longer than another tool's, and it has to parse back.
    if (text.length() > MAX_BYTES / 8) {
      checkSize(rule.toString());
    }
    return rule;
  }

  private static void checkSize(String text) {
    if (text.length() > MAX_BYTES || text.getBytes(StandardCharsets.UTF_8).length > MAX_BYTES) {
      throw Failure.limit("a rule's text may take at most 64 KiB. Shorten its names or constants.");
    }
  }

  private Constraint rule() {
    OperandReader operands =
        OperandReader.isNumberedRow(cursor.word()) ? holoCleanCalls() : negatedConjunction();
    if (!cursor.atEnd()) {
      throw cursor.error("expected the end of the rule. Give each rule by itself.");
    }
    Constraint rule = new Constraint(predicates);
    return operands.sawRowsInReverse() ? rule.swapped() : rule;
  }

  private OperandReader negatedConjunction() {
    boolean exclaimed = cursor.take("!");
    if (!exclaimed && !cursor.take("¬") && !cursor.takeKeyword("not")) {
      throw missingNegation();
    }
    boolean braced = cursor.take("{");
    if (!braced) {
      cursor.expect("(");
    }
    OperandReader operands = new OperandReader(cursor, exclaimed || braced);
    do {
      infixPredicate(operands);
    } while (takeConjunction());
    String closing = braced ? "}" : ")";
    if (!cursor.take(closing)) {
      throw unclosed(closing);
    }
    return operands;
  }

  private Failure missingNegation() {
    return cursor.error(
        "a rule says what must not happen, inside not(...), such as not(s.id == t.id).");
  }

  private boolean takeConjunction() {
    return cursor.takeKeyword("and")
        || cursor.take("∧")
        || cursor.take("^")
        || cursor.take("&&")
        || cursor.take("&");
  }

  private Failure unclosed(String closing) {
    char next = cursor.charAt(cursor.position());
    if (cursor.word().equalsIgnoreCase("or") || next == '∨' || next == '|') {
      return cursor.error("a rule has no 'or'. Write one rule for each alternative.");
    }
    return cursor.error(
        cursor.atEnd()
            ? "the closing '" + closing + "' is missing."
            : "expected 'and' or '" + closing + "'." + quotingHint());
  }

  private String quotingHint() {
    return cursor.atEnd()
        ? ""
        : " A name that is not an identifier goes in backticks, and a string or date in quotes.";
  }

  private void infixPredicate(OperandReader operands) {
    int start = cursor.position();
    Operand left = operands.read();
    Operator operator = infixOperator();
    add(start, new Predicate(left, operator, operator.isNullTest() ? null : operands.read()));
  }

  private Operator infixOperator() {
    if (cursor.takeKeyword("is")) {
      boolean negated = cursor.takeKeyword("not");
      if (!cursor.takeKeyword("null")) {
        throw cursor.error("expected 'null'. To compare values, write == or !=.");
      }
      return negated ? Operator.NOT_NULL : Operator.IS_NULL;
    }
    if (cursor.take("==") || cursor.take("=")) {
      return Operator.EQ;
    }
    if (cursor.take("!=") || cursor.take("<>") || cursor.take("≠")) {
      return Operator.NE;
    }
    if (cursor.take("<=") || cursor.take("≤")) {
      return Operator.LE;
    }
    if (cursor.take(">=") || cursor.take("≥")) {
      return Operator.GE;
    }
    if (cursor.take("<")) {
      return Operator.LT;
    }
    if (cursor.take(">")) {
      return Operator.GT;
    }
    throw cursor.error(
        "expected ==, !=, <, <=, >, >=, 'is null' or 'is not null'." + quotingHint());
  }

  private OperandReader holoCleanCalls() {
    if (cursor.charAt(cursor.position() + cursor.word().length()) == '.') {
      throw missingNegation();
    }
    while (OperandReader.isNumberedRow(cursor.word())) {
      cursor.expect(cursor.word());
      cursor.expect("&");
    }
    OperandReader operands = new OperandReader(cursor, /* bareWords= */ false);
    do {
      int start = cursor.position();
      Operator operator = holoCleanOperator();
      cursor.expect("(");
      Operand left = operands.read();
      if (!cursor.take(",")) {
        throw cursor.error("expected ',' and a second operand.");
      }
      Operand right = operands.read();
      cursor.expect(")");
      add(start, new Predicate(left, operator, right));
    } while (cursor.take("&"));
    return operands;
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

  private void add(int start, Predicate predicate) {
    if (!predicate.reads(Side.S) && !predicate.reads(Side.T)) {
      throw cursor.error(
          start, cursor.position(), "this predicate reads no column. Name one, such as s.price.");
    }
    if (predicates.size() == MAX_PREDICATES) {
      throw tooManyPredicates();
    }
    predicates.add(predicate);
  }

  static Failure tooManyPredicates() {
    return Failure.limit("a rule may have at most " + MAX_PREDICATES + " predicates. Use fewer.");
  }
}
