package org.rapidash.constraint.parse;

import java.math.BigDecimal;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rapidash.constraint.Intervals;
import org.rapidash.constraint.Operand;
import org.rapidash.support.Failure;

/** Reads numbers, strings, truth values and intervals. */
final class Literals {
  /** Bounds digits and exponent alike: enough for any float, and cheap in exact arithmetic. */
  private static final int MAX_DIGITS = 1000;

  private static final List<String> WORDS_FOR_MISSING = List.of("null", "none", "nan");

  /** SQL writes these before a quoted time. The column's type decides how it is read. */
  private static final List<String> TIME_TYPES =
      List.of("date", "time", "timestamp", "timestamptz");

  /** Compiled only where it may match, since loading the regex classes slows a first call. */
  private static final String UNQUOTED_DATE =
      "(?:\\d{4}([-/])\\d\\d?\\1\\d\\d?|\\d\\d?([-/])\\d\\d?\\2\\d{4})(?![\\d.])";

  private final Cursor cursor;

  Literals(Cursor cursor) {
    this.cursor = cursor;
  }

  /** Takes the literal here, if there is one. A number may have a sign. */
  Optional<Operand> take(boolean doubleQuotesAreText) {
    int start = cursor.position();
    char first = cursor.charAt(start);
    if (first == '\'' || (first == '"' && doubleQuotesAreText)) {
      return Optional.of(new Operand.Text(cursor.takeQuoted()));
    }
    int numeralEnd = numeralEnd(start);
    if (numeralEnd > start) {
      refuseUnquotedDate(start, numeralEnd);
      return Optional.of(takeNumeral(numeralEnd));
    }
    String word = cursor.dottedWord().toLowerCase(Locale.ROOT);
    int end = start + cursor.dottedWord().length();
    char next = cursor.charAt(cursor.afterSpaces(end));
    if (word.equals("interval") && (next == '\'' || next == '"' || Cursor.isDigit(next))) {
      cursor.moveTo(end);
      return Optional.of(interval(start));
    }
    if (TIME_TYPES.contains(word) && next == '\'') {
      cursor.moveTo(end);
      return Optional.of(new Operand.Text(cursor.takeQuoted()));
    }
    return takeTruth(end);
  }

  /** Takes the text up to {@code end} if it is a truth value. */
  Optional<Operand> takeTruth(int end) {
    String word = cursor.text().substring(cursor.position(), end).toLowerCase(Locale.ROOT);
    if (WORDS_FOR_MISSING.contains(word)) {
      throw cursor.error("to test for a missing value, write 'is null' or 'is not null'.");
    }
    if (!word.equals("true") && !word.equals("false")) {
      return Optional.empty();
    }
    cursor.moveTo(end);
    return Optional.of(new Operand.Truth(word.equals("true")));
  }

  /** It would be read as a difference or a quotient. */
  private void refuseUnquotedDate(int start, int numeralEnd) {
    if (cursor.charAt(numeralEnd) != '-' && cursor.charAt(numeralEnd) != '/') {
      return;
    }
    Matcher date =
        Pattern.compile(UNQUOTED_DATE).matcher(cursor.text()).region(start, cursor.text().length());
    if (date.lookingAt()) {
      throw cursor.error(
          start,
          date.end(),
          "write a date in quotes, year first, as in '2024-03-01'. For arithmetic, put spaces"
              + " around the operators.");
    }
  }

  /** What follows the word: {@code '30 days'}, or as in SQL {@code '30' day} or {@code 30 day}. */
  private Operand interval(int start) {
    int from = cursor.position();
    String text =
        Cursor.isDigit(cursor.charAt(from))
            ? takeNumeral(numeralEnd(from)).value().toPlainString()
            : cursor.takeQuoted();
    if (!text.isEmpty() && Cursor.isDigit(text.charAt(text.length() - 1))) {
      text += " " + cursor.word();
      cursor.expect(cursor.word());
    }
    Optional<Operand.Interval> interval = Intervals.parse(text);
    if (interval.isPresent()) {
      return interval.get();
    }
    String folded = text.toLowerCase(Locale.ROOT);
    throw cursor.errorSince(
        start,
        folded.contains("mon") || folded.contains("year")
            ? "months and years have no fixed length. Give the interval in days, or compare"
                + " year(...) and month(...)."
            : "write an interval as in interval '30 days' or interval '1 hour 30 minutes', in"
                + " weeks, days, hours, minutes, seconds, milliseconds, microseconds or"
                + " nanoseconds.");
  }

  /** Where the number at {@code start} ends; {@code start} if there is none. */
  int numeralEnd(int start) {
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

  Operand.Numeral takeNumeral(int end) {
    int start = cursor.position();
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
    cursor.moveTo(end);
    return new Operand.Numeral(value);
  }

  private Failure outOfRange(int start, int end) {
    return cursor.error(
        start,
        end,
        "this number is out of range. Keep its digits and its exponent within " + MAX_DIGITS + ".");
  }
}
