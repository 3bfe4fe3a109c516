package org.rapidash.constraint;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.provider.Arguments;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Failure;

/**
 * Mutates valid texts. Run it for longer with {@code -Drapidash.fuzzSeconds=600}, and on other
 * texts with {@code -Drapidash.fuzzSeed=N}.
 */
class RuleParserFuzzTest {
  private static final int QUICK_RUNS = 20_000;
  private static final int POOL_SIZE = 500;
  private static final List<String> FRAGMENTS =
      List.of(
          ("s.|t.|t0.|t1.|t2.|u.|`|``|'|''|\"|(|)|{|}|,|.|&|^|∧|¬|!|=|==|<|>=|<>|≠| |\n|\0|\u00a0"
                  + "| and | or | is null| is not null|not|true|null|EQ(|(String)|`#row`|-|+|0|1.0"
                  + "|e|e999|e-1000|e2147483647|e99999999999|\uD83D\uDE00|\uD835|é|\u0301|İ|ſ|名"
                  + "|*|/|%|**|->|[|]|abs(|round(|coalesce(|unique(|CHECK (|if | then | in (| between "
                  + "| within | matches '|interval '| days'|{9}|{1000}|(?i)|\\|\\Q|\\p{L}|[^a-z]|?")
              .split("\\|", -1));

  @Test
  void refusesCleanlyOrRoundTrips() throws IOException {
    long seed = Long.getLong("rapidash.fuzzSeed", 1);
    long deadline = System.nanoTime() + Long.getLong("rapidash.fuzzSeconds", 0) * 1_000_000_000;
    Random random = new Random(seed);
    List<String> pool = startingTexts();
    int startingTexts = pool.size();
    long runs = 0;
    long parsed = 0;
    for (; runs < QUICK_RUNS || System.nanoTime() - deadline < 0; runs++) {
      String text = mutate(pool, random);
      try {
        if (!parses(text)) {
          continue;
        }
      } catch (RuntimeException | AssertionError e) {
        throw new AssertionError("seed " + seed + ", run " + runs + ": " + text, e);
      }
      parsed++;
      pool.add(text);
      // An old pool drifts toward long quoted texts, in which any edit is harmless.
      if (pool.size() == POOL_SIZE) {
        pool.subList(startingTexts, POOL_SIZE).clear();
      }
    }
    assertTrue(parsed > runs / 50 && parsed < runs, parsed + " of " + runs + " parsed");
    if (runs > QUICK_RUNS) {
      System.out.println(parsed + " of " + runs + " texts parsed");
    }
  }

  private static List<String> startingTexts() throws IOException {
    List<String> texts = new ArrayList<>();
    for (Arguments example : DialectCasesTest.cases()) {
      texts.add((String) example.get()[1]);
    }
    texts.add("not(s.`a ``b` <= -1.50e3 and 'it''s' != t.c and s.d is not null and t.e == true)");
    texts.add("not(s.`#row` < t.`#row` and s.start < t.end and .5 > s.x)");
    for (String resource : List.of("/statements.txt", "/refusals.txt")) {
      try (InputStream in = RuleParserFuzzTest.class.getResourceAsStream(resource)) {
        new String(in.readAllBytes(), UTF_8)
            .lines()
            .skip(1)
            .forEach(line -> texts.add(line.substring(0, line.indexOf(" ;;"))));
      }
    }
    return texts;
  }

  private static String mutate(List<String> pool, Random random) {
    StringBuilder text = new StringBuilder(pool.get(random.nextInt(pool.size())));
    for (int edits = 1 + random.nextInt(3); edits > 0; edits--) {
      int start = random.nextInt(text.length() + 1);
      int end = Math.min(text.length(), start + (random.nextBoolean() ? 0 : random.nextInt(8)));
      String other = pool.get(random.nextInt(pool.size()));
      int from = random.nextInt(other.length());
      String insert =
          switch (random.nextInt(6)) {
            case 0 -> "";
            case 1 -> String.valueOf((char) random.nextInt(random.nextBoolean() ? 128 : 65_536));
            case 2 -> other.substring(from, from + random.nextInt(other.length() - from + 1));
            default -> FRAGMENTS.get(random.nextInt(FRAGMENTS.size()));
          };
      text.replace(start, end, random.nextInt(100) == 0 ? insert.repeat(70) : insert);
    }
    return text.toString();
  }

  private static boolean parses(String text) {
    Constraint rule;
    try {
      rule = RuleParser.parse(text);
    } catch (Failure failure) {
      String message = failure.getMessage();
      assertTrue(message.length() < 1000, message);
      assertTrue(failure.kind() == Failure.Kind.LIMIT || message.lines().count() == 3, message);
      return false;
    }
    StatementTest.assertRoundTrips(rule);
    return true;
  }
}
