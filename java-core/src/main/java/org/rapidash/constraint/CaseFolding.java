package org.rapidash.constraint;

import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.rapidash.support.Failure;

/**
 * Keeps from RE2/J the patterns that it would never finish compiling. To ignore case it walks from
 * a letter through its other cases until it is back, and for nine old Cyrillic letters that the JDK
 * knows and its own table lacks, the walk does not return.
 */
final class CaseFolding {
  private static final int FIRST_UNSAFE = 0x1C80;
  private static final int LAST_UNSAFE = 0x1C88;

  private static final Pattern IGNORES_CASE = Pattern.compile("\\(\\?[msU]*+i");
  private static final Pattern CHARACTER =
      Pattern.compile("\\\\x\\{0*(\\p{XDigit}{1,6})}|\\\\?(.)", Pattern.DOTALL);

  private CaseFolding() {}

  /** It errs toward refusing: any hyphen after a square bracket is taken for a range. */
  static void requireSafe(String source) {
    if (!IGNORES_CASE.matcher(source).find()) {
      return;
    }
    Matcher next = CHARACTER.matcher(source);
    int beforePrevious = 0;
    int previous = 0;
    boolean afterBracket = false;
    while (next.find()) {
      int point =
          next.group(1) != null
              ? Integer.parseInt(next.group(1), 16)
              : next.group(2).codePointAt(0);
      int least = afterBracket && previous == '-' ? Math.min(beforePrevious, point) : point;
      if (least <= LAST_UNSAFE && point >= FIRST_UNSAFE) {
        throw Failure.constraint(
            "(?i) cannot be used with a letter or a range that takes in U+1C80 to U+1C88. Write"
                + " lower(x) matches '...' instead.");
      }
      afterBracket |= point == '[';
      beforePrevious = previous;
      previous = point;
    }
  }
}
