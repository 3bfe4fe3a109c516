package org.rapidash.constraint;

import com.google.re2j.Pattern;
import com.google.re2j.PatternSyntaxException;
import java.nio.charset.StandardCharsets;
import java.util.function.IntPredicate;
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

  // Built on first use. A race only repeats the work.
  private PatternAutomaton automaton;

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
    CaseFolding.requireSafe(source);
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

  /** Whether the UTF-8 in a part of an array matches. */
  public boolean matches(byte[] utf8, int from, int to) {
    return decide(automaton().run(utf8, from, to), utf8, from, to);
  }

  /**
   * Tells which of many ASCII values match, several times faster than one by one.
   *
   * @param starts where each value starts in the array, from 0 on, and then where the last one ends
   * @param room an array to work in, longer than the values together
   */
  public IntPredicate matchAll(byte[] ascii, int[] starts, int count, byte[] room) {
    PatternAutomaton fast = automaton();
    System.arraycopy(ascii, 0, room, 0, starts[count]);
    fast.trace(room, starts, count);
    return i ->
        decide(fast.outcome(room, starts[i], starts[i + 1]), ascii, starts[i], starts[i + 1]);
  }

  private boolean decide(PatternAutomaton.Outcome outcome, byte[] utf8, int from, int to) {
    return outcome == PatternAutomaton.Outcome.UNDECIDED
        ? matches(utf8String(utf8, from, to))
        : outcome == PatternAutomaton.Outcome.MATCH;
  }

  private static String utf8String(byte[] utf8, int from, int to) {
    return new String(utf8, from, to - from, StandardCharsets.UTF_8);
  }

  private PatternAutomaton automaton() {
    PatternAutomaton known = automaton;
    if (known == null) {
      known = PatternProgram.of(compiled).map(PatternAutomaton::of).orElse(PatternAutomaton.EMPTY);
      automaton = known;
    }
    return known;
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
