package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import com.google.re2j.Pattern;
import java.nio.charset.StandardCharsets;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.PatternAutomaton.Outcome;
import org.rapidash.table.Slices;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Seeds;

class PatternAutomatonTest {
  private static final List<String> ATOMS =
      List.of(
          "a", "b", "K", "1", "é", ".", "\\d", "\\w", "\\S", "[a-k]", "[^a]", "\\pL", "\\n", " ",
          "^", "$", "\\b", "\\B", "\\A", "\\z", "");
  private static final List<String> CHARACTERS =
      List.of("a", "a", "b", "k", "K", "1", "_", " ", "\n", "é", "\u212a");

  @Test
  void agreesWithTheLibrary() {
    Map<Outcome, Integer> seen = new HashMap<>();
    Seeds.forAll(
        600,
        generator -> {
          String source =
              generator.pick(List.of("", "", "(?i)", "(?m)", "(?s)")) + pattern(generator, 3);
          Pattern expected = Pattern.compile(source);
          TextPattern pattern = TextPattern.of(source);
          PatternAutomaton automaton =
              PatternAutomaton.of(PatternProgram.of(expected).orElseThrow());
          Slices ascii = new Slices();
          for (int trial = 0; trial < 60; trial++) {
            String value =
                Stream.generate(() -> generator.pick(CHARACTERS))
                    .limit(trial % 6)
                    .collect(Collectors.joining());
            byte[] bytes = ("<" + value + ">").getBytes(StandardCharsets.UTF_8);
            assertEquals(
                expected.matches(value),
                pattern.matches(bytes, 1, bytes.length - 1),
                () -> source + " on '" + value + "'");
            seen.merge(automaton.run(bytes, 1, bytes.length - 1), 1, Integer::sum);
            if (bytes.length == value.length() + 2 && generator.random.nextInt(60) < trial) {
              ascii.add(bytes, 1, value.length());
            }
          }
          IntPredicate together =
              pattern.matchAll(
                  ascii.bytes(), ascii.starts(), ascii.size(), new byte[ascii.end() + 1]);
          for (int i = 0; i < ascii.size(); i++) {
            assertEquals(expected.matches(ascii.get(i)), together.test(i), source);
          }
        });
    for (Outcome outcome : Outcome.values()) {
      assertTrue(seen.getOrDefault(outcome, 0) > 1000, seen::toString);
    }
  }

  private static String pattern(Generator generator, int depth) {
    return switch (depth == 0 ? 0 : generator.random.nextInt(5)) {
      case 0 -> generator.pick(ATOMS);
      case 1 -> "(" + pattern(generator, depth - 1) + "|" + pattern(generator, depth - 1) + ")";
      case 2 -> pattern(generator, depth - 1) + pattern(generator, depth - 1);
      default ->
          "(?:"
              + pattern(generator, depth - 1)
              + ")"
              + generator.pick(List.of("*", "+", "?", "*?", "{1,3}"));
    };
  }

  @Test
  void aPatternWithTooManyStatesIsStillRight() {
    String source = "[ab]*a[ab]{20}";
    TextPattern pattern = TextPattern.of(source);
    Seeds.forAll(
        200,
        generator -> {
          String value =
              Stream.generate(() -> generator.pick(List.of("a", "b")))
                  .limit(generator.random.nextInt(40))
                  .collect(Collectors.joining());
          assertEquals(
              value.matches(source),
              pattern.matches(value.getBytes(StandardCharsets.UTF_8), 0, value.length()));
        });
  }
}
