package org.rapidash.table;

import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertInstanceOf;

import java.math.BigDecimal;
import java.util.Arrays;
import java.util.SplittableRandom;
import java.util.stream.DoubleStream;
import org.junit.jupiter.api.Test;
import org.rapidash.support.Execution;

/** Floats against decimals, set against {@link BigDecimal}. */
class HalfStepsTest {
  private static final ColumnType NUMBER = new ColumnType(Family.NUMBER, "number");
  private static final double[] EXTREMES = {
    0, Double.MIN_VALUE, Double.MAX_VALUE, Double.POSITIVE_INFINITY, 0x1p61, 0x1p63, 0.5, 1
  };

  @Test
  void floatsCompareExactlyWithTheDecimalsNextToThem() {
    for (int seed = 0; seed < 400; seed++) {
      SplittableRandom random = new SplittableRandom(seed);
      Scale scale = Scale.steps(BigDecimal.ONE.movePointLeft(seed % 23));
      long bound = 1L << (seed % 3 == 0 ? 61 : random.nextInt(1, 62));
      long[] steps = random.longs(12, 1 - bound, bound).toArray();
      steps[0] = 0;
      steps[1] =
          (long) Math.min((double) (bound >> 1), Math.pow(10, seed % 23) / 4); // A float too.
      double[] floats = floatsAround(steps, scale);
      long[] keys = Arrays.stream(floats).mapToLong(Scale::keyOf).toArray();
      Column exact =
          KeyColumn.of(NUMBER, scale, steps.length, KeyReader.of(steps), Validity.COMPLETE);
      Column rounded =
          KeyColumn.of(NUMBER, Scale.DOUBLE, keys.length, KeyReader.of(keys), Validity.COMPLETE);
      Operands forth = Operands.of(rounded, exact, new Execution(1));
      Operands back = Operands.of(exact, rounded, new Execution(1));
      assertInstanceOf(KeyColumn.class, forth.s(), "seed " + seed);
      for (int f = 0; f < floats.length; f++) {
        for (int d = 0; d < steps.length; d++) {
          int order =
              Double.isInfinite(floats[f])
                  ? (int) Math.signum(floats[f])
                  : new BigDecimal(floats[f]).compareTo(scale.valueOf(steps[d]));
          assertEquals(order, forth.compare(f, d), "seed " + seed);
          assertEquals(-order, back.compare(d, f), "seed " + seed);
        }
      }
    }
  }

  private static double[] floatsAround(long[] steps, Scale scale) {
    return DoubleStream.concat(
            Arrays.stream(EXTREMES),
            Arrays.stream(steps).mapToDouble(step -> scale.valueOf(step).doubleValue()))
        .flatMap(near -> DoubleStream.of(near, -near, Math.nextUp(near), Math.nextDown(near)))
        .toArray();
  }
}
