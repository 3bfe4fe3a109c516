package org.rapidash.constraint.parse;

import java.util.Locale;
import org.rapidash.constraint.Names;
import org.rapidash.constraint.RuleErrors;
import org.rapidash.support.Failure;

/** A position in a rule's text. Between calls it rests on the next character that is no space. */
final class Cursor {
  private final String text;
  private int position;
  private int takenEnd;

  Cursor(String text) {
    this.text = text;
    moveTo(0);
  }

  String text() {
    return text;
  }

  int position() {
    return position;
  }

  boolean atEnd() {
    return position == text.length();
  }

  /** The character at an index, or NUL past the end. */
  char charAt(int index) {
    return index < text.length() ? text.charAt(index) : '\0';
  }

  void moveTo(int index) {
    takenEnd = index;
    position = afterSpaces(index);
  }

  /** Where the last thing taken ends, without the spaces after it. */
  int takenEnd() {
    return takenEnd;
  }

  int afterSpaces(int index) {
    int end = index;
    while (isSpace(charAt(end))) {
      end++;
    }
    return end;
  }

  /** Includes the no-break spaces that come with text copied from a web page. */
  static boolean isSpace(char character) {
    return Character.isWhitespace(character) || Character.isSpaceChar(character);
  }

  static boolean isDigit(char character) {
    return character >= '0' && character <= '9';
  }

  /** The identifier here, or the empty string. */
  String word() {
    return text.substring(position, Names.identifierEnd(text, position));
  }

  /** The identifier here with any dots in it, or the empty string. */
  String dottedWord() {
    return text.substring(position, Names.dottedEnd(text, position));
  }

  /** The identifier at an index, in lower case. */
  String foldedWordAt(int index) {
    return text.substring(index, Names.identifierEnd(text, index)).toLowerCase(Locale.ROOT);
  }

  boolean at(String symbol) {
    return text.startsWith(symbol, position);
  }

  /** Whether this word comes next, in any letter case, and then an opening bracket. */
  boolean atCall(String word) {
    return word().equalsIgnoreCase(word) && charAt(afterSpaces(position + word.length())) == '(';
  }

  boolean take(String symbol) {
    boolean found = at(symbol);
    if (found) {
      moveTo(position + symbol.length());
    }
    return found;
  }

  /** Takes a whole word, in any letter case. */
  boolean takeKeyword(String keyword) {
    boolean found = word().equalsIgnoreCase(keyword);
    if (found) {
      moveTo(position + keyword.length());
    }
    return found;
  }

  /** Takes a keyword where a column could stand, whose name might go on with a dot. */
  boolean takeLeadingKeyword(String keyword) {
    return dottedWord().length() == keyword.length() && takeKeyword(keyword);
  }

  void expect(String symbol) {
    if (!take(symbol)) {
      throw error("expected '" + symbol + "'.");
    }
  }

  /** Takes what stands between the mark here and its partner. A doubled mark is the mark itself. */
  String takeQuoted() {
    char opening = text.charAt(position);
    char mark = opening == '[' ? ']' : opening;
    StringBuilder content = new StringBuilder();
    int from = position + 1;
    while (true) {
      int close = text.indexOf(mark, from);
      if (close < 0) {
        throw error("this " + opening + " is never closed. To have one inside, write it twice.");
      }
      content.append(text, from, close);
      if (charAt(close + 1) != mark) {
        moveTo(close + 1);
        return content.toString();
      }
      content.append(mark);
      from = close + 2;
    }
  }

  /** An error at the word or character here. */
  Failure error(String message) {
    return error(position, position + Math.max(1, word().length()), message);
  }

  /** An error at all that was taken from {@code start} on. */
  Failure errorSince(int start, String message) {
    return error(start, Math.max(start, takenEnd), message);
  }

  Failure error(int start, int end, String message) {
    return RuleErrors.inText(text, start, end, message);
  }
}
