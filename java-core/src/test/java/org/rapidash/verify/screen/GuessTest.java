package org.rapidash.verify.screen;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertNull;
import static org.junit.jupiter.api.Assertions.assertThrows;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.List;
import java.util.function.IntFunction;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.rapidash.constraint.NullMode;
import org.rapidash.constraint.parse.RuleParser;
import org.rapidash.support.Execution;
import org.rapidash.support.Thresholds;
import org.rapidash.table.Hashing;
import org.rapidash.table.KeyReader;
import org.rapidash.testing.Sheet;
import org.rapidash.verify.plan.Plan;

/** Screens guess a range, and the number of groups. A wrong guess must only cost time. */
class GuessTest {
  private static final int ROWS = 100_000;

  /** No sample reads this row. */
  private static final int HIDDEN = 50_001;

  private static final String DEPENDENCY = "not(s.a == t.a and s.b != t.b)";

  private static Plan plan(String rule, IntFunction<Object> a, IntToLongFunction b) {
    return plan(rule, a, b, Thresholds.STANDARD);
  }

  private static Plan plan(
      String rule, IntFunction<Object> a, IntToLongFunction b, Thresholds thresholds) {
    Sheet sheet = new Sheet(ROWS);
    boolean text = a.apply(0) instanceof String;
    sheet.add("a", text ? Sheet.Storage.TEXT : Sheet.Storage.INTEGER, column(a));
    sheet.add("b", Sheet.Storage.INTEGER, column(row -> BigDecimal.valueOf(b.applyAsLong(row))));
    return Plan.of(
        sheet.table(), RuleParser.parse(rule), NullMode.SKIP, new Execution(2, thresholds));
  }

  private static Object[] column(IntFunction<Object> value) {
    return IntStream.range(0, ROWS).mapToObj(value).toArray();
  }

  @Test
  void aKeyOutsideTheGuessedRangeIsAGroupOfItsOwn() {
    for (long stray : List.of(-500L, 5000L, Long.MIN_VALUE, Long.MAX_VALUE)) {
      IntFunction<Object> a = row -> BigDecimal.valueOf(row / 2 == HIDDEN / 2 ? stray : row % 100);
      Plan holding = plan(DEPENDENCY, a, row -> row / 2 == HIDDEN / 2 ? -1 : row % 100);
      assertThrows(DenseKey.Stray.class, Screen.of(holding, true, true)::scan);
      assertEquals(Screening.Plain.CLEARED, Screen.run(holding, false));
      int[] doubtful =
          ((Screening.Doubt) Screen.run(plan(DEPENDENCY, a, row -> row % 100), false)).rows();
      Arrays.sort(doubtful);
      assertEquals(List.of(HIDDEN - 1, HIDDEN), IntStream.of(doubtful).boxed().toList());
    }
  }

  @Test
  void aGuessDoesNotWrapRoundTheEndsOfALong() {
    IntFunction<Object> a =
        row -> BigDecimal.valueOf(row == HIDDEN ? Long.MIN_VALUE : Long.MAX_VALUE - row % 100);
    String rule = "not(s.a < t.a and s.b > t.b)";
    assertNotEquals(
        Screening.Plain.CLEARED,
        Screen.run(plan(rule, a, row -> row == HIDDEN ? 1 : -row % 100), false));
  }

  @Test
  void moreGroupsThanTheSampleSuggestsAreEncoded() {
    IntFunction<Object> a = row -> row % 5 < 2 ? "common " + row / 5 % 1000 : "rare " + row;
    Thresholds longTable = new Thresholds(3);
    Plan holding = plan(DEPENDENCY, a, row -> row / 5 % 1000, longTable);
    assertThrows(FingerprintNumbers.Full.class, Screen.of(holding, true, true)::scan);
    assertEquals(Screening.Plain.CLEARED, Screen.run(holding, false));
    assertNotEquals(
        Screening.Plain.CLEARED,
        Screen.run(plan(DEPENDENCY, a, row -> row == ROWS - 5 ? -1 : 0, longTable), false));
  }

  @Test
  void fewRowsNeedNoCodesThoughTheirTextSeldomRepeats() {
    IntFunction<Object> a = row -> "customer " + (row == HIDDEN ? 7 : row);
    Plan holding = plan(DEPENDENCY, a, row -> row == HIDDEN ? 7 : row);
    assertEquals(Screening.Plain.CLEARED, Screen.run(holding, false));
    assertNull(holding.table().peekEncoding(holding.equalities().get(0), false));
    Screening broken = Screen.run(plan(DEPENDENCY, a, row -> row), false);
    assertArrayEquals(
        new int[] {7, HIDDEN}, IntStream.of(((Screening.Doubt) broken).rows()).sorted().toArray());
  }

  @Test
  void aTextThatIsNoKeyIsEncoded() {
    for (String odd : List.of("8 bytes.+", "8 bytes\0", "8 bytes. and 8 more")) {
      IntFunction<Object> a = row -> row == HIDDEN ? odd : odd.substring(0, 8).trim();
      String rule = "not(s.b == t.b and s.a != t.a)";
      Plan holding = plan(rule, a, row -> row == HIDDEN ? 3 : row % 3 * 2);
      assertThrows(Values.LongText.class, Screen.of(holding, true, true)::scan);
      assertEquals(Screening.Plain.CLEARED, Screen.run(holding, false));
      assertNotEquals(Screening.Plain.CLEARED, Screen.run(plan(rule, a, row -> row % 7), false));
    }
  }

  @Test
  void threadsGiveEachFingerprintOneNumberWhileTheTableGrows() {
    int values = 40_000;
    KeyReader fingerprints =
        (from, count, out) -> {
          for (int i = 0; i < count; i++) {
            out[i] = Hashing.finish(Hashing.combine(0, (from + i) / 7 * 31L % values));
          }
        };
    FingerprintNumbers numbers = new FingerprintNumbers(values);
    long[] given = new long[28 * values];
    new Execution(4, new Thresholds(8))
        .forRanges(
            given.length,
            () -> numbers.of(fingerprints),
            (reader, from, to) -> {
              long[] block = new long[to - from];
              reader.read(from, block.length, block);
              System.arraycopy(block, 0, given, from, block.length);
            });
    for (int row = 0; row < given.length; row++) {
      assertEquals(given[row / 7 % values * 7], given[row]);
    }
    assertEquals(values, Arrays.stream(given).distinct().count());
  }
}
