package org.rapidash.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.math.BigDecimal;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.Constraint;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.Operand;
import org.rapidash.constraint.Predicate;
import org.rapidash.constraint.Side;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.testing.Generator;
import org.rapidash.testing.Oracle;
import org.rapidash.testing.Seeds;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.Verifier;
import org.rapidash.verify.plan.Pair;
import org.rapidash.verify.screen.Screen;
import org.rapidash.verify.screen.Screening;

/** No answer rests on a hash, so these tables are made of different values that share one. */
class CollisionTest {
  private static final long ASCII = 0x7f7f7f7f7f7f7f7fL;
  private static final long LETTERS = 0x4040404040404040L;

  private static final List<String> TEXT_RULES =
      List.of(
          "unique(a)",
          "unique(a, b)",
          "a -> b",
          "b -> a",
          "a -> c",
          "not(s.a == t.c)",
          "not(s.a == t.a and s.b < t.b and s.c > t.c)",
          "not(s.a < t.a and s.b > t.b)");

  /** Texts of two words. The second makes up for what the first did to the hash. */
  private static List<String> collidingTexts(Random random, int count) {
    long target = random.nextLong();
    List<String> texts = new ArrayList<>();
    while (texts.size() < count) {
      long first = (random.nextLong() & ASCII) | LETTERS;
      long second = target - Hashing.combine(2 * Long.BYTES, first) * Hashing.MIXER;
      if ((second & ~ASCII) == 0) {
        ByteBuffer bytes = ByteBuffer.allocate(2 * Long.BYTES).order(ByteOrder.LITTLE_ENDIAN);
        texts.add(
            new String(bytes.putLong(first).putLong(second).array(), StandardCharsets.US_ASCII));
      }
    }
    Slices values = new Slices();
    texts.forEach(text -> values.add(text.getBytes(StandardCharsets.UTF_8)));
    assertEquals(1, IntStream.range(0, count).mapToLong(values::fingerprint).distinct().count());
    return texts;
  }

  @Test
  void textsWithOneFingerprintStayApart() {
    Seeds.forAll(
        250,
        generator -> {
          List<String> texts = collidingTexts(generator.random, generator.pick(List.of(2, 8, 60)));
          int[] picks = generator.random.ints(80, 0, texts.size()).toArray();
          Sheet sheet =
              new Sheet(picks.length)
                  .add("a", Sheet.Storage.TEXT, IntStream.of(picks).mapToObj(texts::get).toArray())
                  .add(
                      "b",
                      Sheet.Storage.INTEGER,
                      IntStream.of(picks).mapToObj(BigDecimal::valueOf).toArray())
                  .add(
                      "c",
                      generator.pick(List.of(Sheet.Storage.TEXT, Sheet.Storage.CATEGORY)),
                      Stream.generate(() -> generator.pick(texts)).limit(picks.length).toArray());
          agree(generator, sheet, RuleParser.parse(generator.pick(TEXT_RULES)));
          List<Operand> listed =
              texts.subList(0, texts.size() / 2).stream().<Operand>map(Operand.Text::new).toList();
          agree(
              generator,
              sheet,
              Constraint.stating(new Predicate.In(new Operand.Cell(Side.S, "a"), listed, false)));
        });
  }

  @Test
  void groupsOfTwoKeysWithOneFingerprintStayApart() {
    Seeds.forAll(
        250,
        generator -> {
          long[] keys = generator.random.longs(generator.pick(List.of(2, 8, 60))).toArray();
          int[] picks = generator.random.ints(80, 0, keys.length).toArray();
          // A group's fingerprint starts as the hash of its first key plus its second key.
          Sheet sheet =
              new Sheet(picks.length)
                  .add("a", Sheet.Storage.INTEGER, numbers(picks, pick -> keys[pick]))
                  .add(
                      "b",
                      Sheet.Storage.INTEGER,
                      numbers(picks, pick -> -Hashing.combine(0, keys[pick])))
                  .add("c", Sheet.Storage.INTEGER, numbers(picks, pick -> pick));
          Constraint rule = RuleParser.parse(generator.pick(List.of("unique(a, b)", "a, b -> c")));
          agree(generator, sheet, rule);
        });
  }

  @Test
  void aScreenDoubtsAKeyWhoseFingerprintsCollide() {
    Object[] texts = collidingTexts(new Random(1), 40).toArray();
    Sheet sheet = new Sheet(texts.length).add("a", Sheet.Storage.TEXT, texts);
    Constraint key = RuleParser.parse("unique(a)");
    Verifier verifier =
        new Verifier(sheet.table(), NullMode.SKIP, new Execution(2, new Thresholds(13)));
    assertTrue(Screen.run(verifier.plan(key), false) instanceof Screening.Doubt);
    assertTrue(verifier.holds(key));
  }

  private static Object[] numbers(int[] picks, IntToLongFunction value) {
    return IntStream.of(picks).mapToLong(value).mapToObj(BigDecimal::valueOf).toArray();
  }

  private static void agree(Generator generator, Sheet full, Constraint rule) {
    Sheet sheet =
        generator.random.nextBoolean() ? full : generator.nearlyMended(full, rule, NullMode.SKIP);
    List<Pair> expected = new Oracle(sheet, NullMode.SKIP).violations(rule);
    Verifier verifier = new Verifier(sheet.table(), NullMode.SKIP, generator.execution());
    assertTrue(
        verifier.witness(rule).map(expected::contains).orElse(expected.isEmpty()), rule::toString);
    assertEquals(expected.size(), verifier.count(rule), rule::toString);
  }
}
