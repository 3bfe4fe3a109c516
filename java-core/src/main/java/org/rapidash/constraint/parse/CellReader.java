package org.rapidash.constraint.parse;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import org.rapidash.constraint.Names;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.constraint.Side;
import org.rapidash.support.Failure;

/** Reads cells that name their row, and keeps track of what one rule's text calls the two rows. */
final class CellReader {
  /** The types that some miners write in brackets after a column's name. */
  private static final List<String> TYPE_SUFFIXES =
      List.of("(string)", "(str)", "(integer)", "(int)", "(long)", "(double)", "(float)");

  private static final List<String> WORDS_AFTER_OPERAND = List.of("and", "or");
  private static final String SYMBOLS_AFTER_OPERAND = "=<>!≠≤≥∧∨^&|,}";

  private final Cursor cursor;
  private final List<String> numberedRows = new ArrayList<>();
  private boolean letteredRows;

  CellReader(Cursor cursor) {
    this.cursor = cursor;
  }

  boolean sawRows() {
    return letteredRows || !numberedRows.isEmpty();
  }

  /** Numbered rows get their sides as they appear, so t2 before t1 leaves the rule swapped. */
  boolean sawRowsInReverse() {
    return numberedRows.size() == 2 && numberedRows.get(0).compareTo(numberedRows.get(1)) > 0;
  }

  /** Whether a word and a dot come next. */
  boolean atDottedWord() {
    String word = cursor.word();
    return !word.isEmpty() && cursor.charAt(cursor.position() + word.length()) == '.';
  }

  /**
   * Takes a row, a dot and a name. After a numbered row, or if {@code loose}, the name runs up to
   * the next comparison or conjunction, as other tools write it.
   */
  Operand.Cell take(boolean loose) {
    String word = cursor.word();
    Side side = side(word);
    int start = cursor.position() + word.length() + 1;
    return new Operand.Cell(side, column(start, loose || Names.isNumberedRow(word)));
  }

  /** The error for a word without a row, in a rule whose other columns have one. */
  Failure lacksRow(int start, String name) {
    int dot = name.indexOf('.');
    if (dot > 0 && cursor.charAt(start) != '`') {
      return noRow(start, name.substring(0, dot));
    }
    String shown = RuleErrors.excerpt(Names.afterRow(name));
    String quoted = "'" + RuleErrors.excerpt(name) + "'";
    return cursor.error(
        start,
        start + Names.afterRow(name).length(),
        "write s." + shown + " or t." + shown + " for a column, or " + quoted + " for a string.");
  }

  private Failure noRow(int start, String word) {
    return cursor.error(
        start,
        start + word.length(),
        "no row '" + RuleErrors.excerpt(word) + "'. A rule speaks of two rows, s and t.");
  }

  private Side side(String word) {
    String row = word.toLowerCase(Locale.ROOT);
    if (numberedRows.isEmpty() && (row.equals("s") || row.equals("t"))) {
      letteredRows = true;
      return row.equals("s") ? Side.S : Side.T;
    }
    if (!letteredRows && Names.isNumberedRow(row)) {
      if (numberedRows.size() < 2 && !numberedRows.contains(row)) {
        numberedRows.add(row);
      }
      if (numberedRows.contains(row)) {
        return numberedRows.get(0).equals(row) ? Side.S : Side.T;
      }
    }
    throw noRow(cursor.position(), word);
  }

  private String column(int start, boolean loose) {
    if (cursor.charAt(start) == '`') {
      cursor.moveTo(start);
      return cursor.takeQuoted();
    }
    int end = loose ? looseEnd(start) : Names.dottedEnd(cursor.text(), start);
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
  int looseEnd(int start) {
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
    String word = cursor.foldedWordAt(index);
    if (!word.equals("is")) {
      return WORDS_AFTER_OPERAND.contains(word);
    }
    String next = cursor.foldedWordAt(cursor.afterSpaces(index + word.length()));
    return next.equals("null") || next.equals("not");
  }
}
