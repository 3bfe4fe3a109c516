package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.sun.management.ThreadMXBean;
import java.lang.management.ManagementFactory;
import java.util.List;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvFileSource;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.constraint.sql.Sql;
import org.rapidash.support.Failure;

class RefusalTest {
  /** All that a refusal may allocate, garbage included. */
  private static final long MAX_BYTES = 32 << 20;

  @ParameterizedTest
  @CsvFileSource(resources = "/refusals.txt", delimiterString = ";;", quoteCharacter = '§')
  void givesTheSpellingThatWorks(String text, String remedy) {
    Failure failure = assertThrows(Failure.class, () -> RuleParser.parse(text));
    assertEquals(Failure.Kind.CONSTRAINT, failure.kind());
    assertTrue(failure.getMessage().contains(remedy), failure.getMessage());
  }

  @Test
  void limitsNesting() {
    List<IntFunction<String>> nestings =
        List.of(
            n -> "(".repeat(n) + "a > 0" + ")".repeat(n),
            n -> "not(" + "(".repeat(n) + "s.a" + ")".repeat(n) + " > 0)",
            n -> "abs(".repeat(n) + "a" + ")".repeat(n) + " > 0",
            n -> "not ".repeat(n) + "a > 0",
            n -> "a ** ".repeat(n) + "a > 0");
    for (IntFunction<String> nesting : nestings) {
      assertLimit(nesting, 64, 9_000);
    }
    assertBeyondLimit("-".repeat(60_000) + "a > 0");
    assertBeyondLimit("if a > 0 then ".repeat(4_000) + "a > 0");
  }

  @Test
  void limitsLists() {
    assertLimit(n -> "a in (" + joined(n, i -> "'value " + i + "'", ", ") + ")", 10_000, 60_000);
    assertBeyondLimit("x".repeat(70_000));
    assertBeyondLimit("a in (1) or a == '" + "x".repeat(70_000) + "'");
    assertBeyondLimit("a in ('" + "x".repeat(1 << 20) + "')");
  }

  @Test
  void limitsOperations() {
    assertLimit(n -> joined(n, i -> "c" + i, " + ") + " > 0", 1_000, 7_000);
    assertBeyondLimit("a * 1e999" + " * 1e999".repeat(20) + " > 0");
    assertBeyondLimit("a" + " < a".repeat(15_000));
    assertBeyondLimit("not(" + joined(40, i -> "abs(s.a - t.a)", " + ") + " < 1)");
  }

  @Test
  void limitsPatterns() {
    assertLimit(n -> "a matches '" + "x".repeat(n) + "'", 1_000, 60_000);
    for (String pattern :
        List.of(
            "((a{1000}){1000}){1000}",
            "(?:[)]{100}){100}",
            "(a{99})(?i){99}",
            "a{999}".repeat(99))) {
      assertBeyondLimit("a matches '" + pattern + "'");
    }
    assertBeyondLimit(joined(900, i -> "a matches 'a{1000}b{1000}'", " or "));
    assertTrue(TextPattern.of("(a?){1000}").matches("aaa"));
    assertFalse(TextPattern.of("(a+)+").matches("a".repeat(1000) + "b"));
  }

  @Test
  void limitsSqlThatDoublesWithEachLevel() {
    Constraint rule = RuleParser.parse("a" + " % b".repeat(100) + " > 0");
    assertEquals(
        Failure.Kind.LIMIT, assertThrows(Failure.class, () -> Sql.violations(rule, "x")).kind());
  }

  private static String joined(int count, IntFunction<String> part, String separator) {
    return IntStream.range(0, count).mapToObj(part).collect(Collectors.joining(separator));
  }

  private static void assertLimit(IntFunction<String> text, int most, int farBeyond) {
    StatementTest.assertRoundTrips(RuleParser.parse(text.apply(most)));
    assertBeyondLimit(text.apply(most + 1));
    assertBeyondLimit(text.apply(farBeyond));
  }

  private static void assertBeyondLimit(String text) {
    ThreadMXBean threads = (ThreadMXBean) ManagementFactory.getThreadMXBean();
    long before = threads.getCurrentThreadAllocatedBytes();
    Failure failure = assertThrows(Failure.class, () -> RuleParser.parse(text));
    long allocated = threads.getCurrentThreadAllocatedBytes() - before;
    assertEquals(Failure.Kind.LIMIT, failure.kind(), failure.getMessage());
    assertTrue(allocated < MAX_BYTES, allocated + " bytes for " + RuleErrors.excerpt(text));
  }
}
