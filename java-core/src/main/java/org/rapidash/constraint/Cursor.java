package org.rapidash.constraint;

import org.rapidash.support.Failure;

/** A position in a rule's text. Between calls it rests on the next character that is no space. */
final class Cursor {
  private final String text;
  private int position;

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
    position = index;
    while (isSpace(charAt(position))) {
      position++;
    }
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
    return text.substring(position, RuleText.identifierEnd(text, position));
  }

  boolean take(String symbol) {
    boolean found = text.startsWith(symbol, position);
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

  void expect(String symbol) {
    if (!take(symbol)) {
      throw error("expected '" + symbol + "'.");
    }
  }

  /** Takes what stands between the mark here and its partner. A doubled mark is the mark itself. */
  String takeQuoted() {
    char mark = text.charAt(position);
    StringBuilder content = new StringBuilder();
    int from = position + 1;
    while (true) {
      int close = text.indexOf(mark, from);
      if (close < 0) {
        throw error("this " + mark + " is never closed. To have one inside, write it twice.");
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

  Failure error(int start, int end, String message) {
    return RuleErrors.inText(text, start, end, message);
  }
}
