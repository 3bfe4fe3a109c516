package org.rapidash.constraint;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;

/** Writes rules and their parts in the form that {@link Constraint#parse} reads. */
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
    return joined(texts);
  }

  /** A rule's text from those of its predicates. */
  public static String joined(List<String> predicates) {
    return OPENING + String.join(CONJUNCTION, predicates) + ")";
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

  /** One spelling of a rule, whichever it was given in. */
  static String key(Constraint rule) {
    List<String> given = new ArrayList<>();
    List<String> swapped = new ArrayList<>();
    for (Predicate predicate : rule.predicates()) {
      String left = of(shortest(predicate.left()));
      String right = predicate.right() == null ? null : of(shortest(predicate.right()));
      given.add(leastSpelling(left, predicate.operator(), right));
      swapped.add(
          leastSpelling(
              swap(predicate.left(), left), predicate.operator(), swap(predicate.right(), right)));
    }
    Collections.sort(given);
    Collections.sort(swapped);
    return least(String.join(CONJUNCTION, given), String.join(CONJUNCTION, swapped));
  }

  private static String leastSpelling(String left, Operator operator, String right) {
    if (right == null) {
      return left + " " + operator.symbol();
    }
    int order = left.compareTo(right);
    boolean flips = order == 0 ? operator.flipped().compareTo(operator) < 0 : order > 0;
    return flips
        ? right + " " + operator.flipped().symbol() + " " + left
        : left + " " + operator.symbol() + " " + right;
  }

  /** The text of an operand in the other row. */
  private static String swap(Operand operand, String text) {
    return operand instanceof Operand.Cell cell
        ? (cell.side() == Side.S ? "t" : "s") + text.substring(1)
        : text;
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
