package org.rapidash.verify.external;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import java.util.Arrays;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.rapidash.testing.Seeds;

class StaircaseTest {
  @Test
  void noPointWithAPartnerIsTurnedAway() {
    Seeds.forAll(
        200,
        generator -> {
          int shift = generator.pick(List.of(0, 30, 60));
          List<Long> ends = List.of(Long.MIN_VALUE, Long.MAX_VALUE);
          LongSupplier value =
              () ->
                  shift == 0 && generator.random.nextInt(4) == 0
                      ? generator.pick(ends)
                      : generator.random.nextLong() >> shift;
          int[] starts = {0, 0, 1, 1 + generator.random.nextInt(30), 40};
          long[] xs = LongStream.generate(value).limit(40).toArray();
          long[] ys = LongStream.generate(value).limit(40).toArray();
          IntStream.range(0, 4).forEach(g -> Arrays.sort(xs, starts[g], starts[g + 1]));
          boolean ties = generator.random.nextBoolean();
          Staircase staircase = new Staircase(starts, xs, ys, ties);
          for (int i = 0; i < 200; i++) {
            int group = i % 4;
            long x = value.getAsLong();
            long y = value.getAsLong();
            boolean hasPartner =
                IntStream.range(starts[group], starts[group + 1])
                    .anyMatch(p -> x <= xs[p] && (y < ys[p] || (ties && y == ys[p])));
            assertTrue(!hasPartner || staircase.admits(group, x, y) == 1);
          }
        });
  }

  @Test
  void pointsAboveOrBeyondAreTurnedAway() {
    long[] xs = {0, 100, 200};
    Staircase staircase = new Staircase(new int[] {0, 3}, xs, new long[] {9, 5, 1}, false);
    assertEquals(1, staircase.admits(0, 50, 4));
    assertEquals(0, staircase.admits(0, 50, 5));
    assertEquals(0, staircase.admits(0, 900, 0));
  }
}
