package org.rapidash.constraint;

import java.math.BigDecimal;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.rapidash.support.Failure;

/** Reads the operands of one rule, and keeps track of what the text calls its two rows. */
final class OperandReader {
  /** Bounds digits and exponent alike: enough for any float, and cheap in exact arithmetic. */
  private static final int MAX_DIGITS = 1000;

  /** The types that some miners write in brackets after a column's name. */
  private static final List<String> TYPE_SUFFIXES =
      List.of("(string)", "(str)", "(integer)", "(int)", "(long)", "(double)", "(float)");

  private static final List<String> WORDS_AFTER_OPERAND = List.of("and", "or");
  private static final List<String> WORDS_FOR_MISSING = List.of("null", "none", "nan");
  private static final String SYMBOLS_AFTER_OPERAND = "=<>!≠≤≥∧∨^&|,}";

  private final Cursor cursor;
  private final boolean bareWords;
  private final List<String> numberedRows = new ArrayList<>();
  private boolean letteredRows;

  /**
   * With {@code bareWords}, as Desbordante writes, neither names nor strings need quotes. Our own
   * form refuses that, since a forgotten {@code t.} would turn a column into a string.
   */
  OperandReader(Cursor cursor, boolean bareWords) {
    this.cursor = cursor;
    this.bareWords = bareWords;
  }

  /** Whether a word is one of t0, t1, t2 and so on. */
  static boolean isNumberedRow(String word) {
    return word.length() == 2
        && (word.charAt(0) == 't' || word.charAt(0) == 'T')
        && Cursor.isDigit(word.charAt(1));
  }

  /** Numbered rows get their sides as they appear, so t2 before t1 leaves the rule swapped. */
  boolean sawRowsInReverse() {
    return numberedRows.size() == 2 && numberedRows.get(0).compareTo(numberedRows.get(1)) > 0;
  }

  Operand read() {
    int start = cursor.position();
    char first = cursor.charAt(start);
    if (first == '\'' || first == '"') {
      return new Operand.Text(cursor.takeQuoted());
    }
    String word = cursor.word();
    if (!word.isEmpty() && cursor.charAt(start + word.length()) == '.') {
      Side side = side(word);
      return new Operand.Cell(side, column(start + word.length() + 1, isNumberedRow(word)));
    }
    int numeralEnd = numeralEnd(start);
    int end = bareWords ? bareEnd(start) : Math.max(numeralEnd, start + word.length());
    if (end == start) {
      throw cursor.error("expected a column, such as s.price, or a constant.");
    }
    Operand constant = end == numeralEnd ? numeral(start, end) : unquoted(start, end);
    cursor.moveTo(end);
    return constant;
  }

  private Side side(String word) {
    String row = word.toLowerCase(Locale.ROOT);
    if (numberedRows.isEmpty() && (row.equals("s") || row.equals("t"))) {
      letteredRows = true;
      return row.equals("s") ? Side.S : Side.T;
    }
    if (!letteredRows && isNumberedRow(row)) {
      if (numberedRows.size() < 2 && !numberedRows.contains(row)) {
        numberedRows.add(row);
      }
      if (numberedRows.contains(row)) {
        return numberedRows.get(0).equals(row) ? Side.S : Side.T;
      }
    }
    throw cursor.error(
        "no row '" + RuleErrors.excerpt(word) + "'. A rule speaks of two rows, s and t.");
  }

  private String column(int start, boolean numberedRow) {
    if (cursor.charAt(start) == '`') {
      cursor.moveTo(start);
      return cursor.takeQuoted();
    }
    boolean bare = bareWords || numberedRow;
    int end = bare ? bareEnd(start) : RuleText.identifierEnd(cursor.text(), start);
    if (end == start || Cursor.isSpace(cursor.charAt(start))) {
      throw cursor.error(
          start,
          start + 1,
          "expected a column's name. One that is not an identifier goes in backticks:"
              + " s.`unit price`.");
    }
    cursor.moveTo(end);
    return withoutType(cursor.text().substring(start, end));
  }

  private static String withoutType(String name) {
    for (String suffix : TYPE_SUFFIXES) {
      int length = name.length() - suffix.length();
      if (length > 0 && name.regionMatches(true, length, suffix, 0, suffix.length())) {
        return name.substring(0, length).stripTrailing();
      }
    }
    return name;
  }

  /** The end of an unquoted name or string, which may hold spaces and paired brackets. */
  private int bareEnd(int start) {
    int end = start;
    int depth = 0;
    for (int i = start; i < cursor.text().length(); i++) {
      char character = cursor.charAt(i);
      if (Cursor.isSpace(character)) {
        if (depth == 0 && endsOperand(i + 1)) {
          break;
        }
        continue;
      }
      if (depth == 0 && (character == ')' || SYMBOLS_AFTER_OPERAND.indexOf(character) >= 0)) {
        break;
      }
      depth += character == '(' ? 1 : character == ')' ? -1 : 0;
      end = i + 1;
    }
    return end;
  }

  private boolean endsOperand(int index) {
    String word = wordAt(index);
    if (!word.equals("is")) {
      return WORDS_AFTER_OPERAND.contains(word);
    }
    int next = index + word.length();
    while (Cursor.isSpace(cursor.charAt(next))) {
      next++;
    }
    return wordAt(next).equals("null") || wordAt(next).equals("not");
  }

  private String wordAt(int index) {
    String text = cursor.text();
    return text.substring(index, RuleText.identifierEnd(text, index)).toLowerCase(Locale.ROOT);
  }

  /** Where the number at {@code start} ends; {@code start} if there is none. */
  private int numeralEnd(int start) {
    int digitsStart = afterSign(start);
    int end = afterDigits(digitsStart);
    boolean hasDigits = end > digitsStart;
    if (cursor.charAt(end) == '.') {
      hasDigits |= Cursor.isDigit(cursor.charAt(end + 1));
      end = afterDigits(end + 1);
    }
    if (!hasDigits) {
      return start;
    }
    boolean hasExponent =
        (cursor.charAt(end) == 'e' || cursor.charAt(end) == 'E')
            && Cursor.isDigit(cursor.charAt(afterSign(end + 1)));
    return hasExponent ? afterDigits(afterSign(end + 1)) : end;
  }

  private int afterSign(int index) {
    return cursor.charAt(index) == '-' || cursor.charAt(index) == '+' ? index + 1 : index;
  }

  private int afterDigits(int index) {
    int end = index;
    while (Cursor.isDigit(cursor.charAt(end))) {
      end++;
    }
    return end;
  }

  private Operand numeral(int start, int end) {
    if (end - start > 2 * MAX_DIGITS) {
      throw outOfRange(start, end);
    }
    BigDecimal value;
    try {
      value = new BigDecimal(cursor.text().substring(start, end));
    } catch (NumberFormatException exponentOverflow) {
      throw outOfRange(start, end);
    }
    long exponent = (long) value.precision() - value.scale() - 1;
    if (value.precision() > MAX_DIGITS || exponent > MAX_DIGITS || exponent < -MAX_DIGITS) {
      throw outOfRange(start, end);
    }
    return new Operand.Numeral(value);
  }

  private Failure outOfRange(int start, int end) {
    return cursor.error(
        start,
        end,
        "this number is out of range. Keep its digits and its exponent within " + MAX_DIGITS + ".");
  }

  private Operand unquoted(int start, int end) {
    String word = cursor.text().substring(start, end);
    String folded = word.toLowerCase(Locale.ROOT);
    if (folded.equals("true") || folded.equals("false")) {
      return new Operand.Truth(folded.equals("true"));
    }
    if (WORDS_FOR_MISSING.contains(folded)) {
      throw cursor.error(
          start, end, "to test for a missing value, write 'is null' or 'is not null'.");
    }
    if (bareWords) {
      return new Operand.Text(word);
    }
    String shown = RuleErrors.excerpt(word);
    throw cursor.error(
        start,
        end,
        "write s." + shown + " or t." + shown + " for a column, or '" + shown + "' for a string.");
  }
}
