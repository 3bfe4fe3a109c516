package org.rapidash.constraint;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rapidash.support.Failure;

/**
 * Measures a pattern before it is compiled. RE2/J writes counted repeats out, and does not bound
 * nested ones, so that 25 characters can ask it for a billion instructions.
 */
final class PatternSize {
  /** Keeps RE2/J's recursion within a thread's stack. */
  private static final int MAX_STEPS = 5_000;

  private static final Pattern REPEAT = Pattern.compile("\\{(\\d{1,9}+)(?:,(\\d{0,9}+))?+}");
  private static final Pattern FLAGS = Pattern.compile("\\(\\?[-imsU]*+\\)");
  private static final Pattern NAMED_CLASS = Pattern.compile("\\[:\\^?+[a-z]++:]");

  private final String source;
  private final Deque<Long> enclosing = new ArrayDeque<>();
  private int at;

  /** The steps of the open group so far, and those of its last item, which a repeat multiplies. */
  private long steps;

  private long last;

  private PatternSize(String source) {
    this.source = source;
  }

  /** Bad syntax is left for the compiler to report. */
  static int steps(String source) {
    PatternSize size = new PatternSize(source);
    while (size.at < source.length()) {
      size.next();
      if (size.steps > MAX_STEPS) {
        throw Failure.limit(
            "a pattern may have at most 5,000 steps once its repeats are written out. Use + or *"
                + " for a large count, and test the length with length(...).");
      }
    }
    return (int) size.steps;
  }

  private void next() {
    Matcher repeat = REPEAT.matcher(source).region(at, source.length());
    if (repeat.lookingAt()) {
      String most = repeat.group(2) == null || repeat.group(2).isEmpty() ? "0" : repeat.group(2);
      long copies = Math.max(Long.parseLong(repeat.group(1)), Long.parseLong(most));
      grow(last * Math.max(copies - 1, 0) + copies);
      at = repeat.end();
    } else if (!skip(FLAGS)) {
      switch (source.charAt(at++)) {
        case '(' -> {
          enclosing.push(steps);
          steps = 0;
          last = 0;
        }
        case ')' -> {
          long group = steps + 1;
          steps = enclosing.isEmpty() ? 0 : enclosing.pop();
          item(group);
        }
        case '*', '+', '?' -> grow(1);
        case '[' -> characterClass();
        case '\\' -> escape();
        default -> item(1);
      }
    }
  }

  private void item(long size) {
    steps += size;
    last = size;
  }

  private void grow(long more) {
    steps += more;
    last += more;
  }

  private void characterClass() {
    at += source.startsWith("^", at) ? 1 : 0;
    at += source.startsWith("]", at) ? 1 : 0;
    while (at < source.length() && source.charAt(at) != ']') {
      if (!skip(NAMED_CLASS)) {
        at += source.charAt(at) == '\\' ? 2 : 1;
      }
    }
    at++;
    item(1);
  }

  private void escape() {
    if (source.startsWith("Q", at)) {
      int end = endOf("\\E");
      for (int i = at + 1; i < end; i++) {
        item(1);
      }
      at = end + 2;
    } else {
      boolean braced =
          source.startsWith("x{", at) || source.startsWith("p{", at) || source.startsWith("P{", at);
      at = (braced ? endOf("}") : at) + 1;
      item(1);
    }
  }

  private int endOf(String mark) {
    int end = source.indexOf(mark, at);
    return end < 0 ? source.length() : end;
  }

  private boolean skip(Pattern pattern) {
    Matcher matcher = pattern.matcher(source).region(at, source.length());
    boolean found = matcher.lookingAt();
    at = found ? matcher.end() : at;
    return found;
  }
}
