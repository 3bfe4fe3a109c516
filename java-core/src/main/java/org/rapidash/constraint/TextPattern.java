package org.rapidash.constraint;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import org.rapidash.support.Failure;

/**
 * A regular expression in RE2's syntax, which a whole value must match. Matching takes time linear
 * in the value, and any number of threads may do it at once.
 */
public final class TextPattern {
  public static final int MAX_LENGTH = 1_000;

  private final String source;
  private final int steps;
  private final Pattern compiled;

  private TextPattern(String source, int steps, Pattern compiled) {
    this.source = source;
    this.steps = steps;
    this.compiled = compiled;
  }

  /**
   * Compiles a pattern.
   *
   * @throws Failure if it is not in RE2's syntax, or is beyond a limit
   */
  public static TextPattern of(String source) {
    if (source.codePointCount(0, source.length()) > MAX_LENGTH) {
      throw Failure.limit("a pattern may have at most 1,000 characters. Shorten it.");
    }
    int steps = PatternSize.steps(source);
    try {
      return new TextPattern(source, steps, Pattern.compile(source));
    } catch (PatternSyntaxException error) {
      throw Failure.constraint(
          "this is no pattern in RE2's syntax: "
              + error.getDescription()
              + " at "
              + RuleErrors.excerpt(error.getPattern())
              + ". RE2 has no look-around and no back-references.");
    }
  }

  /** The pattern that matches just this text. */
  public static String quote(String text) {
    return Pattern.quote(text);
  }

  public String source() {
    return source;
  }

  /** About how many instructions it has, with its repeats written out. */
  public int steps() {
    return steps;
  }

  public boolean matches(String value) {
    return compiled.matches(value);
  }

  public boolean matches(byte[] utf8) {
    return compiled.matches(utf8);
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof TextPattern pattern && source.equals(pattern.source);
  }

  @Override
  public int hashCode() {
    return source.hashCode();
  }

  @Override
  public String toString() {
    return source;
  }
}
