package org.rapidash.constraint.parse;

import java.nio.charset.StandardCharsets;
import java.util.regex.Pattern;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Operation;
import org.rapidash.constraint.TextPattern;
import org.rapidash.support.Failure;

/** Counts what one rule's text asks for as it is read, and refuses it at the first limit. */
final class Limits {
  private static final int MAX_BYTES = 64 * 1024;

  /** Leaves a hundred bytes for each value of a full list. */
  private static final int MAX_BYTES_WITH_LISTS = 1024 * 1024;

  private static final int MAX_NESTING = 64;
  private static final int MAX_LIST_VALUES = 10_000;

  /** Bounds the depth of a long sum, over which everything that reads a rule recurses. */
  private static final int MAX_OPERATIONS = 1_000;

  private static final int MAX_PATTERN_STEPS = 50_000;

  /** Exact arithmetic costs the square of the digits, in every row. */
  private static final int MAX_EXACT_DIGITS = 10_000;

  /** Those of a 128-bit decimal. */
  private static final int DIGITS_OF_A_CELL = 38;

  private final int bytes;
  private int listBytes;
  private int nesting;
  private int deepest;
  private int operations;
  private int patternSteps;

  Limits(String text) {
    bytes = text.length() > MAX_BYTES_WITH_LISTS ? text.length() : bytesOf(text);
    if (bytes > MAX_BYTES_WITH_LISTS || (bytes > MAX_BYTES && !mayHaveList(text))) {
      throw tooLong();
    }
  }

  private static boolean mayHaveList(String text) {
    return Pattern.compile("(?i)in[\\s\\p{Z}]*+[(\\[]").matcher(text).find();
  }

  private static int bytesOf(String text) {
    return text.getBytes(StandardCharsets.UTF_8).length;
  }

  private static Failure tooLong() {
    return Failure.limit(
        "a rule's text may take at most 64 KiB, or 1 MiB with its lists. Shorten its names or"
            + " constants.");
  }

  /** Call it when all the text has been read. */
  void finish() {
    if (bytes - listBytes > MAX_BYTES) {
      throw tooLong();
    }
  }

  /** Whether another spelling of the rule could be beyond a limit. */
  boolean areNear() {
    return bytes > MAX_BYTES / 8 || deepest > MAX_NESTING / 4 || operations > MAX_OPERATIONS / 64;
  }

  void enter() {
    deepest = Math.max(deepest, ++nesting);
    if (nesting > MAX_NESTING) {
      throw Failure.limit(
          "a rule may have at most " + MAX_NESTING + " levels of nesting. Use fewer brackets.");
    }
  }

  void leave() {
    nesting--;
  }

  void countOperation() {
    if (++operations > MAX_OPERATIONS) {
      throw Failure.limit(
          "a rule may have at most 1,000 tests, operators and functions. Split it into several.");
    }
  }

  static void requireListSize(int values) {
    if (values > MAX_LIST_VALUES) {
      throw Failure.limit("a list may have at most 10,000 values. Use fewer, or a pattern.");
    }
  }

  void countList(String text) {
    listBytes += bytesOf(text);
  }

  void countPattern(TextPattern pattern) {
    patternSteps += pattern.steps();
    if (patternSteps > MAX_PATTERN_STEPS) {
      throw Failure.limit(
          "the patterns of a rule may have at most 50,000 steps once their repeats are written"
              + " out. Split it into several.");
    }
  }

  static void requireFewDigits(Operand operand) {
    if (digits(operand) > MAX_EXACT_DIGITS) {
      throw Failure.limit(
          "a product may have at most 10,000 digits, since it is exact. Use fewer factors.");
    }
  }

  /** About the most digits that an exact value of the operand can have. */
  private static int digits(Operand operand) {
    if (operand instanceof Operand.Numeral numeral) {
      return numeral.value().precision() + Math.abs(numeral.value().scale());
    }
    boolean isProduct =
        operand instanceof Operand.Arithmetic arithmetic
            && arithmetic.operation() == Operation.MULTIPLY;
    int digits = operand.isComputed() ? 0 : DIGITS_OF_A_CELL;
    for (Operand input : operand.inputs()) {
      digits = isProduct ? digits + digits(input) : Math.max(digits, digits(input));
    }
    return digits;
  }
}
