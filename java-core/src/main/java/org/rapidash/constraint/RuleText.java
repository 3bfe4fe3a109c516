package org.rapidash.constraint;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Writes rules and their parts in the form that {@link Rule#parse} reads. */
public final class RuleText {
  static final String OPENING = "not(";
  static final String CONJUNCTION = " and ";

  /** Beyond this many decimal places, an exponent is easier to read than the zeros. */
  private static final int MAX_PLAIN_SCALE = 20;

  private RuleText() {}

  public static String of(Operand operand) {
    if (operand instanceof Operand.Cell cell) {
      return (cell.side() == Side.S ? "s." : "t.") + name(cell.column());
    }
    if (operand instanceof Operand.Numeral numeral) {
      BigDecimal value = numeral.value();
      boolean plain = value.scale() >= 0 && value.scale() <= MAX_PLAIN_SCALE;
      return plain ? value.toPlainString() : value.toString().replace('E', 'e');
    }
    if (operand instanceof Operand.Text text) {
      return quote(text.value(), "'");
    }
    return Boolean.toString(((Operand.Truth) operand).value());
  }

  static String of(List<Predicate> predicates) {
    List<String> texts = new ArrayList<>();
    for (Predicate predicate : predicates) {
      texts.add(predicate.toString());
    }
    return OPENING + String.join(CONJUNCTION, texts) + ")";
  }

  /** A column's name, in backticks unless it is an identifier. */
  public static String name(String column) {
    return !column.isEmpty() && identifierEnd(column, 0) == column.length()
        ? column
        : quote(column, "`");
  }

  static String quote(String content, String mark) {
    return mark + content.replace(mark, mark + mark) + mark;
  }

  /** Where the identifier at {@code start} ends; {@code start} if there is none. */
  static int identifierEnd(String text, int start) {
    int end = start;
    while (end < text.length()) {
      int point = text.codePointAt(end);
      boolean fits = point == '_' || Character.isLetter(point) || (end > start && follows(point));
      if (!fits) {
        break;
      }
      end += Character.charCount(point);
    }
    return end;
  }

  private static boolean follows(int point) {
    int type = Character.getType(point);
    return type == Character.DECIMAL_DIGIT_NUMBER
        || type == Character.NON_SPACING_MARK
        || type == Character.COMBINING_SPACING_MARK;
  }

  /** The least of all the spellings of a rule. */
  static String key(Rule rule) {
    return least(leastSpelling(rule), leastSpelling(rule.swapped()));
  }

  private static String leastSpelling(Rule rule) {
    List<String> texts = new ArrayList<>();
    for (Predicate given : rule.predicates()) {
      Predicate predicate =
          new Predicate(shortest(given.left()), given.operator(), shortest(given.right()));
      texts.add(least(predicate.toString(), predicate.flipped().toString()));
    }
    Collections.sort(texts);
    return String.join(CONJUNCTION, texts);
  }

  private static Operand shortest(Operand operand) {
    return operand instanceof Operand.Numeral numeral
        ? new Operand.Numeral(numeral.value().stripTrailingZeros())
        : operand;
  }

  private static String least(String first, String second) {
    return first.compareTo(second) <= 0 ? first : second;
  }
}
