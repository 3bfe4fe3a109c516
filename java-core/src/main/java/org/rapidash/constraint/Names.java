package org.rapidash.constraint;

import java.util.List;

/** Which columns' names a rule's text can hold without backticks. */
public final class Names {
  /** Words that start something else where a statement expects a column. */
  private static final List<String> RESERVED =
      List.of("and", "or", "not", "if", "then", "true", "false", "null", "none", "nan");

  private Names() {}

  /** A name as it stands after {@code s.} or {@code t.}. */
  public static String afterRow(String column) {
    return !column.isEmpty() && identifierEnd(column, 0) == column.length()
        ? column
        : RuleText.quote(column, "`");
  }

  /** A name as it stands in a statement. */
  public static String bare(String column) {
    int firstEnd = identifierEnd(column, 0);
    boolean fits =
        firstEnd > 0
            && dottedEnd(column, 0) == column.length()
            && !isReserved(column)
            && !(firstEnd < column.length() && isRow(column.substring(0, firstEnd)));
    return fits ? column : RuleText.quote(column, "`");
  }

  public static boolean isReserved(String word) {
    // As the parser takes keywords. Lower case would miss the dotted and dotless I.
    for (String reserved : RESERVED) {
      if (reserved.equalsIgnoreCase(word)) {
        return true;
      }
    }
    return false;
  }

  /** Whether a word before a dot stands for a row. */
  public static boolean isRow(String word) {
    return List.of("s", "S", "t", "T").contains(word) || isNumberedRow(word);
  }

  /** Whether a word is one of t0, t1, t2 and so on. */
  public static boolean isNumberedRow(String word) {
    return word.length() == 2
        && (word.charAt(0) == 't' || word.charAt(0) == 'T')
        && word.charAt(1) >= '0'
        && word.charAt(1) <= '9';
  }

  /** Where the identifier at {@code start} ends; {@code start} if there is none. */
  public static int identifierEnd(String text, int start) {
    return end(text, start, /* dots= */ false);
  }

  /** The same for an identifier that may go on with dots, as R's names do. */
  public static int dottedEnd(String text, int start) {
    return end(text, start, /* dots= */ true);
  }

  private static int end(String text, int start, boolean dots) {
    int end = start;
    while (end < text.length()) {
      int point = text.codePointAt(end);
      boolean goesOn = end > start && (follows(point) || (dots && point == '.'));
      if (point != '_' && !Character.isLetter(point) && !goesOn) {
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
}
