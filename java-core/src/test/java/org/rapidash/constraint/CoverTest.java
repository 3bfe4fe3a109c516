package org.rapidash.constraint;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertFalse;
import static org.junit.jupiter.api.Assertions.assertThrows;
import static org.junit.jupiter.api.Assertions.assertTrue;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CancellationException;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.rapidash.constraint.implication.Cover;
import org.rapidash.constraint.parse.RuleParser;

class CoverTest {
  private static final Path DATA = Path.of("../../shared/data");
  private static final Constraint A_B = CommonRules.determines(List.of("a"), "b");
  private static final Constraint B_C = CommonRules.determines(List.of("b"), "c");
  private static final Constraint A_C = CommonRules.determines(List.of("a"), "c");

  @Test
  void followsAChainOfDependencies() {
    assertEquals(List.of(A_B, B_C), cover(List.of(A_B, B_C, A_C), NullMode.VALUE));
    assertEquals(List.of(B_C, A_B), cover(List.of(A_C, B_C, A_B), NullMode.VALUE));
  }

  @Test
  void doesNotChainThroughAColumnThatMayBeSkipped() {
    int[][] rows = {{1, PlainScan.MISSING, 1}, {1, PlainScan.MISSING, 2}};
    assertTrue(
        PlainScan.holds(A_B, rows, NullMode.SKIP) && PlainScan.holds(B_C, rows, NullMode.SKIP));
    assertFalse(PlainScan.holds(A_C, rows, NullMode.SKIP));
    assertEquals(List.of(A_B, B_C, A_C), cover(List.of(A_B, B_C, A_C), NullMode.SKIP));
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SKIP  | 0     | s.a == t.a; t.a == s.a
          SKIP  | 1     | s.a == t.a and s.b < t.b and s.c > t.c; s.a == t.a
          SKIP  | 0     | s.a == t.a and s.b < t.b; s.a == t.a and s.b != t.b
          SKIP  | 0 1   | s.a <= t.a and s.b > t.b; s.a == t.a and s.b != t.b
          SKIP  | 0 2   | s.a < t.a and s.b > t.b; s.a <= t.a and s.b > t.b; s.a == t.a and s.b != t.b
          SKIP  | 0     | s.a < t.a and s.`#row` < t.`#row`; s.a < t.a and s.`#row` <= t.`#row`
          SKIP  | 1     | s.a < -5; t.a < 0
          SKIP  | 0     | s.a != 'x'; s.a == 'y'
          SKIP  | 0 1   | s.a < 'low'; s.a < 'high'
          SKIP  | 0     | s.a is not null; s.a < t.a and s.b > t.b
          SKIP  | 0     | s.a > s.b; t.a > t.b and s.c == t.c
          VALUE | 0 1   | s.a > s.b; s.b > s.c; s.a > s.c
          SKIP  | 0 1 2 | s.a > s.b; s.b > s.c; s.a > s.c
          SKIP  | 0 1 3 | s.a > s.b; s.b > s.c; s.a > s.c; s.b is null
          SKIP  | 0 1   | s.a > 0.1; s.a >= 0.100000001
          SKIP  | 0 1   | s.a > 33554433; s.a > 33554433.5
          SKIP  | 0     | s.a > 0.1; s.a >= 0.2
          SKIP  | 0 1   | s.a != '2024-03-01'; s.a == '2024-03-01T00:00'
          SKIP  | 0     | s.a != 'v1'; s.a == 'v2'
          """)
  void keepsTheseRules(NullMode nulls, String kept, String texts) {
    List<Constraint> rules =
        Arrays.stream(texts.split(";")).map(text -> PlainScan.rule(List.of(text))).toList();
    assertEquals(
        Arrays.stream(kept.split(" ")).map(i -> rules.get(Integer.parseInt(i)).toString()).toList(),
        cover(rules, nulls).stream().map(Constraint::toString).toList());
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = '|',
      textBlock =
          """
          SKIP  | 1     | 0 <= x <= 2; x between 0 and 1; x > -1
          SKIP  | 0 1   | x >= 0; x <= 1; 0 <= x <= 1 and x != 5
          SKIP  | 1     | x in ('a', 'b', 'c'); x in ('b', 'a'); x != 'z'
          VALUE | 0     | x in (1, 2, 3); 1 <= x <= 3; x not in (4, 5)
          SKIP  | 0     | d == a + b + c; c + a + b == d; d == c + (b + a) and d <= b + c + a
          SKIP  | 0     | d == a - b + 2 * c; d == c * 2 - (b - a)
          SKIP  | 0 1   | d == a - b; d == b - a
          SKIP  | 0 1   | floor(a + b + c) > 0; floor(c + b + a) > 0
          SKIP  | 1     | d == a * b within 0.1; d == b * a within 0.01
          SKIP  | 0     | b - a <= interval '1 day'; b - a <= interval '2 days'
          SKIP  | 0 1   | a + b <= 5; a + b < 6
          SKIP  | 2     | a is not null; b is not null; a / b is not null
          SKIP  | 0     | a / b is not null; b is not null
          SKIP  | 0 1   | coalesce(a, b) is not null; b is not null
          SKIP  | 0     | x matches 'a+'; if y > 0 then x matches 'a+'
          SKIP  | 0     | if k in (1, 2) then y > 0; if k == 2 then y >= 0
          SKIP  | 1     | if k == 1 then a -> b; a -> b
          SKIP  | 1     | not(abs(s.x - t.x) < 5); not(abs(s.x - t.x) < 10)
          SKIP  | 0 1 2 | k > 0; if k > 0 then y > 0; if z > 0 then y > 0
          VALUE | 0 1   | k > 0; if k > 0 then y > 0; if z > 0 then y > 0
          """)
  void keepsTheseStatements(NullMode nulls, String kept, String texts) {
    List<Constraint> rules = Arrays.stream(texts.split(";")).map(RuleParser::parse).toList();
    assertEquals(
        Arrays.stream(kept.split(" ")).map(i -> rules.get(Integer.parseInt(i))).toList(),
        cover(rules, nulls));
  }

  @Test
  void knowsALongListFromALongerOne() {
    List<Constraint> rules = new ArrayList<>();
    for (int size : new int[] {10_000, 9_000}) {
      rules.add(RuleParser.parse("x in " + IntStream.range(0, size).boxed().toList()));
    }
    assertEquals(rules.subList(1, 2), cover(rules, NullMode.SKIP));
  }

  @Test
  void keepsARuleThatAColumnIsComplete() {
    List<Constraint> rules = List.of(RuleParser.parse("not(s.a is null)"));
    assertEquals(rules, cover(rules, NullMode.SKIP));
  }

  @Test
  void reducesManyDependenciesToTheirChain() {
    List<Constraint> rules = new ArrayList<>();
    List<Constraint> chain = new ArrayList<>();
    for (int from = 0; from < 3000; from++) {
      for (int step = 1; step <= 3 && from + step <= 3000; step++) {
        rules.add(CommonRules.determines(List.of("c" + from), "c" + (from + step)));
      }
      chain.add(CommonRules.determines(List.of("c" + from), "c" + (from + 1)));
    }
    assertEquals(chain, cover(rules, NullMode.VALUE));
  }

  @Test
  void stopsWhenCancelled() {
    Runnable cancel =
        () -> {
          throw new CancellationException();
        };
    assertThrows(CancellationException.class, () -> Cover.of(List.of(A_B), NullMode.SKIP, cancel));
  }

  /** A table that violates a rule does so in two rows, so tables of one and two rows suffice. */
  @ParameterizedTest
  @CsvSource({"SKIP", "VALUE"})
  void droppedRulesHoldWhereverTheCoverDoes(NullMode nulls) {
    List<int[][]> tables = PlainScan.allTables(2, 3, 0, 1, 2, PlainScan.MISSING);
    tables.addAll(PlainScan.allTables(1, 3, 0, 1, 2, PlainScan.MISSING));
    int checks = 0;
    for (int seed = 0; seed < 400; seed++) {
      List<Constraint> rules = randomRules(new Random(seed));
      List<Constraint> cover = cover(rules, nulls);
      List<Constraint> dropped = rules.stream().filter(rule -> !cover.contains(rule)).toList();
      for (int[][] rows : tables) {
        if (cover.stream().allMatch(rule -> PlainScan.holds(rule, rows, nulls))) {
          for (Constraint rule : dropped) {
            assertTrue(PlainScan.holds(rule, rows, nulls), () -> cover + " do not imply " + rule);
            checks++;
          }
        }
      }
    }
    assertTrue(checks > 100_000, "only " + checks + " checks");
  }

  @Test
  void shortensTheTaxRules() throws IOException {
    assumeTrue(Files.isDirectory(DATA), "the public tables are absent");
    // The rules that rest on these columns hold by chance, apart from those of the generator.
    List<String> chance = List.of("first_name", "last_name", "phone");
    List<Constraint> golden = read("tax10k_golden.txt");
    List<Constraint> rules =
        read("tax10k_expected.txt").stream()
            .filter(rule -> rule.predicates().size() <= 3)
            .filter(
                rule ->
                    golden.contains(rule) || rule.columns().stream().noneMatch(chance::contains))
            .toList();
    assertTrue(rules.size() >= 30, rules.size() + " rules");
    List<Constraint> cover = cover(rules, NullMode.VALUE);
    assertTrue(cover.size() <= 15, cover.toString());
  }

  private static List<Constraint> read(String name) throws IOException {
    return Files.readAllLines(DATA.resolve(name)).stream().map(RuleParser::parse).toList();
  }

  private static List<Constraint> randomRules(Random random) {
    int sorts = 1 + random.nextInt(4);
    boolean oneRow = random.nextInt(4) == 0;
    List<Constraint> rules = new ArrayList<>();
    for (int count = 3 + random.nextInt(8); count > 0; count--) {
      List<String> predicates = new ArrayList<>();
      for (int size = oneRow ? 1 + random.nextInt(2) : 2 + random.nextInt(2); size > 0; size--) {
        String predicate = randomPredicate(random, random.nextInt(sorts));
        predicates.add(oneRow ? predicate.replace("t.", "s.") : predicate);
      }
      rules.add(PlainScan.rule(predicates));
    }
    return rules;
  }

  private static String randomPredicate(Random random, int sort) {
    String[] cells = {"s.a", "s.b", "s.c", "t.a", "t.b", "t.c"};
    String operator = PlainScan.anyOperator(random);
    String column = PlainScan.pick(random, "a", "a", "b", "b", "c", "c", "`#row`");
    return switch (sort) {
      case 0 -> "s." + column + operator + "t." + column;
      case 1 -> PlainScan.pick(random, cells) + operator + PlainScan.pick(random, cells);
      case 2 -> PlainScan.pick(random, cells) + operator + random.nextInt(3);
      default -> PlainScan.pick(random, cells) + PlainScan.pick(random, " is null", " is not null");
    };
  }

  private static List<Constraint> cover(List<Constraint> rules, NullMode nulls) {
    return Cover.of(rules, nulls, () -> {});
  }
}
